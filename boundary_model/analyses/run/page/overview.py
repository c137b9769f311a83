"""Charts across scenarios and years."""

import numpy as np
import polars as pl

from boundary_model.analyses.run.page.data import ReportedRuns, costs_by_run
from boundary_model.report import plots
from boundary_model.report.blocks import Figure
from boundary_model.report.style import COLOURS, GREY, in_money, money_scale
from boundary_model.results.cases import headline_rows

_NAMED_BOUNDARIES = 7


def cost_by_year(runs: ReportedRuns) -> Figure:
    years, series = plots.by_year(runs.headlines, "scenario", "constraint_cost")
    plot = plots.lines(years, series, "Year", "Constraint cost ({unit})", scale=in_money(runs.currency))
    for trace in plot["data"]:
        trace["connectgaps"] = True
    return Figure("Constraint cost by year", plot)


def limit_costs(runs: ReportedRuns) -> dict[str, dict[tuple[str, int], float]]:
    """The cost of each limit that has any, by scenario and year, dearest first."""
    rows = headline_rows(runs.boundaries).filter(pl.col("constraint_cost") != 0)
    costs = {limit["label"][0]: costs_by_run(limit) for limit in rows.partition_by("label")}
    return dict(sorted(costs.items(), key=lambda item: -sum(item[1].values())))


def cost_by_boundary_and_year(runs: ReportedRuns, scenarios: list[str]) -> list[Figure]:
    """A chart for each scenario, with the same colours and scale. A single year has one for them all."""
    size, unit = money_scale(runs.headlines["constraint_cost"], runs.currency)
    named = list(limit_costs(runs).items())[:_NAMED_BOUNDARIES]
    series = {label: np.array([costs.get(key, 0) for key in runs.costs]) / size for label, costs in named}
    colours = list(COLOURS[: len(series)])
    rest = runs.headlines["constraint_cost"].to_numpy() / size - sum(series.values())
    if not series or np.abs(rest).max() * size >= 0.5:
        series["All the rest"] = rest
        colours.append(GREY)
    stack = np.array(list(series.values()))
    title = f"Constraint cost ({unit})"
    if len(runs.years) == 1:
        chosen = runs.headlines["scenario"].is_in(scenarios).to_numpy()
        shown = {label: values[chosen] for label, values in series.items()}
        names = runs.headlines["scenario"].filter(chosen).to_list()
        plot = plots.bars(names, shown, title, colours=colours)
        plot["layout"] |= {"showlegend": True, "height": 170 + 36 * len(names)}
        return [Figure(f"Cost by boundary, {runs.years[0]}", plot)]

    span = [1.05 * stack.clip(max=0).sum(axis=0).min(), 1.05 * stack.clip(min=0).sum(axis=0).max()]
    figures = []
    for scenario in scenarios:
        chosen = (runs.headlines["scenario"] == scenario).to_numpy()
        shown = {label: values[chosen] for label, values in series.items()}
        years = runs.headlines["year"].filter(chosen).to_list()
        plot = plots.bars(years, shown, title, colours=colours, upright=True, category_title="Year")
        plot["layout"] |= {"showlegend": True, "height": 360}
        plot["layout"]["xaxis"] |= {"tickangle": 0, "dtick": 1 + (len(years) - 1) // 6}
        if span[1] > span[0]:
            plot["layout"]["yaxis"]["range"] = span
        figures.append(Figure(f"Cost by boundary: {scenario}", plot))
    return figures
