"""The page of `derate`. The terminal shows its tables too."""

from collections.abc import Callable, Iterator
from typing import Any

import polars as pl

from boundary_model.analyses.common.appraisal.page import appraisal_printout
from boundary_model.analyses.derate.outputs import DerateResults
from boundary_model.report import plots
from boundary_model.report.blocks import (
    Block,
    Details,
    Figure,
    Page,
    Plot,
    Section,
    Selector,
    SideBySide,
    Table,
    Text,
)
from boundary_model.report.provenance import setting_text
from boundary_model.report.style import COLOURS, GREY, literal, span
from boundary_model.report.tabulate import Shown, cell_text, heading, tabulate
from boundary_model.results.schema import ResultTable

_NONE = "n/a"
_FACTORS = (
    "A stress hour is one in which the home market, with its own plant and storage, is short before imports. "
    "A link's de-rating factor is the mean power that it can deliver in those hours, over its import "
    "capacity. Each ± is one standard error."
)
_FLOWS = (
    "What each link could bring in, at each level of the home market's available plant less its demand. "
    "It is negative where the link is helping a neighbour that is short. Prices play no part."
)


def page(results: DerateResults) -> Page:
    """The factors, their ranges, security of supply and the links' flows."""
    runs = results.adequacy.select("scenario", "year").to_dicts()
    known = results.derating.drop_nulls("derated_mw")
    totals = known.group_by("scenario", "year").agg(pl.sum("derated_mw", "import_mw"))
    share = _span(100 * totals["derated_mw"] / totals["import_mw"], ".0f", "%")
    headline = [
        ("De-rated imports", _span(totals["derated_mw"], ",.0f", " MW"), f"{share} of capacity"),
        ("Loss of load expectation", _span(results.adequacy["lole_hours"], ",.1f", " h"), "after imports"),
        ("Shift in demand", _span(results.adequacy["demand_shift_mw"], ",.0f", " MW"), "in every hour"),
    ]
    factors = Selector(["Scenario", "Year"], ((list(run.values()), _factors(results, run)) for run in runs))
    risks = Selector(["Scenario", "Year"], ((list(run.values()), _risks(results, run)) for run in runs))
    settings = [(name, setting_text(value)) for name, value in results.manifest["adequacy"].items()]
    blocks: list[Block] = [
        Section("De-rating factors", [Text(_FACTORS), factors]),
        *_ranges(results),
        Section("Security of supply", [risk_table(results.adequacy), risks]),
        *_flows(results.flows),
        Section("Monte Carlo settings", [Table(("Setting", "Value"), settings, 2)]),
    ]
    if totals.is_empty():
        finding = "No de-rating factor can be given"
    elif results.derating["enough_stress"].all():
        bound = "At most " if "fixed_price" in results.derating["market_model"] else ""
        finding = f"{bound}{share} of import capacity can be counted on when the home market is short"
    else:
        finding = "There are too few stress hours for confident de-rating factors"
    return Page("Interconnector de-rating", finding, blocks, headline)


def printout(results: DerateResults) -> list[str | Table]:
    """The risks, then the factors if there is only one run, and their ranges if there is more than one."""
    tables = [risk_table(results.adequacy)]
    if results.adequacy.height == 1:
        tables.append(factor_table(results.derating, results.firm_capacity))
    if results.sensitivity_adequacy.height > 1:
        tables.append(range_table(results.ranges))
    return appraisal_printout(results, *tables)


def _span(values: pl.Series, form: str, unit: str) -> str:
    """The lowest and highest value, as in "3.0 to 3.2 h", or one figure if they read the same."""
    return span(values, lambda value: format(value, form)) + unit if len(values) else _NONE


def _with_error(schema: ResultTable, name: str, error: str) -> tuple[str, Callable[[dict[str, Any]], str]]:
    """A column to show, whose cells are a figure ± its standard error."""
    column = schema.columns[name]

    def cell(row: dict[str, Any]) -> str:
        if row[name] is None:
            return _NONE
        rough = " (rough)" if name == "derating_factor" and not row["enough_stress"] else ""
        return f"{cell_text(column, row[name])} ± {cell_text(column, row[error])}{rough}"

    return heading(column), cell


def _market(row: dict[str, Any]) -> str:
    return (row["market"] or "") + " (fixed price)" * (row["market_model"] == "fixed_price")


_FACTOR = _with_error(DerateResults.derating, "derating_factor", "standard_error")


def risk_table(adequacy: pl.DataFrame, keys: tuple[str, ...] = ("scenario", "year")) -> Table:
    """The shift in demand and the risks, for rows of `adequacy` or `sensitivity_adequacy`."""
    schema = DerateResults.sensitivity_adequacy
    figures: list[Shown] = [
        ("Shift (MW)", lambda row: f"{row['demand_shift_mw']:+,.0f}"),
        _with_error(schema, "lole_hours", "lole_standard_error"),
        _with_error(schema, "eens_mwh", "eens_standard_error"),
        _with_error(schema, "stress_hours", "stress_hours_standard_error"),
    ]
    return tabulate(schema, adequacy, [*keys, *figures])


def factor_table(links: pl.DataFrame, firm: pl.DataFrame) -> Table:
    """The links of one scenario and year, and then whatever else has a firm capacity."""
    schema = DerateResults.firm_capacity
    links = links.rename({"interconnector": "resource", "import_mw": "capacity_mw"})
    links = links.with_columns(kind=pl.lit("interconnector"))
    rows = links.join(
        firm, ["resource", "kind", "capacity_mw"], "full", coalesce=True, maintain_order="left_right"
    )
    columns: list[Shown] = ["resource", ("Market", _market), "capacity_mw", _FACTOR]
    if firm.height:
        columns.append(_with_error(schema, "firm_mw", "standard_error_mw"))
    return tabulate(schema, rows, columns, text_columns=2)


