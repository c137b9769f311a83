"""The page of `derate`. The terminal shows its tables too."""

from typing import Any

import polars as pl

from boundary_model.analyses.common.appraisal.page import notices
from boundary_model.report import plots
from boundary_model.report.blocks import (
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
)
from boundary_model.report.provenance import inputs_section, setting_text
from boundary_model.report.style import COLOURS, GREY, literal
from boundary_model.results import Results

_NONE = "n/a"


def page(results: Results) -> Page:
    manifest, adequacy = results.manifest, results.adequacy
    runs = adequacy.select("scenario", "year").rows()
    totals = [
        (sum(links["derated_mw"]), sum(links["import_mw"]))
        for links in results.derating.drop_nulls("derated_mw").partition_by("scenario", "year")
    ]
    share = _span([100 * derated / capacity for derated, capacity in totals], ".0f", "%")
    explanation = (
        "A stress hour is one in which the home market, with its own plant and storage, is "
        "short before imports. "
        "A link's de-rating factor is the mean power that it can deliver in those hours, "
        "over its import capacity. "
        "Each ± is one standard error."
    )
    settings = [(name, setting_text(value)) for name, value in manifest["adequacy"].items()]
    blocks: list[Block] = [
        Headline(
            [
                (
                    "De-rated imports",
                    _span([derated for derated, _ in totals], ",.0f", " MW"),
                    f"{share} of capacity",
                ),
                (
                    "Loss of load expectation",
                    _span(list(adequacy["lole_hours"]), ",.1f", " h"),
                    "after imports",
                ),
                ("Shift in demand", _span(list(adequacy["demand_shift_mw"]), ",.0f", " MW"), "in every hour"),
            ]
        ),
        notices(manifest),
        Section(
            "De-rating factors",
            [
                Text(explanation),
                Selector(["Scenario", "Year"], ((run, _factors(results, *run)) for run in runs)),
            ],
        ),
        *_ranges(results),
        Section(
            "Security of supply",
            [
                risk_table(adequacy),
                Selector(["Scenario", "Year"], ((run, _risks(results, *run)) for run in runs)),
            ],
        ),
        *_flows(results.flows),
        Section("Monte Carlo settings", [Table(("Setting", "Value"), settings, 2)]),
        inputs_section(manifest),
    ]
    if not totals:
        finding = "No de-rating factor can be given"
    elif results.derating["enough_stress"].all():
        bound = "At most " if "fixed_price" in results.derating["market_model"] else ""
        finding = f"{bound}{share} of import capacity can be counted on when the home market is short"
    else:
        finding = "There are too few stress hours for confident de-rating factors"
    return Page("Interconnector de-rating", finding, blocks)


def _span(values: list[float], form: str, unit: str) -> str:
    if not values:
        return _NONE
    return " to ".join(dict.fromkeys(format(value, form) for value in (min(values), max(values)))) + unit


def _with_error(value: float | None, error: float | None, form: str) -> str:
    return _NONE if value is None else f"{value:{form}} ± {error:{form}}"


def _factor(row: dict[str, Any]) -> str:
    rough = row["derating_factor"] is not None and not row["enough_stress"]
    return _with_error(row["derating_factor"], row["standard_error"], ".1%") + " (rough)" * rough


def risk_table(adequacy: pl.DataFrame, names: tuple[str, ...] = ("scenario", "year")) -> Table:
    rows = [
        (
            *(str(row[name]) for name in names),
            f"{row['demand_shift_mw']:+,.0f}",
            _with_error(row["lole_hours"], row["lole_standard_error"], ",.2f"),
            _with_error(row["eens_mwh"], row["eens_standard_error"], ",.0f"),
            _with_error(row["stress_hours"], row["stress_hours_standard_error"], ",.1f"),
        )
        for row in adequacy.iter_rows(named=True)
    ]
    headers = (*map(str.capitalize, names), "Shift (MW)", "LOLE (h)", "Unserved (MWh)", "Stress hours")
    return Table(headers, rows, len(names))


def factor_table(links: pl.DataFrame, firm: pl.DataFrame) -> Table:
    """One scenario and year: each link, then whatever else has a firm capacity."""
    firm_mw = {
        (row["kind"], row["resource"]): _with_error(row["firm_mw"], row["standard_error_mw"], ",.0f")
        for row in firm.iter_rows(named=True)
    }
    rows = [
        (
            row["interconnector"],
            _market(row),
            f"{row['import_mw']:,.0f}",
            _factor(row),
            firm_mw.get(("interconnector", row["interconnector"]), ""),
        )
        for row in links.iter_rows(named=True)
    ]
    rows += [
        (name, "", f"{capacity_mw:,.0f}", "", firm_mw[kind, name])
        for name, kind, capacity_mw in firm.select("resource", "kind", "capacity_mw").rows()
        if kind != "interconnector"
    ]
    return Table(("Resource", "Market", "MW", "De-rating factor", "Firm MW"), rows, 2)


def _market(row: dict[str, Any]) -> str:
    return str(row["market"]) + " (fixed price)" * (row["market_model"] == "fixed_price")


