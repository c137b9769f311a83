"""The page of `reinforce`: recommendations first, then the paths, savings and regrets behind them."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import polars as pl

from boundary_model.analyses.common.appraisal.page import appraisal_page, appraisal_printout, descriptions
from boundary_model.analyses.reinforce.outputs import ReinforceResults
from boundary_model.analyses.reinforce.timeline import timeline
from boundary_model.report import plots
from boundary_model.report.blocks import Block, Details, Figure, Page, Section, Selector, Table, Text
from boundary_model.report.style import BLUE, GREY, counted, in_money, in_words, money_scale, span
from boundary_model.report.tabulate import Shown, tabulate
from boundary_model.results.units import money

_MEANINGS = {
    "Proceed": "critical, and going ahead has the least worst regret",
    "Delay": "critical, but waiting a year has the least worst regret",
    "Hold": "on a best path, but not yet critical",
    "Stop": "under way, but on no best path",
    "Do not start": "on no best path",
}


def page(results: ReinforceResults) -> Page:
    """The whole page. Options are listed with the most pressing first."""
    order = pl.col("recommendation").replace_strict({name: index for index, name in enumerate(_MEANINGS)})
    options = results.recommendations.sort(order, "earliest_year", maintain_order=True)
    going = options.filter(recommendation="Proceed")
    values = results.path_values["net_present_value"]
    amount = partial(money, currency=results.currency)
    headline = [
        ("Proceed", f"{going.height} of {options.height}", "options"),
        ("Their capex", amount(sum(going["capex"])), "before interest and discounting"),
        (
            "Net present value",
            span(values, amount),
            f"of the best path, in {counted(len(values), 'scenario')}",
        ),
    ]
    if going.is_empty():
        finding = "No option needs to proceed this year"
    else:
        named = in_words(going["option"]) if going.height <= 3 else counted(going.height, "option")
        finding = f"Proceed with {named}"
    blocks = [
        _recommendations_section(results, options),
        _paths_section(results, options),
        _savings_section(results, options),
        _regret_section(results, options.filter("critical")),
        _break_even_section(results, options),
    ]
    return appraisal_page(results, "Reinforcement", finding, blocks, headline)


def printout(results: ReinforceResults) -> list[str | Table]:
    """Each option's recommendation, best years and worst regrets, and then each best path's value."""
    years = _best_years(results).values()
    best_years = ("Best years", lambda row: " ".join(str(built[row["option"]] or "never") for built in years))
    columns = (best_years, "worst_regret_proceed", "worst_regret_delay")
    options = _options_table(results, results.recommendations, columns, text_columns=3)
    order = f"Best years are for: {', '.join(results.manifest['scenarios'])}"
    return appraisal_printout(results, order, options, path_value_table(results))


def path_value_table(results: ReinforceResults) -> Table:
    """What each scenario's best path saves and costs."""
    title = "The best path, in present values"
    return tabulate(ReinforceResults.path_values, results.path_values, (), results.currency, title=title)


def regret_table(results: ReinforceResults, option: str) -> Table:
    """The regret table of one option: the net cost and regret of each choice in each scenario."""
    rows = results.regret.filter(option=option).drop("option")
    return tabulate(ReinforceResults.regret, rows, (), results.currency)


def worst_regret_table(results: ReinforceResults, critical: pl.DataFrame) -> Table:
    """The worst regret of each choice for each critical option, and the scenario that sets it."""

    def worst(choice: str, row: Mapping[str, Any]) -> str:
        scenario = row[f"worst_scenario_{choice}"]
        return money(row[f"worst_regret_{choice}"], results.currency) + (
            f" in {scenario}" if scenario else ""
        )

    columns: list[Shown] = [
        "option",
        ("Least worst regret", "recommendation"),
        "weighted_choice",
        ("Worst regret: proceed", partial(worst, "proceed")),
        ("Worst regret: wait", partial(worst, "delay")),
    ]
    return tabulate(ReinforceResults.recommendations, critical, columns, text_columns=5)


def _options_table(
    results: ReinforceResults, options: pl.DataFrame, columns: Sequence[Shown], text_columns: int
) -> Table:
    """Each option and its recommendation, and then these columns."""
    shown = ["option", "recommendation", *columns]
    return tabulate(
        ReinforceResults.recommendations, options, shown, results.currency, text_columns=text_columns
    )


def _best_years(results: ReinforceResults) -> dict[str, dict[str, int | None]]:
    """Each scenario's year of delivery for each option."""
    return {
        scenario: dict(zip(rows["option"], rows["year"], strict=True))
        for (scenario,), rows in results.paths.group_by("scenario", maintain_order=True)
    }


