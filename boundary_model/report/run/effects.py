"""Prices, interconnector flows, curtailment, CO2 and losses."""

import polars as pl

from boundary_model.report import Figure, plots
from boundary_model.report.run.boundary import duration_curves
from boundary_model.report.run.data import Run
from boundary_model.report.style import BLUE, GREEN, GREY, RED, energy_scale, money_scale
from boundary_model.results.outcome import LINK_TECHNOLOGY
from boundary_model.results.units import currency_sign

_MOST_BARS = 8


def prices(run: Run) -> Figure:
    unit = f"{currency_sign(run.currency).strip()}/MWh"
    plot = duration_curves({"Price": run.system["price"].to_numpy()}, f"Price ({unit})", [BLUE], ["solid"])
    return Figure("Market price, from the highest hour to the lowest", plot, run.hourly_note.strip())


def links(run: Run) -> pl.DataFrame:
    return run.units.filter(technology=LINK_TECHNOLOGY).sort("final_mwh", "unit", descending=True)


def link_flows(run: Run) -> Figure:
    rows = links(run)
    size, unit = energy_scale(rows["market_mwh", "final_mwh"].to_numpy())
    series = {"Market": rows["market_mwh"] / size, "After re-dispatch": rows["final_mwh"] / size}
    plot = plots.bars(
        rows["unit"].to_list(), series, f"Net import ({unit})", colours=[GREY, BLUE], stacked=False
    )
    plot["layout"]["height"] = max(120 + 24 * rows.height, 200)
    return Figure("Interconnector flows", plot, "Below zero is a net export.")


def cost_by_month(run: Run) -> Figure:
    period, totals = _by_period(run, "constraint_cost")
    size, unit = money_scale(totals["total"], run.currency)
    return _period_bars(run, period, totals, size, "Constraint cost", unit, RED)


def curtailment(run: Run) -> Figure:
    period, totals = _by_period(run, "curtailed_mw")
    size, unit = energy_scale(totals["total"])
    return _period_bars(run, period, totals, size, "Renewables curtailed", unit, GREEN)


def _by_period(run: Run, column: str) -> tuple[str, pl.DataFrame]:
    """Months, or days or hours in a run that is too short for them."""
    hours = run.system.height
    if hours > 24 * 62:
        period, every, label = "month", "1mo", "%b"
    else:
        period, every, label = ("day", "1d", "%d %b") if hours > 24 else ("hour", "1h", "%H:%M")
    start = pl.col("time").dt.truncate(every)
    totals = run.system.group_by(start, maintain_order=True).agg(total=pl.col(column).sum())
    label += " %y" if period == "month" and totals.height > 12 else ""
    return period, totals.with_columns(pl.col("time").dt.strftime(label))


def _period_bars(
    run: Run, period: str, totals: pl.DataFrame, size: float, what: str, unit: str, colour: str
) -> Figure:
    plot = plots.bars(
        totals["time"].to_list(),
        {what: totals["total"] / size},
        f"{what} ({unit})",
        colours=[colour],
        upright=True,
        category_title=period.capitalize() + " (UTC)" * (period == "hour"),
    )
    plot["layout"]["height"] = 280
    plot["layout"]["xaxis"] |= {
        "tickangle": 0,
        "dtick": 1 + (totals.height - 1) // (6 if period == "month" else 4),
    }
    return Figure(f"{what} by {period}", plot, run.hourly_note.strip())


def co2(run: Run) -> Figure:
    amounts = [run.summary["market_co2_t"], run.summary["co2_t"]]
    size, unit = (1e6, "Mt") if max(map(abs, amounts)) >= 1e6 else (1, "t")
    plot = plots.bars(
        ["Market", "After re-dispatch"],
        {"CO₂": [amount / size for amount in amounts]},
        f"CO₂ ({unit})",
        upright=True,
        labels=[f"{amount / size:,.{1 if size > 1 else 0}f} {unit}" for amount in amounts],
    )
    plot["data"][0]["marker"]["color"] = [GREY, BLUE]
    plot["layout"]["height"] = 280
    return Figure("CO₂ emitted", plot)


def losses(run: Run) -> Figure:
    rows = [(row["boundary"], row["losses_mwh"]) for row in run.limits if row["losses_mwh"] > 0]
    rows.sort(key=lambda row: -row[1])
    if len(rest := rows[_MOST_BARS:]) > 1:
        rows[_MOST_BARS:] = [(f"{len(rest)} more", sum(mwh for _, mwh in rest))]
    size, unit = energy_scale([mwh for _, mwh in rows])
    plot = plots.bars(
        [name for name, _ in rows], {"Losses": [mwh / size for _, mwh in rows]}, f"Losses ({unit})"
    )
    return Figure("Losses by boundary", plot)
