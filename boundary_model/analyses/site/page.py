"""The page of `site`. The terminal shows its two tables too."""

import polars as pl

from boundary_model.analyses.common.appraisal.page import closing_sections, notices
from boundary_model.report import (
    Block,
    Details,
    Figure,
    Headline,
    Page,
    Section,
    Selector,
    SideBySide,
    Table,
    Text,
    plots,
)
from boundary_model.report.style import BLUE, GREEN, ORANGE, counted, money_scale
from boundary_model.results import Results
from boundary_model.results.units import money


def page(results: Results) -> Page:
    manifest, choices = results.manifest, results.choices
    chosen = choices.filter("least_worst_regret")
    headline = [
        (row["connection"], row["zone"], f"worst regret {money(row['worst_regret'], manifest['currency'])}")
        for row in chosen.head(4).iter_rows(named=True)
    ]
    if chosen.height == 1:
        finding = f"Connect {chosen['connection'][0]} in {chosen['zone'][0]}"
    else:
        finding = f"The zone with the least worst regret, for {counted(chosen.height, 'connection')}"
    explanation = (
        "Net cost is capital and added constraint cost, less the gain in the market's welfare, in present "
        "values. Welfare differs between zones only if their output or year does. A zone's regret is its "
        "net cost above that of the scenario's best zone. Each connection is tried on its own."
    )
    choice: list[Block] = [Text(explanation), choice_table(results)]
    described = choices.filter(pl.col("description") != "").select("connection", "zone", "description")
    if described.height:
        choice.append(
            Details("What each site is", [Table(("Connection", "Zone", "Description"), described.rows(), 3)])
        )
    views = (
        ([connection, scenario], _view(results, connection, scenario))
        for connection in chosen["connection"]
        for scenario in manifest["scenarios"]
    )
    blocks = [
        Headline(headline),
        notices(manifest, choices),
        Section("Where to connect", choice),
        Section("Capital against constraint cost", [Selector(["Connection", "Scenario"], views)]),
        Section("Every site in every scenario", [value_table(results)]),
        *closing_sections(manifest),
    ]
    return Page("Connection siting", finding, blocks)


def choice_table(results: Results) -> Table:
    currency = results.manifest["currency"]
    rules = {"least_worst_regret": "least worst regret", "weighted_choice": "weights"}
    rows = [
        (
            row["connection"],
            row["zone"],
            ", ".join(words for column, words in rules.items() if row[column]),
            row["worst_scenario"] or "",
            money(row["worst_regret"], currency),
            money(row["expected_net_cost"], currency),
        )
        for row in results.choices.sort("connection", "worst_regret", maintain_order=True).iter_rows(
            named=True
        )
    ]
    return Table(
        ("Connection", "Zone", "Chosen by", "Worst in", "Worst regret", "Expected net cost"), rows, 4
    )


def value_table(results: Results) -> Table:
    currency = results.manifest["currency"]
    rows = [(*row[:3], *(money(figure, currency) for figure in row[3:])) for row in results.sites.rows()]
    figures = ("Capital", "Constraint cost", "Welfare", "Net cost", "Regret")
    return Table(("Connection", "Zone", "Scenario", *figures), rows, 3)


def _view(results: Results, connection: str, scenario: str) -> list[Block]:
    currency = results.manifest["currency"]
    sites = results.sites.filter(connection=connection, scenario=scenario).sort(
        "net_cost", maintain_order=True
    )
    size, unit = money_scale(sites.select("capital", "constraint_cost", "welfare").to_numpy(), currency)
    parts = {"Capital": sites["capital"] / size, "Added constraint cost": sites["constraint_cost"] / size}
    if (forgone := max(sites["welfare"]) - sites["welfare"]).gt(0.5).any():
        parts["Welfare forgone"] = forgone / size
    costs = plots.bars(
        sites["zone"].to_list(), parts, f"Present value ({unit})", colours=(BLUE, ORANGE, GREEN)
    )
    note = "Welfare forgone is against the zone that adds the most. " if len(parts) > 2 else ""
    figures = [Figure("What each zone costs", costs, f"{note}The best zone is first.")]

    yearly = results.site_years.filter(connection=connection, scenario=scenario)
    years = sorted(set(yearly["year"]))
    if len(years) > 1:
        size, unit = money_scale(yearly["constraint_cost"], currency)
        series = {}
        for (zone,), rows in yearly.group_by("zone", maintain_order=True):
            known = dict(rows.select("year", "constraint_cost").rows())
            series[zone] = [known.get(year, float("nan")) / size for year in years]
        figures.append(
            Figure("Added constraint cost by year", plots.lines(years, series, "", f"{unit} a year"))
        )
    return [SideBySide(figures)]
