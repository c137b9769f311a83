"""An appraisal warns of a case collection that is not a year long, or scales it."""

import pytest

import boundary_model
from tests.support.addition_studies import block, farm, write_blocks, write_sites
from tests.support.commands import command
from tests.support.option_studies import option, uplift
from tests.support.pages import page_text
from tests.support.studies import write_case, write_study


def write_line(folder):
    return write_study(
        folder, options=[option("line", 1e9, 2030)], option_uplifts=[uplift("line", "B6", 200)]
    )


# Each job's study, a figure of its results, and what each hour of a year adds to that figure.
JOBS = {
    "reinforce": (write_line, lambda results: results.savings["saving"][0], 200 * 131.5),
    "site": (
        lambda folder: write_sites(folder, [farm("north", 1)]),
        lambda results: results.site_years["constraint_cost"][0],
        100 * 131.5,
    ),
    "interconnect": (
        lambda folder: write_blocks(folder, [block("cable", 1)]),
        lambda results: results.totals["congestion_rent"][0],
        1.8 * 200 * 30,
    ),
}


def appraise(folder, job, lengths, **settings):
    """The results on flat case collections of these lengths, and the hours that they count in a year."""
    write, figure, per_hour = JOBS[job]
    write(folder)
    cases = [f"h{hours}" for hours in lengths]
    for name, hours in zip(cases, lengths, strict=True):
        write_case(folder / "case_collections" / name, {"flat": [1] * hours})
    settings |= {"block_hours": 24}
    results = getattr(boundary_model, job)(
        folder, scenarios="base", cases=cases, settings=settings, workers=1
    )
    return results, figure(results) / per_hour


@pytest.mark.parametrize("job", JOBS)
def test_a_week_is_not_scaled_unless_asked_and_comes_with_a_warning(tmp_path, job):
    results, hours = appraise(tmp_path, job, [168])
    assert hours == pytest.approx(168)
    warning = "Case collection h168 has 168 hours, but is counted as a whole year"
    assert results.warnings["message"].to_list() == results.manifest["warnings"]
    assert warning in results.warnings["message"][0]
    assert warning in page_text(results.folder)


@pytest.mark.parametrize("job", JOBS)
def test_each_collection_is_scaled_by_its_own_length(tmp_path, job):
    results, hours = appraise(tmp_path, job, [24, 168], scale_to_year=True)
    assert hours == pytest.approx(8760)
    assert not results.warnings["message"].str.contains("Case collection").any()
    assert "h168 has 168 hours, and is scaled to a year by 8,760 / 168" in page_text(results.folder)


@pytest.mark.parametrize(
    ("length", "scale", "counted", "warnings"),
    [(8784, True, 8784, 0), (8784, False, 8784, 0), (17_520, False, 17_520, 1), (17_520, True, 8760, 0)],
)
def test_a_leap_year_is_a_whole_year_and_two_years_are_not(tmp_path, length, scale, counted, warnings):
    results, hours = appraise(tmp_path, "reinforce", [length], scale_to_year=scale)
    assert hours == pytest.approx(counted)
    assert results.warnings.height == warnings


def test_the_terminal_warns(tmp_path):
    printed = command("reinforce", write_line(tmp_path / "study"), "--workers", 1, cwd=tmp_path).stdout
    assert "Warning: Case collection sample has 1 hour, but is counted as a whole year" in printed
