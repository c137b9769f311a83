"""Hydro, flexible demand and take-or-pay: plants whose energy is limited."""

from typing import Any

import numpy as np

from boundary_model.study.assemble.source import Source, numbers
from boundary_model.study.rows import Row
from boundary_model.study.schemas import TECHNOLOGY_COLUMNS
from boundary_model.system import Floats, Plants
from boundary_model.system.plant_model import DailyEnergy, Reservoirs

_ELASTIC_STEPS = 10
_PLAIN = {column.name: column.default for column in TECHNOLOGY_COLUMNS} | {"renewable": False}


def _as_plant(row: Row, name: str, technology: str, capacity_mw: float, **more: Any) -> Row:
    """A plant's row for a unit of another track, with the defaults of the columns that it lacks."""
    shared = {column: row[column] for column in _PLAIN if column in row}
    return Row(
        _PLAIN | shared, plant=name, zone=row["zone"], technology=technology, capacity_mw=capacity_mw, **more
    )


def turbine_rows(source: Source) -> list[Row]:
    """Each reservoir's turbines, as a plant."""
    return [
        _as_plant(row, row["reservoir"], "reservoir_hydro", row["power_mw"], reservoir=row)
        for row in source.rows("hydro")
    ]


def flexible_rows(source: Source) -> list[Row]:
    """Flexible demand as plants. Demand that turns up is one with negative output."""
    plants = []
    for row in source.rows("flexibility"):
        name = row["flexibility"]
        size_mw = row["capacity_mw"]
        technology = f"demand_{row['kind']}"
        if row["kind"] == "elastic":
            middles = (np.arange(_ELASTIC_STEPS) + 0.5) / _ELASTIC_STEPS
            plants += [
                _as_plant(
                    row, f"{name} ({step})", technology, size_mw / _ELASTIC_STEPS, vom=price, is_demand=True
                )
                for step, price in enumerate(
                    (row["price"] + middles * (row["top_price"] - row["price"])).tolist(), 1
                )
            ]
            continue
        limits_mwh = [row["mwh_per_day"], row["hours_per_day"] and row["hours_per_day"] * size_mw]
        most_mwh = min((limit for limit in limits_mwh if limit is not None), default=None)
        plants.append(
            _as_plant(row, name, technology, size_mw, vom=row["price"], is_demand=True, most_mwh=most_mwh)
        )
        if row["kind"] == "shift":
            plants.append(
                _as_plant(row, f"{name} (payback)", technology, size_mw, is_demand=True, consumes=True)
            )
    return plants


def build_reservoirs(source: Source, rows: list[Row]) -> Reservoirs | None:
    """The reservoirs behind the plants that are turbines, or None if there are none."""
    plant = np.flatnonzero(["reservoir" in row for row in rows])
    if not len(plant):
        return None
    given = [rows[index]["reservoir"] for index in plant]
    return Reservoirs(
        plant=plant,
        energy_mwh=numbers(given, "energy_mwh"),
        start_mwh=numbers(given, "energy_mwh") * numbers(given, "start_level"),
        min_release_mw=numbers(given, "min_release_mw"),
        max_release_mw=numbers(given, "max_release_mw", np.inf),
        inflow_mw=source.by_step(row["inflow_mw"] * source.profile(row, "inflow_profile") for row in given),
    )


def build_daily_energy(source: Source, rows: list[Row], plants: Plants) -> DailyEnergy | None:
    """The daily limits of take-or-pay plant and flexible demand, or None if there are none."""
    days = len(source.clock.days())
    nothing = np.zeros(days)
    limits: list[tuple[tuple[int, ...], Floats, Floats]] = []
    for index, row in enumerate(rows):
        if row["take_or_pay"]:
            least_mwh = row["take_or_pay"] * source.clock.daily_energy(plants.available_mw[:, [index]])[:, 0]
            limits.append(((index,), least_mwh, nothing + np.inf))
        if row.get("most_mwh") is not None:
            limits.append(((index,), nothing - np.inf, nothing + row["most_mwh"]))
        if row.get("consumes"):
            limits.append(((index - 1, index), nothing, nothing))  # what is put off is made up the same day
    if not limits:
        return None
    groups, least, most = zip(*limits, strict=True)
    return DailyEnergy(groups, np.column_stack(least), np.column_stack(most))
