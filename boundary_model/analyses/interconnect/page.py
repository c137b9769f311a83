"""The page of `interconnect`. The terminal shows its tables too."""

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
from boundary_model.report.style import counted, money_scale
from boundary_model.results import Results
from boundary_model.results.units import money

_WELFARE = {
    "consumer_surplus": "Consumers",
    "producer_surplus": "Producers",
    "congestion_rent": "Congestion rent",
}
_COSTS = {"constraint_cost": "Constraint cost", "capital": "Capital"}


def page(results: Results) -> Page:
    manifest, currency, totals = results.manifest, results.manifest["currency"], results.totals
    sizes, gains = sorted(totals["capacity_mw"]), sorted(totals["net_benefit"])
    added = " to ".join(dict.fromkeys(f"{size:,.0f}" for size in (sizes[0], sizes[-1]))) + " MW"
    gain = " to ".join(dict.fromkeys(money(figure, currency) for figure in (gains[0], gains[-1])))
    explanation = (
        "Blocks are added one at a time, best first and each in its best year, while the gain in welfare is "
        "above the capital and the added constraint cost. Money is in present values."
    )
    summary: list[Block] = [Text(explanation), totals_table(results)]
    candidates = pl.concat(
        frame.select("block", "description") for frame in (results.additions, results.passed_over)
    )
    if described := candidates.filter(pl.col("description") != "").unique().sort("block").rows():
        summary.append(Details("What each block is", [Table(("Block", "Description"), described, 2)]))
    views = (([scenario], _view(results, scenario)) for scenario in manifest["scenarios"])
    blocks = [
        Headline(
            [
                ("Added", added, f"in {counted(totals.height, 'scenario')}"),
                ("Net benefit", gain, "present value"),
            ]
        ),
        notices(manifest, candidates),
        Section("What each scenario adds", summary),
        Section("Block by block", [Selector(["Scenario"], views)]),
        *closing_sections(manifest),
    ]
    finding = f"{added} more interconnection pays" if sizes[-1] else "No block of interconnection pays"
    return Page("Interconnection", finding, blocks)


def totals_table(results: Results) -> Table:
    currency, figures = results.manifest["currency"], _WELFARE | _COSTS | {"net_benefit": "Net benefit"}
    rows = [
        (row["scenario"], f"{row['capacity_mw']:,.0f}", *(money(row[column], currency) for column in figures))
        for row in results.totals.iter_rows(named=True)
    ]
    return Table(("Scenario", "MW", *figures.values()), rows)


def block_table(blocks: pl.DataFrame, currency: str, title: str = "") -> Table:
    """A table with a title is for one scenario, and does not name it."""
    names = ("block", "market", "zone") if title else ("scenario", "block", "market", "zone")
    rows = [
        (
            *(row[column] for column in names),
            str(row["year"]),
            f"{row['capacity_mw']:,.0f}",
            money(sum(row[column] for column in _WELFARE), currency),
            *(money(row[column], currency) for column in (*_COSTS, "net_benefit")),
        )
        for row in blocks.iter_rows(named=True)
    ]
    headers = (*map(str.capitalize, names), "Year", "MW", "Welfare", *_COSTS.values(), "Net benefit")
    return Table(headers, rows, len(names), title)


def _view(results: Results, scenario: str) -> list[Block]:
    currency = results.manifest["currency"]
    added, passed = (frame.filter(scenario=scenario) for frame in (results.additions, results.passed_over))
    blocks: list[Block] = [Text("No block pays in this scenario.")]
    if added.height:
        years = results.manifest["scenarios"][scenario]["years"]
        blocks = [
            SideBySide([_capacity(added, years[0], years[-1]), _gains(added, currency)]),
            block_table(added, currency, "Added, each on top of those above it"),
        ]
    if passed.height:
        blocks.append(block_table(passed, currency, "Next blocks, which do not pay in any year"))
    return blocks


def _capacity(added: pl.DataFrame, first: int, last: int) -> Figure:
    years = range(first, max(last, *added["year"]) + 1)
    series = {
        str(market): [sum(rows.filter(pl.col("year") <= year)["capacity_mw"]) for year in years]
        for (market,), rows in added.group_by("market", maintain_order=True)
    }
    plot = plots.bars(years, series, "MW", upright=True)
    plot["layout"]["showlegend"] = True
    return Figure("Capacity added by each year, by market", plot)


def _gains(added: pl.DataFrame, currency: str) -> Figure:
    parts = {label: sum(added[column]) for column, label in _WELFARE.items()}
    parts |= {label: -sum(added[column]) for column, label in _COSTS.items()}
    parts["Net benefit"] = sum(added["net_benefit"])
    size, unit = money_scale(list(parts.values()), currency)
    plot = plots.bars(
        list(parts),
        {"Gain": [figure / size for figure in parts.values()]},
        f"Present value ({unit})",
        labels=[money(figure, currency) for figure in parts.values()],
    )
    return Figure("Who gains and who loses", plot, "A rise in cost is a loss, and a fall is a gain.")
