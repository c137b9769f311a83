"""What a reader of a run's figures must be told."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from boundary_model.results.outcome import Outcome
from boundary_model.results.units import limit_label, money
from boundary_model.system import Bools, Clock, Floats
from boundary_model.system.arrays import TOLERANCE_MW

_SPELLS_NAMED = 3
# A gap below this share of the cost is left to the summary's `cost_gap`.
_GAP_WORTH_A_WARNING = 0.01
# Meters read a little above a unit's rating now and then. A cut below this share of a schedule is only that.
_CUT_WORTH_A_WARNING = 0.005

# Its kind, the boundary behind it if there is one, and its message.
_Warning = tuple[str, str | None, str]


def warnings_table(outcome: Outcome) -> pl.DataFrame:
    """One row for each warning about a run, but for the columns that name the run."""
    kinds = (_last_resort_warnings, _shortfall_warnings, _schedule_warnings, _solver_warnings)
    rows = [row for kind in kinds for row in kind(outcome)]
    return pl.DataFrame(rows, schema=dict.fromkeys(("kind", "boundary", "message"), pl.String), orient="row")


def _last_resort_warnings(outcome: Outcome) -> Iterator[_Warning]:
    """Shedding and spill: the market's, and what the re-dispatch adds to hold each limit."""
    clock = outcome.system.clock
    limits = outcome.system.limits
    for kind, field, cause, what in (
        ("shedding", "shed_mw", "The market is short of supply", "demand is shed"),
        ("spill", "spill_mw", "The market cannot take all must-run output", "output is spilled"),
    ):
        before_mw = getattr(outcome.market.schedule, field)
        if before_mw.any():
            yield f"market {kind}", None, f"{cause}: {_amount(clock, before_mw.sum(axis=1), what)}"
        added_mw = np.maximum(getattr(outcome.final.schedule, field) - before_mw, 0).sum(axis=1)
        if (added_mw > TOLERANCE_MW).any():
            for limit, hours in _limits_behind(outcome, added_mw > TOLERANCE_MW).items():
                label = limit_label(limits.names[limit], limits.directions[limit])
                yield kind, limits.names[limit], f"To hold {label}, {_amount(clock, added_mw * hours, what)}"


def _schedule_warnings(outcome: Outcome) -> Iterator[_Warning]:
    """A warning for each plant or link whose schedule asks for more than is available."""
    system, _ = outcome.whole_market
    energy = system.clock.energy
    for units in (system.plants, system.links, system.transfers):
        if (fixed := units.schedules) is None:
            continue
        for unit, held_mw, cut_mw in zip(fixed.unit, fixed.mw.T, fixed.cut_mw.T, strict=True):
            if energy(cut_mw) > _CUT_WORTH_A_WARNING * energy(np.abs(held_mw)) + TOLERANCE_MW:
                cause = f"{units.names[unit]} has less available than its schedule asks for"
                yield "schedule", None, f"{cause}: {_amount(system.clock, cut_mw, 'the schedule is cut')}"


def _solver_warnings(outcome: Outcome) -> Iterator[_Warning]:
    """Where the answer may not be the least cost, or not the one in which ties are shared."""
    gap = outcome.final.gap
    if gap > max(_GAP_WORTH_A_WARNING * outcome.final.cost.sum(), 1):
        message = (
            "Stores were held to one direction at a time by a quick search, so the constraint cost may be "
            f"up to {money(gap, outcome.system.settings.currency)} above the least possible."
        )
        yield "storage", None, message
    if windows := outcome.whole_market[1].ties_left:
        message = (
            f"In {windows} of the market's windows, equal prices could not be shared pro rata. Its cost is "
            "right, but the solver chose which unit ran, and that bears on the constraint cost."
        )
        yield "ties", None, message
    if days := outcome.final.ties_left:
        message = (
            f"On {days} day{'s' * (days != 1)}, equal bids or offers could not be shared pro rata. The cost "
            "is right, but which unit was moved is the solver's choice."
        )
        yield "ties", None, message


