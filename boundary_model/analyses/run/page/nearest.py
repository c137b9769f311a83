"""The second attribution: the cost by the nearest boundary that needed each action."""

import polars as pl

from boundary_model.analyses.run.outputs import RunResults
from boundary_model.analyses.run.page.data import ReportedRun
from boundary_model.report import plots
from boundary_model.report.blocks import Block, Figure, Section, SideBySide, Text
from boundary_model.report.style import BLUE, RED, money_scale
from boundary_model.report.tabulate import Shown, tabulate, with_rest
from boundary_model.results.schema import text
from boundary_model.results.units import money

_MOST_ROWS = 8
_COSTS = {"As nearest": "nearest_cost", "By shadow price": "constraint_cost"}


def nearest_section(run: ReportedRun) -> Section | None:
    """Both attributions side by side, if the results have the second and several limits take any cost."""
    if "nearest_cost" not in run.boundaries.columns:
        return None
    costs = pl.col(list(_COSTS.values()))
    costly = run.boundaries.filter(pl.any_horizontal(costs.abs() >= 0.5))
    if costly.height < 2:
        return None
    ranked = costly.select("label", costs, "nearest_volume_mwh")
    ranked = ranked.sort(pl.max_horizontal(costs), descending=True, maintain_order=True)
    first = ranked.row(int(ranked["nearest_cost"].arg_max() or 0), named=True)
    finding = (
        "Shadow prices give the cost to the limits that bind at the end. An operator books each action to "
        f"the nearest limit that needed it, and in that way {first['label']} takes most: "
        f"{money(first['nearest_cost'], run.currency)}."
    )
    if abs(unallocated := run.summary["nearest_unallocated_cost"]) >= 0.5:
        finding += f" {money(unallocated, run.currency)} is booked to none."
    rows = with_rest(ranked, "label", _MOST_ROWS)
    size, unit = money_scale(rows.select(costs), run.currency)
    series = {label: rows[column] / size for label, column in _COSTS.items()}
    plot = plots.bars(rows["label"], series, f"Constraint cost ({unit})", colours=[BLUE, RED], stacked=False)
    columns: list[Shown] = [text("label", "", label="Boundary"), *_COSTS.items()]
    table = tabulate(RunResults.boundaries, rows, [*columns, ("Actions", "nearest_volume_mwh")], run.currency)
    blocks: list[Block] = [Text(finding), SideBySide([Figure("Cost by nearest boundary", plot), table])]
    if (rows["nearest_volume_mwh"] < 0).any():
        blocks.append(
            Text("Actions are negative where output is turned up behind an import limit.", small=True)
        )
    return Section("Cost by nearest boundary", blocks)
