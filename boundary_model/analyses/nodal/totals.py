"""The totals of a nodal dispatch, from its hourly tables."""

from collections.abc import Iterator

import polars as pl

from boundary_model.analyses.nodal.outputs import NodalResults


def total_tables(hourly: NodalResults) -> dict[str, pl.DataFrame]:
    """Each hourly table, summed or averaged over each climate year."""

    def grouped(name: str, keys: tuple[str, ...], *sums: pl.Expr, **figures: pl.Expr) -> pl.DataFrame:
        groups = hourly.scan_hourly(name).group_by("climate_year", *keys, maintain_order=True)
        return groups.agg(*sums, **figures).collect()

    price, flow, shadow = map(pl.col, ("price", "flow_mw", "shadow_price"))
    return {
        "summary": grouped(
            "system",
            (),
            pl.exclude("time", "price", "congested").sum(),
            hours=pl.len(),
            mean_price=price.mean(),
            hours_congested=pl.col("congested").sum(),
        ),
        "prices": grouped(
            "prices",
            ("bus",),
            pl.col("demand_mw", "generation_mw", "shed_mw", "spill_mw").sum().name.suffix("h"),
            mean_price=price.mean(),
            min_price=price.min(),
            max_price=price.max(),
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


def last_resort_warnings(prices: pl.DataFrame) -> Iterator[str]:
    """A warning for each climate year in which demand is shed, and for each in which output is spilled."""
    for column, what in (("shed_mwh", "demand is shed"), ("spill_mwh", "must-run output is spilled")):
        rows = prices.filter(pl.col(column) > 1e-3).sort(column, descending=True)
        for (year,), buses in sorted(rows.partition_by("climate_year", as_dict=True).items()):
            yield f"{year}: {buses[column].sum():,.1f} MWh of {what}, most at bus {buses['bus'][0]}"
