"""What a reader of a run's figures must be told."""

import numpy as np
import polars as pl

from boundary_model.results.outcome import Outcome
from boundary_model.results.units import limit_label, money
from boundary_model.system import Bools, Clock, Floats
from boundary_model.system.arrays import TOLERANCE_MW

_SPELLS_NAMED = 3
# A gap below this share of the cost is left to the summary's `cost_gap`.
_GAP_WORTH_A_WARNING = 0.01


def warnings_table(outcome: Outcome) -> pl.DataFrame:
    system, market, final = outcome.system, outcome.market.schedule, outcome.final.schedule
    clock = system.clock
    found: list[tuple[str, str | None, str]] = []
    for kind, before_mw, after_mw, cause, what in (
        ("shedding", market.shed_mw, final.shed_mw, "The market is short of supply", "demand is shed"),
        (
            "spill",
            market.spill_mw,
            final.spill_mw,
            "The market cannot take all must-run output",
            "output is spilled",
        ),
    ):
        if before_mw.any():
            found.append((f"market {kind}", None, f"{cause}: {_amount(clock, before_mw.sum(axis=1), what)}"))
        added_mw = np.maximum(after_mw - before_mw, 0).sum(axis=1)
        if (added_mw > TOLERANCE_MW).any():
            for limit, hours in _limits_behind(outcome, added_mw > TOLERANCE_MW).items():
                name = system.limits.names[limit]
                label = limit_label(name, system.limits.directions[limit])
                found.append((kind, name, f"To hold {label}, {_amount(clock, added_mw * hours, what)}"))

    found += _part_warnings(outcome)
    gap, cost = outcome.final.gap, outcome.final.cost.sum()
    if gap > max(_GAP_WORTH_A_WARNING * cost, 1):
        message = (
            "Stores were held to one direction at a time by a quick search, so the constraint cost may be "
            f"up to {money(gap, system.settings.currency)} above the least possible."
        )
        found.append(("storage", None, message))
    if windows := outcome.whole_market[1].ties_left:
        message = (
            f"In {windows} of the market's windows, equal prices could not be shared pro rata. Its cost is "
            "right, but the solver chose which unit ran, and that bears on the constraint cost."
        )
        found.append(("ties", None, message))
    if days := outcome.final.ties_left:
        message = (
            f"On {days} day{'s' * (days != 1)}, equal bids or offers could not be shared pro rata. The cost "
            "is right, but which unit was moved is the solver's choice."
        )
        found.append(("ties", None, message))
    return pl.DataFrame(found, schema=dict.fromkeys(("kind", "boundary", "message"), pl.String), orient="row")


def _part_warnings(outcome: Outcome) -> list[tuple[str, str | None, str]]:
    (world, cleared), clock = outcome.whole_market, outcome.system.clock
    shortfalls: list[tuple[str, str, Floats, str]] = []
    if outcome.system.reserve:
        shortfalls.append(
            ("reserve", "Reserve is short", outcome.final.trace["reserve_short_mw"][:, 0], "it is not held")
        )
    for index, plant in enumerate(world.reservoirs.plant if world.reservoirs else ()):
        for name, what in (
            ("dry", "its minimum release is missed"),
            ("flood", "water passes its maximum release"),
        ):
            shortfalls.append(
                ("hydro", world.plants.names[plant], cleared.trace[name][:, index] / clock.step_hours, what)
            )
    for index, group in enumerate(outcome.system.daily_energy.groups if outcome.system.daily_energy else ()):
        missed_mw = outcome.final.trace["excused_mwh"][:, index] / clock.step_hours
        for day in clock.days():
            missed_mw[day] = np.average(missed_mw[day], weights=clock.step_hours[day])  # no hour is to blame
        subject = f"{outcome.system.plants.names[group[0]]} is held back by its other limits"
        shortfalls.append(("daily energy", subject, missed_mw, "its daily minimum is missed, at no charge,"))
    shed_mw = world.by_area(cleared.schedule.shed_mw)
    for area in np.flatnonzero(~world.areas.home):
        shortfalls.append(
            (
                "foreign shedding",
                f"{world.areas.names[area]} is short of supply",
                shed_mw[:, area],
                "demand is shed",
            )
        )
    return [
        (kind, None, f"{subject}: {_amount(clock, power_mw, what)}")
        for kind, subject, power_mw, what in shortfalls
        if (power_mw > TOLERANCE_MW).any()
    ]


def _limits_behind(outcome: Outcome, steps: Bools) -> dict[int, Bools]:
    """Blame each step on the limits with the highest shadow price in it, or else in its day."""
    blame = outcome.final.shadow_price.copy()
    for day in outcome.system.clock.days():
        unexplained = ~blame[day].any(axis=1)
        blame[day][unexplained] = blame[day].max(axis=0) + outcome.binding[day].any(axis=0)
    highest = (blame >= blame.max(axis=1, keepdims=True) * (1 - 1e-9)) & (blame > 0) & steps[:, None]
    return {int(limit): highest[:, limit] for limit in np.flatnonzero(highest.any(axis=0))}


def _amount(clock: Clock, power_mw: Floats, what: str) -> str:
    happens = clock.hourly(power_mw) > TOLERANCE_MW
    edges = np.flatnonzero(np.diff(happens, prepend=False, append=False))
    times = np.datetime_as_string(clock.times, unit="m")
    spells = [
        f"{times[first]}Z" if last == first else f"{times[first]}Z to {times[last]}Z"
        for first, last in zip(edges[::2], edges[1::2] - 1, strict=True)
    ]
    more = f", and {len(spells) - _SPELLS_NAMED} more spells" if len(spells) > _SPELLS_NAMED else ""
    hours, energy_mwh = int(happens.sum()), float(clock.energy(power_mw))
    return (
        f"{energy_mwh:,.{0 if energy_mwh >= 10 else 2}f} MWh of {what} in {hours:,} hour{'s' * (hours != 1)} "
        f"({', '.join(spells[:_SPELLS_NAMED])}{more})."
    )
