"""The indicators of Article 15, from the chain's hourly tables."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import polars as pl

from boundary_model.analyses.review.labels import MAIN
from boundary_model.analyses.review.layouts import Layout
from boundary_model.analyses.review.settings import ChainSettings

Hourly = Callable[[str], pl.LazyFrame]
RUN = ("sensitivity", "climate_year", "layout")
_YEAR_HOURS = 8760
_SHED_MW = 1e-3
_LEAST_MONTHS = 3
_STEADY_PRICE = 1e-6
_SUMS = (
    *("market_welfare", "market_cost", "congestion_revenue", "remedial_cost", "up_mwh", "down_mwh"),
    *("violations_intact", "violations_outage", "congestion_index_mw", "large_loop_flows"),
    *("spill_mwh", "co2_t", "renewable_mwh", "curtailed_mwh"),
)
# What is scaled up to a year, where a climate year is shorter.
_EXTENSIVE = (
    *(*_SUMS, "welfare", "consumer_surplus", "producer_surplus", "availability_cost", "nodal_cost"),
    *("lole_hours", "eens_mwh", "unserved_cost"),
)


def _ratio(part: pl.Expr, whole: pl.Expr) -> pl.Expr:
    return pl.when(whole > 0).then(part / whole)


def _weighted(column: str) -> pl.Expr:
    """The mean over zones, by their demand."""
    weight = (pl.col("demand_mwh") + 1e-9) * pl.col(column).is_not_null()
    return _ratio((pl.col(column) * weight).sum(), weight.sum()).alias(column)


def _correlation(one: str, other: str) -> pl.Expr:
    """Null where a price never moves."""
    moves = pl.min_horizontal(pl.col(one).std(), pl.col(other).std()) > _STEADY_PRICE
    return pl.when(moves).then(pl.corr(one, other))


def zone_table(hourly: Hourly, layouts: Sequence[Layout]) -> pl.DataFrame:
    new = [
        (layout.name, zone, not old)
        for layout in layouts
        for zone, old in zip(layout.zones, layout.is_also_in(layouts[0]).tolist(), strict=True)
    ]
    keys = (*RUN, "zone")
    surplus = hourly("season_zones").group_by(keys).agg(pl.col("consumer_surplus", "producer_surplus").sum())
    return (
        hourly("zones")
        .group_by(keys, maintain_order=True)
        .agg(
            mean_price=pl.col("price").mean(),
            mean_nodal_price=pl.col("nodal_price").mean(),
            demand_mwh=pl.col("demand_mw").sum(),
            net_export_mwh=pl.col("net_position_mw").sum(),
            price_accuracy=_correlation("price", "nodal_price"),
            present_price_accuracy=_correlation("present_price", "nodal_price"),
            hhi=pl.col("hhi").mean(),
            rsi=pl.col("rsi").mean(),
            psi=(pl.col("rsi") < 1).mean(),
        )
        .join(surplus, keys, maintain_order="left")
        .join(
            pl.LazyFrame(new, ["layout", "zone", "is_new"], orient="row"),
            ["layout", "zone"],
            maintain_order="left",
        )
        .collect()
    )


def day_table(hourly: Hourly, settings: Mapping[str, ChainSettings]) -> pl.DataFrame:
    """Remedial actions by day. The year's cost of availability is shared by upward re-dispatch."""
    per_mwh, per_peak_mw = (
        pl.col("sensitivity").replace_strict(
            {name: float(getattr(each, key)) for name, each in settings.items()}
        )
        for key in ("availability_cost_per_mwh", "availability_cost_per_peak_mw")
    )
    up, share_of_year = pl.col("up_mwh"), (pl.len() / _YEAR_HOURS).clip(upper_bound=1)
    peak_per_mwh = (_ratio(up.max(), up.sum()).fill_null(0) * share_of_year).over(RUN)
    return (
        hourly("system")
        .with_columns(availability_cost=up * (per_mwh + per_peak_mw * peak_per_mwh))
        .with_columns(day=(pl.int_range(pl.len()) // 24).over(RUN))
        .group_by(*RUN, "day", maintain_order=True)
        .agg(
            pl.col("time", "represented_by").first(),
            pl.col("violations_intact", "violations_outage", "up_mwh", "down_mwh").sum(),
            pl.col("remedial_cost", "availability_cost").sum(),
        )
        .drop("day")
        .collect()
    )


def summary_table(
    hourly: Hourly, zones: pl.DataFrame, days: pl.DataFrame, settings: Mapping[str, ChainSettings]
) -> pl.DataFrame:
    """A row for each run, over its own hours."""
    total = {name: pl.col(name).sum() for name in hourly("system").collect_schema()}
    on_borders = total["congestions_on_borders"]
    system = (
        hourly("system")
        .group_by(RUN, maintain_order=True)
        .agg(
            pl.len().alias("hours"),
            pl.col(_SUMS).sum(),
            lole_hours=(pl.col("shed_mwh") > _SHED_MW).sum(),
            eens_mwh=total["shed_mwh"],
            missed_congestion_share=pl.col("missed_congestion").mean(),
            border_congestion_share=_ratio(on_borders, on_borders + total["congestions_inside_zones"]),
            loop_flow_share=_ratio(total["loop_flow_shares"], total["congested_branches"]).fill_null(0),
        )
    )
    changed = pl.col("is_new") | ~pl.col("is_new").any().over(RUN)
    accuracy = ("price_accuracy", "present_price_accuracy")
    by_zones = (
        zones.with_columns(pl.when(changed).then(pl.col(name)) for name in accuracy)
        .group_by(RUN)
        .agg(
            pl.col("consumer_surplus", "producer_surplus").sum(),
            *map(_weighted, ("hhi", "rsi", "psi", *accuracy)),
        )
    )
    others = (
        by_zones.lazy(),
        days.lazy().group_by(RUN).agg(pl.col("availability_cost").sum()),
        hourly("season_zones").group_by(RUN).agg(pl.col("ptdf_spread").mean()),
    )
    for other in others:
        system = system.join(other, RUN, maintain_order="left")
    nodal = hourly("nodal_system").group_by(RUN[:2]).agg(nodal_cost=pl.col("dispatch_cost").sum())
    voll = pl.col("sensitivity").replace_strict({name: float(each.voll) for name, each in settings.items()})
    return (
        system.join(nodal, RUN[:2], maintain_order="left")
        .with_columns(
            welfare=pl.col("market_welfare") - pl.col("remedial_cost") - pl.col("availability_cost"),
            unserved_cost=pl.col("eens_mwh") * voll,
        )
        .select(*RUN, "hours", "welfare", pl.exclude(*RUN, "hours", "welfare"))
        .collect()
    )


def yearly_means(summary: pl.DataFrame) -> pl.DataFrame:
    """A row for each sensitivity and layout: the mean of the climate years, each scaled up to a year."""
    scale, draws = (_YEAR_HOURS / pl.col("hours")).clip(lower_bound=1), pl.len()
    return (
        summary.with_columns(pl.col(_EXTENSIVE) * scale)
        .group_by("sensitivity", "layout", maintain_order=True)
        .agg(
            pl.exclude("climate_year", "hours").mean(),
            eens_standard_error=pl.col("eens_mwh").std() / draws.sqrt(),
        )
    )


def branch_table(hourly: Hourly) -> pl.DataFrame:
    overload, flow = pl.col("overload_mw"), pl.col("market_flow_mw")
    return (
        hourly("flows")
        .group_by(*RUN, "branch", maintain_order=True)
        .agg(
            hours_overloaded=(overload > 0).sum(),
            congestion_index_mw=overload.sum(),
            hours_limiting_market=pl.col("market_congested").sum(),
            hours_missed=((overload > 0) & ~pl.col("market_congested")).sum(),
            mean_loop_flow_mw=(pl.col("loop_flow_mw") * flow.sign()).mean(),
        )
        .collect(engine="streaming")
    )


def price_correlations(hourly: Hourly) -> pl.DataFrame:
    """Between the zones of each layout (Article 15.6): of monthly means, or of daily ones in a short run."""
    prices = hourly("zones").filter(sensitivity=MAIN).select(*RUN, "zone", "time", "price").collect()
    monthly = prices["time"].dt.truncate("1mo").n_unique() >= _LEAST_MONTHS
    means = prices.group_by(*RUN, "zone", pl.col("time").dt.truncate("1mo" if monthly else "1d")).mean()
    return (
        means.join(means.rename({"zone": "other_zone", "price": "other_price"}), [*RUN, "time"])
        .filter(pl.col("zone") < pl.col("other_zone"))
        .group_by("layout", "zone", "other_zone")
        .agg(correlation=_correlation("price", "other_price"), of=pl.lit("months" if monthly else "days"))
        .sort("layout", "zone", "other_zone")
    )


def payback_years(cost: float, yearly_benefit: float, rate: float) -> float | None:
    """The n at which benefit × (1 − (1 + rate)^−n) / rate = cost. None if it never pays back."""
    if yearly_benefit <= 0 or cost * rate >= yearly_benefit:
        return None
    return float(-np.log1p(-cost * rate / yearly_benefit) / np.log1p(rate)) if rate else cost / yearly_benefit
