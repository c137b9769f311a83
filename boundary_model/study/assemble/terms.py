"""Support, ladders and schedules: the terms on which plants and links trade, beyond their costs."""

from itertools import pairwise

import numpy as np

from boundary_model.study.assemble.source import Source, numbers
from boundary_model.study.rows import Row
from boundary_model.system import Floats
from boundary_model.system.assets import FixedSchedules
from boundary_model.system.ladders import Ladders, LadderSteps
from boundary_model.system.support import Support


def build_support(source: Source, rows: list[Row]) -> Support | None:
    """The support of the plants that have a premium or a strike price, or None if none has."""
    plant = np.flatnonzero([bool(row["premium"] or row["strike_price"]) for row in rows])
    if not len(plant):
        return None
    supported = [rows[index] for index in plant]
    rate = numbers(supported, "premium", 0) + numbers(supported, "strike_price", 0)
    if any(row["support_profile"] for row in supported):
        profiles = [source.profile(row, "support_profile") for row in supported]
        rate = source.by_step(profiles) * rate
        in_force = source.by_step(np.sign(profile) for profile in profiles)
    else:  # one row then stands for every step
        rate = np.broadcast_to(rate, (source.clock.steps, len(plant)))
        in_force = np.broadcast_to(1.0, rate.shape)
    return Support(
        plant=plant,
        has_strike=numbers(supported, "strike_price", 0) > 0,
        paid_when_negative=numbers(supported, "paid_when_negative") > 0,
        rate=rate,
        in_force=in_force,
    )


def build_ladders(source: Source, rows: list[Row]) -> Ladders:
    """The steps of the ladders that these plants or links name."""
    return Ladders(*(_steps(source, rows, side) for side in ("bid", "offer")))


def _steps(source: Source, rows: list[Row], side: str) -> LadderSteps:
    by_ladder: dict[str, list[Row]] = {}
    for step in source.run_inputs.inputs["ladders"]:
        if step["side"] == side:
            by_ladder.setdefault(step["ladder"], []).append(step)
    listed = [
        Row(step, unit=unit, end=following and following["depth"])
        for unit, row in enumerate(rows)
        for step, following in pairwise([*by_ladder.get(row["ladder"], ()), None])
        if step
    ]
    columns = (numbers(listed, name, np.inf) for name in ("depth", "end", "adder", "markup"))
    return LadderSteps(numbers(listed, "unit").astype(np.int64), *columns)


def build_schedules(
    source: Source, rows: list[Row], size_column: str, least_mw: Floats, most_mw: Floats
) -> FixedSchedules | None:
    """The units that have a `schedule_profile`, or None if none has.

    Each is held at its size times that profile, within its range, which is given as unit × hour.
    """
    unit = np.flatnonzero([row["schedule_profile"] is not None for row in rows])
    if not len(unit):
        return None
    asked_mw = np.array([rows[k][size_column] * source.profile(rows[k], "schedule_profile") for k in unit])
    held_mw = asked_mw.clip(least_mw[unit], most_mw[unit])
    return FixedSchedules(unit, source.by_step(held_mw), source.by_step(np.abs(asked_mw - held_mw)))
