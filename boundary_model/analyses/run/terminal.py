"""What `run` prints."""

from typing import Any

import polars as pl

from boundary_model.cli.terminal import say, show_ending, show_table
from boundary_model.results import Results
from boundary_model.results.cases import headline_rows
from boundary_model.results.units import energy, limit_label, money, price
from boundary_model.study.reader import MEAN_CASE

_TOP_BOUNDARIES = 8


def show_run(results: Results) -> None:
    currency = results.manifest["currency"]
    summary, boundaries = headline_rows(results.summary), headline_rows(results.boundaries)
    say(f"Study: {results.manifest['study']}")
    for name, case in results.manifest["case_collections"].items():
        hours = f"{case['hours']:,} hour{'s' * (case['hours'] != 1)}"
        say(f"Case collection {name}: {hours}. {case['description']}".strip())
    if summary.height == 1:
        _show_one(summary.row(0, named=True), currency)
    else:
        _show_many(summary, boundaries, currency)
    _show_boundaries(boundaries, summary, currency)
    show_ending(results)


def _show_one(run: dict[str, Any], currency: str) -> None:
    over = " (mean of the cases)" if run["case"] == MEAN_CASE else ""
    cost = money(run["constraint_cost"], currency)
    say(
        f"\nConstraint cost, {run['scenario']}, {run['year']}{over}: {cost}",
        "bold",
    )
    lines = {
        "Bid down": energy(run["bid_mwh"]),
        "Offered up": energy(run["offer_mwh"]),
        "Renewables curtailed": f"{energy(run['renewable_lost_mwh'])}: "
        f"{energy(run['curtailed_mwh'])} by the network, "
        f"{energy(run['market_curtailed_mwh'])} by the market",
        "Mean market price": price(run["mean_price"], currency),
    }
    if run["unlimited_gain"] > 0.5:
        lines["Gain without limits"] = f"{money(run['unlimited_gain'], currency)}, not counted in the cost"
    for label, figure in lines.items():
        say(f"  {label:<22}{figure}")


def _show_many(summary: pl.DataFrame, boundaries: pl.DataFrame, currency: str) -> None:
    rows = []
    for run in summary.iter_rows(named=True):
        costly = boundaries.filter(pl.col("constraint_cost") > 0, scenario=run["scenario"], year=run["year"])
        dearest = costly.sort("constraint_cost", descending=True).select("boundary", "direction").rows()
        rows.append(
            (
                run["scenario"],
                str(run["year"]),
                money(run["constraint_cost"], currency),
                energy(run["renewable_lost_mwh"]),
                energy(run["curtailed_mwh"]),
                price(run["mean_price"], currency),
                limit_label(*dearest[0]) if dearest else "",
            )
        )
    show_table(
        ("Scenario", "Year", "Constraint cost", "Curtailed", "By network", "Mean price", "Dearest"),
        rows,
        text_columns=2,
    )


def _show_boundaries(boundaries: pl.DataFrame, summary: pl.DataFrame, currency: str) -> None:
    runs, total = summary.height, float(summary["constraint_cost"].sum())
    ranked = (
        boundaries.group_by("boundary", "direction", maintain_order=True)
        .agg(pl.col("constraint_cost", "hours_binding").sum())
        .filter(pl.col("hours_binding") > 0)
        .sort("constraint_cost", descending=True, maintain_order=True)
    )
    if not ranked.height:
        say("\nNo boundary binds.")
        return
    lines = [
        (limit_label(name, way), cost, f"{hours / runs:,.0f}") for name, way, cost, hours in ranked.rows()
    ]
    if rest := lines[_TOP_BOUNDARIES:]:
        lines[_TOP_BOUNDARIES:] = [(f"{len(rest)} more", sum(cost for _, cost, _ in rest), "")]
    if abs(unallocated := float(summary["unallocated_cost"].sum())) >= 0.5:
        lines.append(("Unallocated", unallocated, ""))
    show_table(
        ("Boundary", "Cost" if runs == 1 else "Mean cost", "Share", "Hours binding"),
        (
            (label, money(cost / runs, currency), f"{cost / total:.0%}" if total > 0 else "", hours)
            for label, cost, hours in lines
        ),
    )