def range_table(ranges: pl.DataFrame) -> Table:
    rows = [
        (
            row["interconnector"],
            row["market"],
            str(row["year"]),
            f"{row['lowest_scenario']}, {row['lowest_sensitivity']}",
            f"{row['lowest_factor']:.1%}",
            f"{row['highest_factor']:.1%}",
        )
        for row in ranges.iter_rows(named=True)
    ]
    return Table(("Link", "Market", "Year", "Lowest in", "Lowest factor", "Highest factor"), rows, 4)


def _factors(results: Results, scenario: str, year: int) -> list[Block]:
    links, markets, firm = (
        frame.filter(scenario=scenario, year=year)
        for frame in (results.derating, results.market_derating, results.firm_capacity)
    )
    figures: list[Block] = []
    if (known := links.drop_nulls("derating_factor")).height:
        plot = plots.bars(
            list(known["interconnector"]),
            {"Factor": known["derating_factor"] * 100},
            "% of import capacity",
            errors={"Factor": known["standard_error"] * 100},
        )
        figures.append(Figure("De-rating factor", plot))
    if (known := firm.drop_nulls("firm_mw")).height:
        plot = plots.bars(
            list(known["resource"]),
            {"Firm": known["firm_share"] * 100},
            "% of capacity",
            errors={"Firm": known["standard_error_mw"] / known["capacity_mw"] * 100},
        )
        note = "The capacity that never fails and that would, in its place, leave as much energy unserved."
        figures.append(Figure("Equivalent firm capacity", plot, note))
    by_market = [
        (_market(row), f"{row['import_mw']:,.0f}", _factor(row)) for row in markets.iter_rows(named=True)
    ]
    tables = factor_table(links, firm), Table(("Market", "MW", "De-rating factor"), by_market, 1, "By market")
    return [*([SideBySide(figures)] if figures else []), *(table for table in tables if table.rows)]


def _risks(results: Results, scenario: str, year: int) -> list[Block]:
    tried, weather = (
        frame.filter(scenario=scenario, year=year)
        for frame in (results.sensitivity_adequacy, results.weather_years)
    )
    blocks: list[Block] = [risk_table(tried, ("sensitivity",))] if tried.height > 1 else []
    if weather.height > 1:
        plot = plots.bars(list(weather["case"]), {"LOLE": weather["lole_hours"]}, "Hours", upright=True)
        blocks.append(Figure("Loss of load expectation in each weather year", plot))
    return blocks


def _ranges(results: Results) -> list[Block]:
    factors = results.sensitivity_derating.drop_nulls("derating_factor")
    if results.sensitivity_adequacy.height == 1 or factors.is_empty():
        return []

    def view(year: int) -> list[Block]:
        return [_range_figure(factors.filter(year=year)), range_table(results.ranges.filter(year=year))]

    views = (([year], view(year)) for year in sorted(set(factors["year"])))
    blocks: list[Block] = [Selector(["Year"], views)]
    if described := list(results.manifest["sensitivities"].items()):
        blocks.append(
            Details("What each sensitivity is", [Table(("Sensitivity", "Description"), described, 2)])
        )
    return [Section("Across scenarios and sensitivities", blocks)]


def _range_figure(factors: pl.DataFrame) -> Figure:
    names = list(dict.fromkeys(factors["interconnector"]))
    data = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": literal(sensitivity),
            "x": [round(100 * factor, 2) for factor in rows["derating_factor"]],
            "y": [literal(name) for name in rows["interconnector"]],
            "text": [literal(name) for name in rows["scenario"]],
            "marker": {"color": COLOURS[index % len(COLOURS)], "size": 10, "opacity": 0.75, "symbol": index},
            "hovertemplate": "%{text}: %{x}%",
        }
        for index, ((sensitivity,), rows) in enumerate(factors.group_by("sensitivity", maintain_order=True))
    ]
    layout = {
        "height": 120 + 26 * len(names),
        "showlegend": True,
        "xaxis": plots.axis("De-rating factor (%)", range=[-2, 102]),
        "yaxis": {"type": "category", "autorange": "reversed", "dtick": 1},
    }
    return Figure("A point for each scenario and sensitivity", {"data": data, "layout": layout})


def _flows(flows: pl.DataFrame) -> list[Block]:
    if flows.is_empty():
        return []
    explanation = (
        "What each link could bring in, at each level of the home market's available plant less its demand. "
        "It is negative where the link is helping a neighbour that is short. Prices play no part."
    )
    groups = flows.group_by("scenario", "year", "interconnector", maintain_order=True)
    views = ((list(key), [_flow_figure(rows)]) for key, rows in groups)
    return [Section("Flows by margin", [Text(explanation), Selector(["Scenario", "Year", "Link"], views)])]


def _flow_figure(rows: pl.DataFrame) -> Figure:
    bands = [
        f"below {top:,.0f}" if bottom is None else f"{bottom:,.0f}" + " and up" * (top is None)
        for bottom, top in rows.select("margin_from_mw", "margin_to_mw").rows()
    ]
    series = {"Mean": rows["mean_mw"], "Median": rows["p50_mw"]}
    series |= {f"{p}th percentile": rows[f"p{p}_mw"] for p in (5, 25, 75, 95)}
    plot = plots.lines(
        bands,
        series,
        "Margin, from (MW)",
        "Import (MW)",
        colours=(COLOURS[0], COLOURS[1], GREY, GREY, GREY, GREY),
        dashes=("solid", "solid", "dot", "dash", "dash", "dot"),
    )
    return Figure("Distribution of the link's flow", plot)
