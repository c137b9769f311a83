"""A line of 200 MW with a life of two years pays while half its capex is below its yearly saving."""

import pytest

from tests.support.option_studies import SIMPLE, option, reinforce, uplift
from tests.support.pages import page_text
from tests.support.studies import plant, write_case, write_study


def one_line(folder, capex):
    """B6 is 200 MW over in `sample`, which costs 26,300, and 50 MW over in `calm`, which costs 6,575."""
    plants = [plant("hill", "north", "wind", 1000, profile="wind"), plant("river", "south", "gas", 2000)]
    tables = {"options": [option("line", capex, 2030)], "option_uplifts": [uplift("line", "B6", 200)]}
    write_study(folder, {"wind": [1]}, SIMPLE, plants=plants, **tables)
    write_case(folder / "case_collections/calm", {"wind": [0.85]})
    return folder


@pytest.mark.parametrize(
    ("capex", "lower", "given", "higher"),
    [
        (43_000, "Proceed", "Proceed", "Proceed"),
        (44_000, "Proceed", "Proceed", "Do not start"),
        (65_000, "Proceed", "Do not start", "Do not start"),
        (66_000, "Do not start", "Do not start", "Do not start"),
    ],
)
def test_capex_a_fifth_either_side_of_the_break_even_of_52_600(tmp_path, capex, lower, given, higher):
    results = reinforce(one_line(tmp_path, capex))
    assert results.robustness.drop("option").rows() == [
        (0.8, None, lower, lower == given),
        (1.2, None, higher, higher == given),
    ]
    held = results.recommendations.select("recommendation", "holds_at_other_capex", "holds_in_every_case")
    assert held.row(0) == (given, lower == higher, None)
    assert "Only one case collection was run (sample)" in page_text(results.folder)


@pytest.mark.parametrize(
    ("capex", "mean", "sample", "calm"),
    [
        (13_000, "Proceed", "Proceed", "Proceed"),
        (14_000, "Proceed", "Proceed", "Do not start"),
        (40_000, "Do not start", "Proceed", "Do not start"),
    ],
)
def test_each_case_collection(tmp_path, capex, mean, sample, calm):
    results = reinforce(one_line(tmp_path, capex), cases=["sample", "calm"])
    by_case = dict(results.robustness.drop_nulls("case").select("case", "recommendation").rows())
    assert by_case == {"sample": sample, "calm": calm}
    assert results.recommendations.select("recommendation", "holds_in_every_case").row(0) == (
        mean,
        sample == calm,
    )
    said = "Every recommendation holds in each of the 2 case collections" in page_text(results.folder)
    assert said == (sample == calm)
