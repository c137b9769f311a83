"""Boundary capability: NESO's day-ahead limits where there are any, else the GB study's ratings."""

from pathlib import Path

import numpy as np
import polars as pl

from bench.history.draft import Draft
from bench.history.period import Period
from boundary_model import import_file
from boundary_model.study.run_inputs import RunInputs

# Outages last days or weeks, so the limits on either side of a gap say something about a week of it.
_LONGEST_BRIDGE_HOURS = 7 * 24
# NESO writes "no limit" as 99999, and sometimes as 9999, 10000 or 15000. None of them can bind.
_NO_LIMIT_MW = 30_000.0
_ROUTINE_OUTAGES = "outage_05"
_RATED = "ETYS capability, seasonal rating and routine outages"
# Dinorwig alone is larger than this rating, and stores are not re-dispatched here.
_LEFT_OUT = ("NW2",)


def day_ahead(data: Path) -> pl.DataFrame:
    """`limit_mw` and `flow_mw` by hour and boundary, under the GB study's names. Flows are never an input."""
    hourly = import_file("constraint-limits", data / "outturn" / "da_constraint_flows_limits_wide.parquet")
    named = hourly.details["hourly"].filter(pl.col("boundary").is_not_null(), direction="defined")
    # The limit of an intact or depleted boundary is never a tenth of its usual one: such values are slips.
    usual = pl.col("limit_mw").filter(pl.col("limit_mw").is_finite()).median().over("boundary")
    return (
        named.with_columns(limit_mw=pl.when(pl.col("limit_mw") > usual / 10).then("limit_mw"))
        .group_by("time", boundary=pl.col("boundary").str.split("|").list.last())
        .agg(pl.min("limit_mw").clip(upper_bound=_NO_LIMIT_MW), pl.mean("flow_mw"))
    )


def add_limits(draft: Draft, data: Path, today: RunInputs, monthly: pl.DataFrame) -> None:
    period = draft.period
    published = day_ahead(data)
    month = period.days.dt.month().to_numpy() - 1
    rated_only = []
    for row in today.tracks["boundaries"]:
        if (name := row["boundary"]) in _LEFT_OUT:
            continue
        rating_mw = row["thermal_mw"] or row["voltage_mw"] or row["stability_mw"]
        rated_mw = rating_mw * monthly[_ROUTINE_OUTAGES].to_numpy()[month]
        if row["thermal_profile"]:
            rated_mw = rated_mw * monthly[row["thermal_profile"]].to_numpy()[month]
        own = published.filter(boundary=name)
        if row["direction"] == "defined" and own.height:
            limit_mw = filled_limit(period.aligned(own)["limit_mw"].alias(f"{name} limit"), rated_mw, period)
        else:
            limit_mw = rated_mw
            rated_only += [name] * (row["direction"] == "defined")
        peak_mw, profile = draft.shaped(f"limit_{name}_{row['direction']}", limit_mw)
        draft.add(
            "boundaries",
            boundary=name,
            direction=row["direction"],
            thermal_mw=peak_mw,
            thermal_profile=profile,
        )
    series = f"limits of {', '.join(rated_only)}, and every reverse limit"
    period.report(series, period.chosen, _RATED)


def filled_limit(limit_mw: pl.Series, rated_mw: np.ndarray, period: Period) -> np.ndarray:
    """NESO publishes the groups that are apt to bind, so outside those years a boundary has its rating."""
    limit_mw = period.bridge(limit_mw, _LONGEST_BRIDGE_HOURS)
    frame = pl.DataFrame([limit_mw.alias("limit_mw"), period.days])
    limit = pl.col("limit_mw")
    # The file stops a few days short of the last year's end.
    continues = (limit.cum_count(reverse=True) > 0) | (limit.tail(31 * 24).count() > 0)
    in_use = (limit.cum_count() > 0) & continues
    usual = frame.select(pl.when(in_use).then(limit.median().over(pl.col("date").dt.month()))).to_series()
    limit_mw = period.fill(limit_mw, usual, "the median of that calendar month, 2020 to 2025")
    return period.fill(limit_mw, pl.Series(rated_mw), _RATED).to_numpy()
