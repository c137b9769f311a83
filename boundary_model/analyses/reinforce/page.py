"""The page of `reinforce`: recommendations first, then the paths, savings and regrets behind them."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from boundary_model.analyses.common.appraisal.page import closing_sections, notices, timeline
from boundary_model.report import (
    Block,
    Details,
    Figure,
    Headline,
    Page,
    Section,
    Selector,
    Table,
    Text,
    plots,
)
from boundary_model.report.style import BLUE, GREY, ORANGE, counted, in_words, money_scale
from boundary_model.results import Results
from boundary_model.results.units import money

_MEANINGS = {
    "Proceed": "critical, and going ahead has the least worst regret",
    "Delay": "critical, but waiting a year has the least worst regret",
    "Hold": "on a best path, but not yet critical",
    "Stop": "under way, but on no best path",
    "Do not start": "on no best path",
}


def page(results: Results) -> Page:
    manifest, currency = results.manifest, results.manifest["currency"]
    order = pl.col("recommendation").replace_strict({name: index for index, name in enumerate(_MEANINGS)})
    advice = results.recommendations.sort(order, "earliest_year", maintain_order=True)
    going = advice.filter(recommendation="Proceed")
    values = sorted(results.path_values["net_present_value"])
    span = " to ".join(dict.fromkeys(money(value, currency) for value in (values[0], values[-1])))
    headline = [
        ("Proceed", f"{going.height} of {advice.height}", "options"),
        ("Their capex", money(sum(going["capex"]), currency), "before interest and discounting"),
        ("Net present value", span, f"of the best path, in {counted(len(values), 'scenario')}"),
    ]
    if going.is_empty():
        finding = "No option needs to proceed this year"
    else:
        named = in_words(going["option"]) if going.height <= 3 else counted(going.height, "option")
        finding = f"Proceed with {named}"
    blocks = [
        Headline(headline),
        notices(manifest, advice),
        _recommendations(advice, manifest),
        _paths(results, advice),
        _savings(results, advice),
        _regret(results, advice),
        _flips(advice, currency),
        *closing_sections(manifest),
    ]
    return Page("Reinforcement", finding, blocks)


def _recommendations(advice: pl.DataFrame, manifest: Mapping[str, Any]) -> Section:
    rows = [
        (
            row["option"],
            row["recommendation"],
            str(row["earliest_year"]),
            money(row["capex"], manifest["currency"]),
            f"{row['scenarios_built_in']} of {len(manifest['scenarios'])}",
        )
        for row in advice.iter_rows(named=True)
    ]
    meanings = " ".join(f"{name}: {meaning}." for name, meaning in _MEANINGS.items())
    blocks: list[Block] = [
        Table(("Option", "Recommendation", "Earliest year", "Capex", "Scenarios that build it"), rows, 2),
        Text(
            f"An option is critical if its best year is its earliest in some scenario. {meanings}", small=True
        ),
    ]
    if described := advice.filter(pl.col("description") != "").select("option", "description").rows():
        blocks.append(Details("What each option is", [Table(("Option", "Description"), described, 2)]))
    return Section("Recommendations", blocks)


def _paths(results: Results, advice: pl.DataFrame) -> Section:
    currency, paths = results.manifest["currency"], results.paths
    years = {
        scenario: dict(paths.filter(scenario=scenario).select("option", "year").rows())
        for scenario in results.manifest["scenarios"]
    }
    earliest = dict(advice.select("option", "earliest_year").rows())
    how = (
        "Every path was compared."
        if results.manifest["search"] == "enumeration"
        else "The paths were found by exchanges, so a better one may exist."
    )
    values = [
        (scenario, *(money(figure, currency) for figure in figures))
        for scenario, *figures in results.path_values.select(
            "scenario", "saving", "capital", "net_present_value"
        ).rows()
    ]
    by_option = [
        (option, *(str(built[option] or "never") for built in years.values())) for option in earliest
    ]
    return Section(
        "The best path in each scenario",
        [
            Figure(
                "When each option is delivered",
                timeline(earliest, years),
                f"A scenario with no marker on a line never builds that option. {how}",
            ),
            Details("The years as a table", [Table(("Option", *years), by_option)]),
            Table(
                ("Scenario", "Constraint cost saved", "Capital", "Net present value"),
                values,
                1,
                "Present values",
            ),
        ],
    )


def _savings(results: Results, advice: pl.DataFrame) -> Section:
    currency, all_costs, all_savings = results.manifest["currency"], results.path_costs, results.savings
    size, unit = money_scale(all_costs["base_cost"], currency)

    def view(scenario: str) -> list[Block]:
        costs, savings = all_costs.filter(scenario=scenario), all_savings.filter(scenario=scenario)
        series = {
            "With no option": costs["base_cost"] / size,
            "With the best path": costs["path_cost"] / size,
        }
        title = f"Constraint cost ({unit} a year)"
        if costs.height > 1:
            plot = plots.lines(costs["year"].to_list(), series, "", title, colours=(GREY, BLUE))
        else:
            plot = plots.bars(costs["year"].to_list(), series, title, colours=(GREY, BLUE), stacked=False)
        between = (
            "" if costs["modelled"].all() else "Years between the modelled ones are estimated from them."
        )
        rows = [
            (
                option,
                *(
                    money(saving, currency) + ("" if deliverable else "*")
                    for saving, deliverable in savings.filter(option=option)
                    .select("saving", "deliverable")
                    .rows()
                ),
            )
            for option in advice["option"]
        ]
        years = map(str, savings["year"].unique(maintain_order=True))
        return [
            Figure("Constraint cost with and without the best path", plot, between),
            Table(("Option", *years), rows, 1, "What each option saves in a year, built alone"),
        ]

    note = (
        "* Before the option's earliest year. Savings do not add up: relieving one "
        "boundary moves the problem to the next, so each combination on a path is solved."
    )
    views = (([scenario], view(scenario)) for scenario in results.manifest["scenarios"])
    return Section("Savings", [Selector(["Scenario"], views), Text(note, small=True)])


def _regret(results: Results, advice: pl.DataFrame) -> Section:
    title, currency = "Proceed now, or wait a year", results.manifest["currency"]
    critical, regret = advice.filter("critical"), results.regret
    if critical.is_empty():
        return Section(title, [Text("No option is critical, so there is no regret to weigh this year.")])

    def worst(row: Mapping[str, Any], choice: str) -> str:
        scenario = row[f"worst_scenario_{choice}"]
        return money(row[f"worst_regret_{choice}"], currency) + (f" in {scenario}" if scenario else "")

    def view(option: str) -> list[Block]:
        rows = regret.filter(option=option)
        size, unit = money_scale(rows.select("proceed_regret", "delay_regret").to_numpy(), currency)
        series = {"Proceed": rows["proceed_regret"] / size, "Wait": rows["delay_regret"] / size}
        plot = plots.bars(
            rows["scenario"].to_list(), series, f"Regret ({unit})", colours=(BLUE, ORANGE), stacked=False
        )
        figures = rows.select("scenario", "proceed_cost", "delay_cost", "proceed_regret", "delay_regret")
        table = Table(
            ("Scenario", "Net cost: proceed", "Net cost: wait", "Regret: proceed", "Regret: wait"),
            [(scenario, *(money(figure, currency) for figure in rest)) for scenario, *rest in figures.rows()],
        )
        return [Figure("Regret by scenario", plot), table]

    summary = Table(
        ("Option", "Least worst regret", "Weighted choice", "Worst regret: proceed", "Worst regret: wait"),
        [
            (
                row["option"],
                row["recommendation"],
                row["weighted_choice"],
                worst(row, "proceed"),
                worst(row, "delay"),
            )
            for row in critical.iter_rows(named=True)
        ],
        5,
    )
    explanation = (
        "A choice's regret is what it costs above the better choice in that scenario, with the best path "
        "afterwards. The scenarios named here decide the recommendation. The weighted choice has the lower "
        "expected cost under the scenario weights. Each option is tested on its own."
    )
    return Section(
        title,
        [
            Text(explanation),
            summary,
            Selector(["Option"], (([option], view(option)) for option in critical["option"])),
            Text("Net cost is against building nothing, so a good path's is negative.", small=True),
        ],
    )


def _flips(advice: pl.DataFrame, currency: str) -> Section:
    def flip(row: Mapping[str, Any], side: str, word: str) -> str:
        capex = row[f"{side}_flip_capex"]
        if capex is None:
            return "no change"
        change = f" ({capex / row['capex'] - 1:+,.0%})" if row["capex"] else ""
        return f"{row[f'{side}_flip_to']} {word} {money(capex, currency)}{change}"

    rows = [
        (
            row["option"],
            row["recommendation"],
            flip(row, "lower", "below"),
            flip(row, "upper", "above"),
            money(row["capex"], currency),
        )
        for row in advice.iter_rows(named=True)
    ]
    return Section(
        "The capex at which each answer flips",
        [
            Table(("Option", "Recommendation", "If it cost less", "If it cost more", "Capex"), rows, 4),
            Text("One option's capex changes at a time.", small=True),
        ],
    )