def range_table(ranges: pl.DataFrame) -> Table:
    """Each link's lowest and highest factor."""
    lowest_in: Shown = ("Lowest in", "{lowest_scenario}, {lowest_sensitivity}".format_map)
    columns = ["interconnector", "market", "year", lowest_in, "lowest_factor", "highest_factor"]
    return tabulate(DerateResults.ranges, ranges, columns, text_columns=4)


def _factors(results: DerateResults, run: dict[str, Any]) -> list[Block]:
    """The factors and firm capacities of one scenario and year."""
    links = results.derating.filter(**run)
    firm = results.firm_capacity.filter(**run)
    figures: list[Block] = []
    if (known := links.drop_nulls("derating_factor")).height:
        plot = _percent_bars(
            known["interconnector"], known["derating_factor"], known["standard_error"], "import capacity"
        )
        figures.append(Figure("De-rating factor", plot))
    if (known := firm.drop_nulls("firm_mw")).height:
        errors = known["standard_error_mw"] / known["capacity_mw"]
        note = "The capacity that never fails and that would, in its place, leave as much energy unserved."
        plot = _percent_bars(known["resource"], known["firm_share"], errors, "capacity")
        figures.append(Figure("Equivalent firm capacity", plot, note))
    columns: list[Shown] = [("Market", _market), "import_mw", _FACTOR]
    markets = results.market_derating.filter(**run)
    tables = (
        factor_table(links, firm),
        tabulate(DerateResults.market_derating, markets, columns, title="By market"),
    )
    return [*([SideBySide(figures)] if figures else []), *(table for table in tables if table.rows)]


def _percent_bars(names: pl.Series, shares: pl.Series, errors: pl.Series, of: str) -> Plot:
    return plots.bars(names, {"Share": shares * 100}, f"% of {of}", errors={"Share": errors * 100})


def _risks(results: DerateResults, run: dict[str, Any]) -> list[Block]:
    """The risk of one scenario and year, under each sensitivity and in each weather year."""
    tried = results.sensitivity_adequacy.filter(**run)
    blocks: list[Block] = [risk_table(tried, ("sensitivity",))] if tried.height > 1 else []
    if (weather := results.weather_years.filter(**run)).height > 1:
        plot = plots.bars(weather["case"], {"LOLE": weather["lole_hours"]}, "Hours", upright=True)
        blocks.append(Figure("Loss of load expectation in each weather year", plot))
    return blocks


def _ranges(results: DerateResults) -> list[Block]:
    """The section on scenarios and sensitivities, if there is more than one to compare."""
    factors = results.sensitivity_derating.drop_nulls("derating_factor")
    if results.sensitivity_adequacy.height == 1 or factors.is_empty():
        return []

    def view(year: int) -> list[Block]:
        return [_range_figure(factors.filter(year=year)), range_table(results.ranges.filter(year=year))]

    blocks: list[Block] = [
        Selector(["Year"], (([year], view(year)) for year in sorted(set(factors["year"]))))
    ]
    if described := list(results.manifest["sensitivities"].items()):
        table = Table(("Sensitivity", "Description"), described, 2)
        blocks.append(Details("What each sensitivity is", [table]))
    return [Section("Across scenarios and sensitivities", blocks)]


def _range_figure(factors: pl.DataFrame) -> Figure:
    """A line for each link, with a marker for its factor in each scenario and sensitivity."""
    data = []
    for index, ((sensitivity,), rows) in enumerate(factors.group_by("sensitivity", maintain_order=True)):
        marker = {"color": COLOURS[index % len(COLOURS)], "size": 10, "opacity": 0.75, "symbol": index}
        percent = (100 * rows["derating_factor"]).round(2)
        trace = plots.points(sensitivity, percent, map(literal, rows["interconnector"]), **marker)
        data.append(trace | {"text": list(map(literal, rows["scenario"])), "hovertemplate": "%{text}: %{x}%"})
    layout = {
        "height": 120 + 26 * factors["interconnector"].n_unique(),
        "showlegend": True,
        "xaxis": plots.axis("De-rating factor (%)", range=[-2, 102]),
        "yaxis": {"type": "category", "autorange": "reversed", "dtick": 1},
    }
    return Figure("Factor in each scenario and sensitivity", {"data": data, "layout": layout})


def _flows(flows: pl.DataFrame) -> list[Block]:
    """The section on flows by margin, if there is a link."""
    if flows.is_empty():
        return []
    groups = flows.group_by("scenario", "year", "interconnector", maintain_order=True)
    views = ((list(key), _flow_view(rows)) for key, rows in groups)
    return [Section("Flows by margin", [Text(_FLOWS), Selector(["Scenario", "Year", "Link"], views)])]


def _flow_view(rows: pl.DataFrame) -> Iterator[Figure]:
    """The mean and percentiles of one link's flow, by band of margin."""
    bands = [
        f"below {top:,.0f}" if bottom is None else f"{bottom:,.0f}" + " and up" * (top is None)
        for bottom, top in zip(rows["margin_from_mw"], rows["margin_to_mw"], strict=True)
    ]
    names = ("mean_mw", "p50_mw", "p5_mw", "p25_mw", "p75_mw", "p95_mw")
    series = {DerateResults.flows.columns[name].heading: rows[name] for name in names}
    colours = (*COLOURS[:2], GREY, GREY, GREY, GREY)
    dashes = ("solid", "solid", "dot", "dash", "dash", "dot")
    plot = plots.lines(bands, series, "Margin, from (MW)", "Import (MW)", colours=colours, dashes=dashes)
    yield Figure("Distribution of the link's flow", plot)