def _shortfall_warnings(outcome: Outcome) -> Iterator[_Warning]:
    """A warning for each rule of the plant model that gave way, and each neighbour that shed demand."""
    for kind, subject, power_mw, what in _shortfalls(outcome):
        if (power_mw > TOLERANCE_MW).any():
            yield kind, None, f"{subject}: {_amount(outcome.system.clock, power_mw, what)}"


def _shortfalls(outcome: Outcome) -> Iterator[tuple[str, str, Floats, str]]:
    """Each rule that may give way: its kind, its subject, the MW by which it does, and what that means."""
    system = outcome.system
    clock = system.clock
    coupled, cleared = outcome.whole_market
    if system.reserve:
        yield (
            "reserve",
            "Reserve is short",
            outcome.final.plant_state["reserve_short_mw"][:, 0],
            "it is not held",
        )
    for index, plant in enumerate(coupled.reservoirs.plant if coupled.reservoirs else ()):
        dry_mw, flood_mw = (
            cleared.plant_state[name][:, index] / clock.step_hours for name in ("dry", "flood")
        )
        yield "hydro", coupled.plants.names[plant], dry_mw, "its minimum release is missed"
        yield "hydro", coupled.plants.names[plant], flood_mw, "water passes its maximum release"
    for index, group in enumerate(system.daily_energy.groups if system.daily_energy else ()):
        missed_mw = outcome.final.plant_state["unmet_mwh"][:, index] / clock.step_hours
        for day in clock.days():
            missed_mw[day] = np.average(missed_mw[day], weights=clock.step_hours[day])  # no hour is to blame
        subject = f"{system.plants.names[group[0]]} is held back by its other limits"
        yield "daily energy", subject, missed_mw, "its daily minimum is missed, at no charge,"
    shed_mw = coupled.by_area(cleared.schedule.shed_mw)
    for area in np.flatnonzero(~coupled.areas.home):
        subject = f"{coupled.areas.names[area]} is short of supply"
        yield "foreign shedding", subject, shed_mw[:, area], "demand is shed"


def _limits_behind(outcome: Outcome, steps: Bools) -> dict[int, Bools]:
    """Blame each step on the limits with the highest shadow price in it, or else in its day."""
    blame = outcome.final.shadow_price.copy()
    for day in outcome.system.clock.days():
        unexplained = ~blame[day].any(axis=1)
        blame[day][unexplained] = blame[day].max(axis=0) + outcome.binding[day].any(axis=0)
    highest = (blame >= blame.max(axis=1, keepdims=True) * (1 - 1e-9)) & (blame > 0) & steps[:, None]
    return {int(limit): highest[:, limit] for limit in np.flatnonzero(highest.any(axis=0))}


def _amount(clock: Clock, power_mw: Floats, what: str) -> str:
    """A clause that gives the energy, the hours and the first few spells in which something happens."""
    happens = clock.hourly(power_mw) > TOLERANCE_MW
    edges = np.flatnonzero(np.diff(happens, prepend=False, append=False))
    times = np.datetime_as_string(clock.times, unit="m")
    spells = [
        f"{times[first]}Z" if last == first else f"{times[first]}Z to {times[last]}Z"
        for first, last in zip(edges[::2], edges[1::2] - 1, strict=True)
    ]
    more = f", and {len(spells) - _SPELLS_NAMED} more spells" if len(spells) > _SPELLS_NAMED else ""
    hours = int(happens.sum())
    energy_mwh = float(clock.energy(power_mw))
    return (
        f"{energy_mwh:,.{0 if energy_mwh >= 10 else 2}f} MWh of {what} in {hours:,} hour{'s' * (hours != 1)} "
        f"({', '.join(spells[:_SPELLS_NAMED])}{more})."
    )
