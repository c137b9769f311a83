"""The totals of a nodal dispatch, from its hourly tables."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from boundary_model.analyses.common.grids.dispatch import dispatch
from boundary_model.analyses.common.grids.hourly import Framer, nodal_frames
from boundary_model.analyses.common.grids.model import GridModel, Season
from boundary_model.network.grid_security import Security
from boundary_model.results.writer import HOURLY, parquet_bytes

_SUMS = (
    *("dispatch_cost", "generation_cost", "welfare", "congestion_rent", "demand_mwh"),
    *("shed_mwh", "spill_mwh", "renewable_mwh", "curtailed_mwh", "co2_t"),
)


@dataclass(frozen=True)
class NodalTask:
    model: GridModel
    season: Season


def solve_nodal(task: NodalTask) -> dict[str, bytes]:
    model, season, security = task.model, task.season, task.model.security()
    system = model.system(security.grid, season)
    found = dispatch(system, security, model.settings.nodal_days)
    frames = nodal_frames(
        model, system, security, found, Framer({"climate_year": season.climate_year}, season.clock)
    )
    return {HOURLY + name: parquet_bytes(frame) for name, frame in frames.items()}


def grid_tables(model: GridModel, security: Security) -> dict[str, pl.DataFrame]:
    """The grid as it was understood."""
    grid, text = security.grid, pl.String
    branches, links, bus = grid.branches, grid.dc_links, pl.Series(grid.buses)
    places = {"bus": text, "zone": text, "latitude": pl.Float64, "longitude": pl.Float64}
    rating_mw = np.append(branches.rating_mw, links.most_mw)
    return {
        "buses": pl.DataFrame(
            {name: [row[name] for row in model.buses] for name in places}, places
        ).with_columns(island=grid.island[: len(bus)] + 1),
        "branches": pl.DataFrame(
            {
                "branch": pl.Series(branches.names + links.names, dtype=text),
                "from_bus": bus.gather(np.append(branches.start, links.start)),
                "to_bus": bus.gather(np.append(branches.end, links.end)),
                "hvdc": np.arange(len(rating_mw)) >= len(branches.names),
                "rating_mw": pl.Series(np.where(np.isfinite(rating_mw), rating_mw, np.nan)).fill_nan(None),
            }
        ),
        "islanding": pl.DataFrame(
            [(branches.names[lost], "|".join(grid.cut_off_by(lost))) for lost in security.islanding],
            {"outage": text, "buses_cut_off": text},
            orient="row",
        ),
    }


def nodal_tables(hourly: Callable[[str], pl.LazyFrame]) -> dict[str, pl.DataFrame]:
    def grouped(name: str, keys: tuple[str, ...], *sums: pl.Expr, **figures: pl.Expr) -> pl.DataFrame:
        return (
            hourly(name).group_by("climate_year", *keys, maintain_order=True).agg(*sums, **figures).collect()
        )

    price, flow, shadow = pl.col("price"), pl.col("flow_mw"), pl.col("shadow_price")
    return {
        "summary": grouped(
            "system",
            (),
            pl.len().alias("hours"),
            pl.col(_SUMS).sum(),
            mean_price=price.mean(),
            hours_congested=pl.col("congested").sum(),
        ),
        "prices": grouped(
            "prices",
            ("bus",),
            mean_price=price.mean(),
            min_price=price.min(),
            max_price=price.max(),
            demand_mwh=pl.col("demand_mw").sum(),
            generation_mwh=pl.col("generation_mw").sum(),
            shed_mwh=pl.col("shed_mw").sum(),
            spill_mwh=pl.col("spill_mw").sum(),
        ),
        "flows": grouped(
            "flows",
            ("branch",),
            mean_flow_mw=flow.mean(),
            min_flow_mw=flow.min(),
            max_flow_mw=flow.max(),
            hours_binding=(shadow > 0).sum(),
            value_per_mw=shadow.sum(),
        ),
        "shadow_prices": grouped(
            "shadow_prices",
            ("branch", "outage", "direction"),
            limit_mw=pl.col("limit_mw").first(),
            hours_binding=pl.len(),
            mean_shadow_price=shadow.mean(),
            value_per_mw=shadow.sum(),
        ).sort("climate_year", "value_per_mw", descending=[False, True], maintain_order=True),
    }


def last_resort_warnings(prices: pl.DataFrame) -> list[str]:
    warnings = []
    for column, what in (("shed_mwh", "demand is shed"), ("spill_mwh", "must-run output is spilled")):
        rows = prices.filter(pl.col(column) > 1e-3).sort(column, descending=True)
        for (year,), buses in sorted(rows.partition_by("climate_year", as_dict=True).items()):
            warnings.append(
                f"{year}: {buses[column].sum():,.1f} MWh of {what}, most at bus {buses['bus'][0]}"
            )
    return warnings
