"""The page of `review`. The terminal shows its tables too."""

from itertools import cycle

import polars as pl

from boundary_model.analyses.nodal.page import GridMap, grid_notices
from boundary_model.analyses.review.labels import LONG_TERM, MAIN, PRESENT, SHORT_TERM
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
from boundary_model.report.provenance import inputs_section
from boundary_model.report.style import COLOURS, money_scale
from boundary_model.results import Results
from boundary_model.results.units import energy, money, price

_PARTS = {
    "consumer_surplus": "Consumer surplus",
    "producer_surplus": "Producer surplus",
    "congestion_revenue": "Congestion revenue",
    "remedial_saving": "Remedial actions saved",
    "availability_saving": "Availability saved",
    "monetised_benefit": "Net benefit",
}


def finding(results: Results) -> str:
    layout = results.manifest["recommended"]
    if layout == PRESENT:
        return "Keep the present zones: no acceptable alternative gains on them"
    benefit = results.table_1_ranking.filter(layout=layout)["monetised_benefit"][0]
    return f"Change the zones to {layout}, which gains {money(benefit, results.manifest['currency'])} a year"


def ranking_table(results: Results, justified: bool = True) -> Table:
    currency = results.manifest["currency"]
    rows = [
        (
            *(layout, decision, *[why] * justified, money(benefit, currency)),
            "not assessed" if cost is None else money(cost, currency),
            "" if lifetime is None else f"{lifetime:,.1f} years",
        )
        for layout, benefit, cost, lifetime, decision, why in results.table_1_ranking.rows()
    ]
    texts = "Layout", "Decision", *["Justification"] * justified
    figures = "Benefit a year", "Transition cost", "Minimum lifetime"
    return Table((*texts, *figures), rows, len(texts), "Table I: ranking and acceptability")


def effects_tables(results: Results) -> list[Table]:
    tables = []
    for effects, numeral in ((SHORT_TERM, "II"), (LONG_TERM, "III")):
        wide = results.criteria.filter(effects=effects).pivot(
            "layout", index="criterion", values="performance"
        )
        title = f"Table {numeral}: {effects} effects, against the present zones"
        tables.append(Table(("Criterion", *wide.columns[1:]), wide.rows(), wide.width, title))
    return tables


def chain_table(results: Results) -> Table:
    currency = results.manifest["currency"]
    rows = [
        (
            row["layout"],
            *(money(row[name], currency) for name in ("market_cost", "remedial_cost", "availability_cost")),
            money(row["market_cost"] + row["remedial_cost"] + row["availability_cost"], currency),
            *(money(row["nodal_cost"], currency), energy(row["up_mwh"]), energy(row["eens_mwh"])),
        )
        for row in results.indicators.filter(sensitivity=MAIN).iter_rows(named=True)
    ]
    headers = "Market", "Remedial actions", "Availability", "Total", "Nodal run", "Moved up", "Shed"
    return Table(("Layout", *headers), rows, title="Costs a year")


def page(results: Results) -> Page:
    manifest, grid_map = results.manifest, GridMap(results)
    currency, ranking = manifest["currency"], results.table_1_ranking
    headline = [
        (row["layout"], money(row["monetised_benefit"], currency), f"a year; {row['decision']}")
        for row in ranking.head(4).iter_rows(named=True)
    ]
    layouts = [PRESENT, *ranking["layout"]]
    views = (([layout], _layout_view(results, grid_map, layout)) for layout in layouts)
    reasons = results.criteria.select("layout", "article", "criterion", "performance", "justification")
    every = Table(("Layout", "Article", "Criterion", "Performance", "Justification"), reasons.rows(), 5)
    basis = (
        "Figures are the mean of the climate years. One that is shorter than a year is scaled up to a year."
    )
    blocks: list[Block] = [
        Headline(headline),
        grid_notices(manifest),
        Section("Ranking", [ranking_table(results), Text(basis, small=True)]),
        Section("Zones and congestion", [Selector(["Layout"], views, [manifest["recommended"]])]),
        Section("Who gains", [chain_table(results), SideBySide(_benefit_figures(results))]),
        Section(
            "Other criteria",
            [*effects_tables(results), Details("Every criterion, with its figures", [every])],
        ),
        inputs_section(manifest),
    ]
    return Page("Bidding-zone review", finding(results), blocks)


def _benefit_figures(results: Results) -> list[Block]:
    benefits, currency = results.benefits, results.manifest["currency"]
    size, unit = money_scale(benefits.select(*_PARTS).to_numpy(), currency)
    main = benefits.filter(sensitivity=MAIN)
    parts = {row["layout"]: [row[part] / size for part in _PARTS] for row in main.iter_rows(named=True)}
    plot = plots.bars(list(_PARTS.values()), parts, f"Change ({unit} a year)", stacked=False)
    figures: list[Block] = [Figure("Welfare, against the present zones", plot)]
    names = benefits["sensitivity"].unique(maintain_order=True).to_list()
    if len(names) > 1:
        gains = {
            layout: benefits.filter(layout=layout)["monetised_benefit"] / size for layout in main["layout"]
        }
        plot = plots.bars(names, gains, f"Net benefit ({unit} a year)", stacked=False)
        figures.append(Figure("Sensitivities", plot, "They count only towards stability over time."))
    return figures


def _layout_view(results: Results, grid_map: GridMap, layout: str) -> list[Block]:
    def mean(frame: pl.DataFrame, key: str) -> pl.DataFrame:
        rows = frame.filter(sensitivity=MAIN, layout=layout).drop("sensitivity", "climate_year", "layout")
        return rows.group_by(key, maintain_order=True).mean()

    currency, zones = results.manifest["currency"], mean(results.zones, "zone")
    branches = mean(results.congestion, "branch").filter(
        pl.col("hours_overloaded") + pl.col("hours_limiting_market") > 0
    )
    colour = dict(zip(zones["zone"], cycle(COLOURS)))
    markers = [
        grid_map.marker(bus, colour[zone], f"{bus}, in {zone}", zone)
        for _, bus, zone in results.layouts.filter(layout=layout).rows()
    ]
    overloaded = dict(branches.select("branch", "hours_overloaded").rows())
    note = f"Heavier branches are overloaded for longer after the market has cleared.{grid_map.note}"
    zone_rows = [
        (
            row["zone"],
            *(
                "no price" if row["mean_nodal_price"] is None else price(row[name], currency)
                for name in ("mean_price", "mean_nodal_price")
            ),
            energy(row["net_export_mwh"]),
            *(
                "" if row[name] is None else f"{row[name]:{form}}"
                for name, form in (("price_accuracy", ".2f"), ("hhi", ",.0f"), ("rsi", ".2f"), ("psi", ".0%"))
            ),
        )
        for row in zones.iter_rows(named=True)
    ]
    worst = branches.sort("congestion_index_mw", descending=True, maintain_order=True).head(12)
    branch_rows = [(name, *(f"{figure:,.0f}" for figure in figures)) for name, *figures in worst.rows()]
    zone_headers = "Zone", "Mean price", "Mean nodal price", "Net exports", "Correlation", "HHI", "RSI", "PSI"
    hours = (
        "Hours overloaded",
        "Overload (MWh)",
        "Hours limiting the market",
        "Hours missed",
        "Loop flow (MW)",
    )
    blocks: list[Block] = [
        Figure(f"Zones: {layout}", grid_map.plot(markers, overloaded, "Overloaded"), note),
        Table(zone_headers, zone_rows, title="Zones, over the hours that were run"),
    ]
    return blocks + [Table(("Branch", *hours), branch_rows, title="The most congested branches")] * bool(
        branch_rows
    )