def _recommendations_section(results: ReinforceResults, options: pl.DataFrame) -> Section:
    """The table of options and their recommendations, and what each word means."""
    count = len(results.manifest["scenarios"])
    built_in = ("Scenarios that build it", lambda row: f"{row['scenarios_built_in']} of {count}")
    meanings = " ".join(f"{name}: {meaning}." for name, meaning in _MEANINGS.items())
    blocks = [
        _options_table(results, options, ["earliest_year", "capex", built_in], text_columns=2),
        Text(
            f"An option is critical if its best year is its earliest in some scenario. {meanings}", small=True
        ),
        *descriptions("option", ReinforceResults.recommendations, options.select("option", "description")),
    ]
    return Section("Recommendations", blocks)


def _paths_section(results: ReinforceResults, options: pl.DataFrame) -> Section:
    """The year of each option in each scenario's best path, and what that path is worth."""
    years = _best_years(results)
    earliest = dict(zip(options["option"], options["earliest_year"], strict=True))
    how = (
        "Every path was compared."
        if results.manifest["search"] == "enumeration"
        else "The paths were found by exchanges, so a better one may exist."
    )
    note = f"A scenario with no marker on a line never builds that option. {how}"
    rows = [(option, *(str(built[option] or "never") for built in years.values())) for option in earliest]
    blocks: list[Block] = [
        Figure("When each option is delivered", timeline(earliest, years), note),
        Details("The years as a table", [Table(("Option", *years), rows)]),
        path_value_table(results),
    ]
    return Section("The best path in each scenario", blocks)


def _savings_section(results: ReinforceResults, options: pl.DataFrame) -> Section:
    """For each scenario, the constraint cost on its best path and what each option saves alone."""
    size, unit = money_scale(results.path_costs["base_cost"], results.currency)

    def view(scenario: str) -> list[Block]:
        costs = results.path_costs.filter(scenario=scenario)
        series = {
            "With no option": costs["base_cost"] / size,
            "With the best path": costs["path_cost"] / size,
        }
        title = f"Constraint cost ({unit} a year)"
        if costs.height > 1:
            plot = plots.lines(costs["year"], series, "", title, colours=(GREY, BLUE))
        else:
            plot = plots.bars(costs["year"], series, title, colours=(GREY, BLUE), stacked=False)
        note = "" if costs["modelled"].all() else "Years between the modelled ones are estimated from them."

        savings = results.savings.filter(scenario=scenario)
        rows = {option: [option] for option in options["option"]}
        for row in savings.iter_rows(named=True):
            rows[row["option"]].append(
                money(row["saving"], results.currency) + "*" * (not row["deliverable"])
            )
        years = map(str, savings["year"].unique(maintain_order=True))
        return [
            Figure("Constraint cost with and without the best path", plot, note),
            Table(
                ("Option", *years), list(rows.values()), 1, "What each option saves in a year, built alone"
            ),
        ]

    footnote = (
        "* Before the option's earliest year. Savings do not add up: relieving one "
        "boundary moves the problem to the next, so each combination on a path is solved."
    )
    views = (([scenario], view(scenario)) for scenario in results.manifest["scenarios"])
    return Section("Savings", [Selector(["Scenario"], views), Text(footnote, small=True)])


def _regret_section(results: ReinforceResults, critical: pl.DataFrame) -> Section:
    """The regrets of proceeding and of waiting, for each critical option."""
    title = "Proceed now, or wait a year"
    if critical.is_empty():
        return Section(title, [Text("No option is critical, so there is no regret to weigh this year.")])

    def view(option: str) -> list[Block]:
        rows = results.regret.filter(option=option)
        series = {"Proceed": rows["proceed_regret"], "Wait": rows["delay_regret"]}
        scale = in_money(results.currency)
        plot = plots.bars(rows["scenario"], series, "Regret ({unit})", scale=scale, stacked=False)
        return [Figure("Regret by scenario", plot), regret_table(results, option)]

    explanation = (
        "A choice's regret is what it costs above the better choice in that scenario, with the best path "
        "afterwards. The scenarios named here decide the recommendation. The weighted choice has the lower "
        "expected cost under the scenario weights. Each option is tested on its own."
    )
    blocks: list[Block] = [
        Text(explanation),
        worst_regret_table(results, critical),
        Selector(["Option"], (([option], view(option)) for option in critical["option"])),
        Text("Net cost is against building nothing, so a good path's is negative.", small=True),
    ]
    return Section(title, blocks)


def _break_even_section(results: ReinforceResults, options: pl.DataFrame) -> Section:
    """The capex at which each option's recommendation would change."""

    def break_even(side: str, word: str, row: Mapping[str, Any]) -> str:
        capex = row[f"{side}_flip_capex"]
        if capex is None:
            return "no change"
        change = f" ({capex / row['capex'] - 1:+,.0%})" if row["capex"] else ""
        return f"{row[f'{side}_flip_to']} {word} {money(capex, results.currency)}{change}"

    less = ("If it cost less", partial(break_even, "lower", "below"))
    more = ("If it cost more", partial(break_even, "upper", "above"))
    table = _options_table(results, options, [less, more, "capex"], text_columns=4)
    note = "The nearest capex at which the recommendation changes. One option's capex changes at a time."
    return Section("Break-even capex", [table, Text(note, small=True)])
