"""The result tables of `reinforce`."""

from boundary_model.analyses.common.appraisal.outputs import CAPEX, DESCRIPTION, AppraisalResults
from boundary_model.results.schema import SCENARIO, YEAR, ResultTable, boolean, integer, number, text

_OPTION = text("option", "The reinforcement.")
_EARLIEST_YEAR = integer(
    "earliest_year",
    "The first year in which it could be in service. It is no earlier than the first modelled year, or than "
    "that of an option that it requires.",
)


class ReinforceResults(AppraisalResults):
    """The results of `reinforce`: what to build and when, and why."""

    command = "reinforce"

    recommendations = ResultTable(
        "One row for each option. The regrets and the weighted choice are blank unless it is critical.",
        _OPTION,
        text("recommendation", "Proceed, Delay, Hold, Stop or Do not start."),
        boolean("critical", "Whether its best year is its earliest in some scenario."),
        integer("scenarios_built_in", "The number of scenarios whose best path builds it."),
        _EARLIEST_YEAR,
        CAPEX,
        number(
            "worst_regret_proceed",
            "The highest regret of proceeding in any scenario, as a present value.",
            "money",
            "Worst regret: proceed",
        ),
        number(
            "worst_regret_delay",
            "The highest regret of waiting in any scenario, as a present value.",
            "money",
            "Worst regret: wait",
        ),
        text("worst_scenario_proceed", "The scenario that sets `worst_regret_proceed`. Blank if that is 0."),
        text("worst_scenario_delay", "The scenario that sets `worst_regret_delay`. Blank if that is 0."),
        text("weighted_choice", "Proceed or Delay: the one with the lower expected cost under the weights."),
        number(
            "lower_flip_capex",
            "The nearest capex below the given one at which the recommendation changes. Blank if none does.",
            "money",
            "Lower break-even capex",
        ),
        text("lower_flip_to", "The recommendation below that capex.", label="Recommendation below it"),
        number(
            "upper_flip_capex",
            "The nearest capex above the given one at which the recommendation changes. Blank if none does.",
            "money",
            "Upper break-even capex",
        ),
        text("upper_flip_to", "The recommendation above that capex.", label="Recommendation above it"),
        DESCRIPTION,
    )
    regret = ResultTable(
        "One row for each critical option and scenario. Money is in present values.",
        _OPTION,
        SCENARIO,
        number(
            "proceed_cost",
            "The net cost of proceeding, with the best path afterwards, against building nothing.",
            "money",
            "Net cost: proceed",
        ),
        number(
            "delay_cost",
            "The net cost of waiting, with the best path afterwards, against building nothing.",
            "money",
            "Net cost: wait",
        ),
        number(
            "proceed_regret", "What proceeding costs above the better choice.", "money", "Regret: proceed"
        ),
        number("delay_regret", "What waiting costs above the better choice.", "money", "Regret: wait"),
    )
    paths = ResultTable(
        "One row for each scenario and option: the scenario's best path.",
        SCENARIO,
        _OPTION,
        YEAR.but(meaning="Its year of delivery. Blank for never."),
        _EARLIEST_YEAR,
        number("capital", "The present value of its capital, with any delay cost.", "money"),
    )
    path_values = ResultTable(
        "One row for each scenario: what its best path is worth, in present values.",
        SCENARIO,
        number("saving", "The constraint cost that the path avoids.", "money", "Constraint cost saved"),
        number("capital", "The capital of its options, with any delay costs.", "money"),
        number("net_present_value", "The saving less the capital.", "money"),
    )
    path_costs = ResultTable(
        "One row for each scenario and year, from the first modelled year to the last.",
        SCENARIO,
        YEAR.but(meaning="The year."),
        boolean("modelled", "Whether the year was solved. The others are estimated from those that were."),
        number("base_cost", "The constraint cost with no option.", "money/year", "With no option"),
        number("path_cost", "The constraint cost on the best path.", "money/year", "With the best path"),
    )
    savings = ResultTable(
        "One row for each option, scenario and modelled year.",
        _OPTION,
        SCENARIO,
        YEAR,
        number("saving", "The constraint cost that it avoids if it alone is built.", "money/year"),
        boolean("deliverable", "Whether it could be in service by this year."),
    )
