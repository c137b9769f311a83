"""From daily pairs to the tables of a back-cast."""

import polars as pl

from boundary_model.analyses.backcast.days import outturn_label
from boundary_model.analyses.backcast.outturn import Outturn

WHOLE_SYSTEM = ("constraint_cost", "volume_mwh", "price")
# Any two days lie on a line.
_FEWEST_DAYS_TO_CORRELATE = 3


def backcast_tables(pairs: pl.DataFrame, outturn: Outturn) -> dict[str, pl.DataFrame]:
    totals = _scored(pairs, "quantity", "item")
    by_month = _scored(
        pairs.with_columns(month=pl.col("date").dt.strftime("%Y-%m")), "quantity", "item", "month"
    )

    def part(quantity: str, item: str) -> pl.DataFrame:
        rows = totals.filter(quantity=quantity).drop("quantity").rename({"item": item})
        return rows.sort(pl.coalesce("outturn", "model"), descending=True, maintain_order=True)

    sides = ("model", "outturn")
    ranks = {f"{side}_rank": pl.col(side).rank("min", descending=True).cast(pl.Int64) for side in sides}
    shares = {f"{side}_share": (pl.col(side) / pl.col(side).sum()).fill_nan(None) for side in sides}
    boundaries = part("boundary_cost", "boundary").with_columns(**ranks)
    return {
        "summary": totals.filter(pl.col("quantity").is_in(WHOLE_SYSTEM)).drop("item"),
        "boundaries": boundaries.join(_groups(outturn), on="boundary", how="left", maintain_order="left"),
        "generation": part("generation_mwh", "fuel").with_columns(**shares),
        "monthly": by_month.select("quantity", "item", "month", "days", "model", "outturn", "error"),
        "daily": pairs,
    }


def _scored(pairs: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """`error` is (model − outturn) / |outturn|. Prices are means over hours, and all else is summed."""
    model, outturn, hours = pl.col("model"), pl.col("outturn"), pl.col("hours")

    def total(side: pl.Expr) -> pl.Expr:
        is_price = pl.col("quantity").first() == "price"
        figure = pl.when(is_price).then((side * hours).sum() / hours.sum()).otherwise(side.sum())
        return pl.when(side.count() > 0).then(figure).round(6)

    varies = (model.n_unique() > 1) & (outturn.n_unique() > 1) & (pl.len() >= _FEWEST_DAYS_TO_CORRELATE)
    scored = pairs.group_by(keys, maintain_order=True).agg(
        model=total(model),
        outturn=total(outturn),
        daily_correlation=pl.when(varies).then(pl.corr(model, outturn)).round(6),
        daily_mean_absolute_error=(model - outturn).abs().mean().round(6),
        days=pl.len().cast(pl.Int64),
        first_day=pl.col("date").min(),
        last_day=pl.col("date").max(),
    )
    error = pl.when(outturn != 0).then((model - outturn) / outturn.abs())
    return scored.insert_column(len(keys) + 2, error.alias("error"))


def _groups(outturn: Outturn) -> pl.DataFrame:
    if "boundary_costs" not in outturn.tables:
        return pl.DataFrame(schema={"boundary": pl.String, "group": pl.String})
    named = outturn.tables["boundary_costs"].select("group", boundary=outturn_label()).drop_nulls()
    return named.group_by("boundary").agg(pl.col("group").unique().sort().str.join("|"))
