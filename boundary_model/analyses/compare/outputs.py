"""The result tables of `compare`."""

from collections.abc import Iterator

from boundary_model.analyses.common.run_summary import SUMMARY_FIGURES
from boundary_model.results import Results
from boundary_model.results.schema import RUN_COLUMNS, ResultColumn, ResultTable, number, text

# Each figure has a column with each of these suffixes.
SIDES = ("a", "b", "change")

_OF_SUMMARY = {column.name: column for column in SUMMARY_FIGURES}
_COMPARED = (
    "constraint_cost",
    "unallocated_cost",
    "dispatch_cost",
    "consumer_surplus",
    "producer_surplus",
    "congestion_rent",
    "mean_price",
    "bid_mwh",
    "offer_mwh",
    "curtailed_mwh",
    "shed_mwh",
    "spill_mwh",
    "co2_t",
    "losses_mwh",
    "hours",
    "market_curtailed_mwh",
    "renewable_lost_mwh",
    "water_cost",
)
_PAIR = (
    *(column.but(meaning=f"B's {column.heading.lower()}.") for column in RUN_COLUMNS),
    *(
        column.but(name=f"{column.name}_a", meaning=f"A's {column.heading.lower()}.")
        for column in RUN_COLUMNS
    ),
)


def _both_sides(*figures: ResultColumn) -> Iterator[ResultColumn]:
    """The columns for each figure: in A, in B, and the change."""
    for figure in figures:
        meanings = (f"{figure.meaning} This is A's.", "The same in B.", "B less A.")
        for side, meaning in zip(SIDES, meanings, strict=True):
            yield figure.but(name=f"{figure.name}_{side}", meaning=meaning, label=figure.heading)


class CompareResults(Results):
    """The results of `compare`: each figure in A, in B, and B less A, for each pair of runs."""

    command = "compare"

    summary = ResultTable(
        "One row for each pair of runs. A run with several cases counts as their mean.",
        *_PAIR,
        *_both_sides(*(_OF_SUMMARY[name] for name in _COMPARED)),
    )
    boundaries = ResultTable(
        "One row for each pair of runs, boundary and direction. One that a side lacks counts as zero there.",
        *_PAIR,
        text("boundary", "The boundary."),
        text("direction", "`defined` or `reverse`."),
        *_both_sides(
            number("constraint_cost", "Its share of the constraint cost.", "money"),
            number("hours_binding", "The hours in which it binds.", "hours"),
        ),
    )
    technologies = ResultTable(
        "One row for each pair of runs and technology. One that a side lacks counts as zero there.",
        *_PAIR,
        text("technology", "The technology."),
        *_both_sides(
            number("cost", "What the operator paid for its bids and offers.", "money"),
            _OF_SUMMARY["bid_mwh"].but(meaning="Energy moved down."),
            _OF_SUMMARY["offer_mwh"].but(meaning="Energy moved up."),
            number("final_mwh", "Net energy after re-dispatch.", "MWh"),
        ),
    )
    differences = ResultTable(
        "One row for each input that differs.",
        text("kind", "`setting`, `track`, `choice` of cases, `file` or `version`.", label="What differs"),
        text("name", "Which one."),
        text("a", "Its value in A."),
        text("b", "Its value in B."),
    )
