"""Demand, embedded wind and solar, output by fuel and link flows, in MW."""

from pathlib import Path

import numpy as np
import polars as pl

from bench.history.period import FIRST_DAY, LAST_DAY, Period
from boundary_model import import_file

_EMBEDDED = ("embedded_wind", "embedded_solar", "embedded_wind_capacity_mw", "embedded_solar_capacity_mw")


def read_metered(data: Path, period: Period) -> pl.DataFrame:
    """With nulls for gaps. NESO's demand file starts in 2021; Elexon's INDO is the same series."""
    years = range(FIRST_DAY.year, LAST_DAY.year + 1)
    names = [f"embedded_{years[0]}", *(f"fuelhh_{year}" for year in years)]
    elexon = import_file("generation", [data / "generation" / f"{name}.csv.gz" for name in names])
    neso = import_file("neso-demand", [data / "demand" / f"demanddata_{year}.csv" for year in years[1:]])
    metered = period.aligned(elexon.details["hourly"])
    later = period.aligned(neso.details["hourly"]).rename(
        {"embedded_wind_mw": "embedded_wind", "embedded_solar_mw": "embedded_solar"}
    )
    return metered.with_columns(
        later[name].fill_null(metered[name]) for name in ("national_demand_mw", *_EMBEDDED)
    )


def gross_demand_mw(metered: pl.DataFrame, period: Period) -> np.ndarray:
    return np.sum([period.complete(metered[name]) for name in ("national_demand_mw", *_EMBEDDED[:2])], axis=0)


def link_flow_mw(metered: pl.DataFrame, link: str, period: Period) -> np.ndarray:
    """Positive into GB. A link is blank until it is built."""
    flow = metered[link]
    built = (flow.fill_null(0) != 0).cum_sum() > 0
    return period.complete(flow.zip_with(built, pl.zeros(len(flow), eager=True)))
