"""Which plants are committed, and their terms."""

import numpy as np

from boundary_model.study.assemble.source import Source, numbers
from boundary_model.study.rows import Row
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Floats, Settings
from boundary_model.system.plant_model import Commitment

_TERMS = (
    "start_cost",
    "cold_start_cost",
    "no_load_cost",
    "min_stable",
    "min_up_hours",
    "min_down_hours",
    "ramp_per_hour",
)


def _is_committed(settings: Settings, row: Row) -> bool:
    """Whether the plant has terms of commitment that count. A schedule takes their place."""
    is_dispatched = row["schedule_profile"] is None
    return settings.commitment != "none" and is_dispatched and any(row[column] for column in _TERMS)


def carries_over(run_inputs: RunInputs) -> bool:
    """Whether a day's re-dispatch depends on the day before: a home plant is committed or has a reservoir."""
    source = Source(run_inputs)
    committed = any(_is_committed(run_inputs.settings, row) for row in source.rows("plants"))
    return committed or bool(source.rows("hydro"))


def fuel_curve(source: Source, rows: list[Row]) -> tuple[Floats, Floats]:
    """The fuel for one MWh more, and the fuel burnt each hour for being on.

    A committed unit's fuel use is a straight line through its efficiencies at minimum and at full output.
    """
    per_mwh = 1 / numbers(rows, "efficiency")
    no_load = np.zeros(len(rows))
    for index, row in enumerate(rows):
        min_stable = row["min_stable"]
        part_load_efficiency = row["min_stable_efficiency"]
        if part_load_efficiency is not None and 0 < min_stable < 1 and _is_committed(source.settings, row):
            full_load_fuel = per_mwh[index]
            per_mwh[index] = (full_load_fuel - min_stable / part_load_efficiency) / (1 - min_stable)
            no_load[index] = (full_load_fuel - per_mwh[index]) * row["capacity_mw"] * row["availability"]
    return per_mwh, no_load


def build_commitment(
    source: Source,
    rows: list[Row],
    available_mw: Floats,
    no_load_fuel: Floats,
    fuel_price: Floats,
    co2_t: Floats,
) -> Commitment | None:
    """The terms of the plants that are committed, or None if none is."""
    plant = np.flatnonzero([_is_committed(source.settings, row) for row in rows])
    if not len(plant):
        return None
    units = [rows[index] for index in plant]
    capacity_mw = numbers(units, "capacity_mw")
    start_cost = numbers(units, "start_cost")
    rated_mw = capacity_mw * numbers(units, "availability")
    return Commitment(
        plant=plant,
        size_mw=np.maximum(available_mw[:, plant].max(axis=0), rated_mw).clip(min=1e-3),
        min_stable_mw=numbers(units, "min_stable") * rated_mw,
        ramp_mw_per_hour=numbers(units, "ramp_per_hour", np.inf) * capacity_mw,
        min_up_hours=numbers(units, "min_up_hours"),
        min_down_hours=numbers(units, "min_down_hours"),
        cold_after_hours=numbers(units, "cold_after_hours"),
        initially_on=numbers(units, "initially_on") > 0,
        start_cost=start_cost * capacity_mw,
        cold_start_extra=np.maximum(numbers(units, "cold_start_cost", 0) - start_cost, 0) * capacity_mw,
        no_load_cost=numbers(units, "no_load_cost") * capacity_mw
        + fuel_price[:, plant] * no_load_fuel[plant],
        no_load_co2_t=(co2_t * no_load_fuel)[plant],
    )
