"""The plant of each hour: the GB study's fleet of 2025, wound back by the dates in changes.csv."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from bench.history.period import Period
from boundary_model import import_file
from boundary_model.study.locate import bundled_study
from boundary_model.study.run_inputs import RunInputs

# Demand is net of these, since they are embedded and are neither wind nor solar.
_NETTED_OFF = ("gas_chp", "waste", "marine", "small_biomass", "small_ccgt", "electrolysis", "demand_response")
# Unnamed farms outside the Renewables Obligation came after it closed, on the dates that REPD gives.
_LATE_FARMS = ("onshore_merchant_", "onshore_cfd_")
_RO_CLOSED = date(2019, 1, 1)
_NAMED_LATE_FARMS = "Dorenell|South Kyle|Viking"
# It is the only reactor in the south for most of these years, so its outages move output across B7a.
_SIZEWELL_OUTAGES = (
    (date(2020, 5, 7), date(2020, 9, 24), 0.5),
    (date(2021, 4, 16), date(2021, 8, 23), 1.0),
    (date(2023, 2, 17), date(2023, 4, 27), 1.0),
    (date(2024, 10, 11), date(2024, 11, 27), 1.0),
)


@dataclass(frozen=True)
class Station:
    """A plant, with its capacity in each hour."""

    name: str
    zone: str
    technology: str
    capacity_mw: np.ndarray
    efficiency: float | None = None
    bid_adder: float | None = None


def stations(existing: RunInputs, data: Path, period: Period) -> list[Station]:
    table = pl.read_csv(Path(__file__).with_name("changes.csv"), try_parse_dates=True)
    changes = {row["plant"]: row for row in table.iter_rows(named=True)}
    rows = {row["plant"]: dict(row) for row in existing.tracks["plants"]}
    rows |= {name: row for name, row in changes.items() if row["zone"]}
    if strangers := set(changes) - set(rows):
        raise ValueError(f"changes.csv names plant that the GB study does not have: {sorted(strangers)}")
    found = []
    late_farms = _late_farms(data)
    for name, row in rows.items():
        if name.startswith(_NETTED_OFF):
            continue
        dates = changes.get(name, {})
        share = np.ones(len(period.time))
        if name.startswith(_LATE_FARMS):
            share = _share_built(late_farms.filter(zone=row["zone"]), period)
        if first := dates.get("first_power"):
            share = period.ramp(first, dates["full_power"] or first)
        if closed := dates.get("closed"):
            share = share * (1 - period.ramp(closed, closed))
        for first, last, lost in _SIZEWELL_OUTAGES if name == "Sizewell B" else ():
            share = share * (1 - lost * period.days.is_between(first, last).to_numpy())
        terms = row.get("efficiency"), row.get("bid_adder")
        found.append(Station(name, row["zone"], row["technology"], row["capacity_mw"] * share, *terms))
    return found


def _late_farms(data: Path) -> pl.DataFrame:
    repd = import_file("repd", data / "plant" / "repd-q2-july-2024.csv.gz", study=bundled_study())
    return repd.details["sites"].filter(
        pl.col("kind").str.starts_with("onshore"),
        pl.col("operational") >= _RO_CLOSED,
        ~pl.col("name").str.contains(_NAMED_LATE_FARMS),
    )


def _share_built(farms: pl.DataFrame, period: Period) -> np.ndarray:
    """Where REPD has no late farm, the study's few MW are older turbines."""
    if farms.is_empty():
        return np.ones(len(period.time))
    built_mw = [mw * period.ramp(day, day) for mw, day in farms.select("capacity_mw", "operational").rows()]
    return np.sum(built_mw, axis=0) / farms["capacity_mw"].sum()
