"""No decision rests on an interpolated year. Each MW of relief saves 131.5 a year, as in the worked case."""

import pytest

from tests.support.option_studies import RIVER, SIMPLE, advice, option, reinforce, uplift
from tests.support.studies import limit, plant, write_study

YEARS = list(range(2030, 2036))
LINE = {"options": [option("line", 20_000, 2031)], "option_uplifts": [uplift("line", "B6", 200)]}


def study(folder, limits_mw, wind_mw, years=YEARS, **tables):
    """The flow across B6 is the wind less 200 MW. Both change in the years given."""
    write_study(
        folder,
        years=years,
        plants=[*(plant("hill", "north", "wind", mw, year=year) for year, mw in wind_mw.items()), RIVER],
        limits=[limit(mw, year=year) for year, mw in limits_mw.items()],
        settings=SIMPLE | {"year_step": 5},
        **LINE | tables,
    )
    return folder


def solved_years(results):
    return results.path_costs.filter("modelled")["year"].to_list()


def test_a_saving_that_only_interpolation_shows_is_not_built_for(tmp_path):
    """B6 rises in 2031, so the line saves nothing until the wind grows in 2035."""
    results = reinforce(study(tmp_path, {2030: 600, 2031: 800}, {2030: 1000, 2035: 1200}))
    assert (advice(results), results.paths["year"].item()) == ({"line": "Hold"}, 2035)
    assert results.path_values["net_present_value"].item() == pytest.approx(16_300 * (0.8**5 + 0.8**6))
    assert not results.recommendations["interpolated_years"].item()


@pytest.mark.parametrize(
    ("limits_mw", "wind_mw"),
    [({2030: 800, 2032: 600, 2034: 800}, {2030: 1000}), ({2030: 800}, {2030: 1000, 2032: 1200, 2034: 1000})],
    ids=["the network dips", "the wind peaks"],
)
def test_a_need_between_two_coarse_years_is_found(tmp_path, limits_mw, wind_mw):
    results = reinforce(study(tmp_path, limits_mw, wind_mw))
    assert (advice(results), results.paths["year"].item()) == ({"line": "Hold"}, 2032)
    assert results.path_values["net_present_value"].item() == pytest.approx(16_300 * (0.8**2 + 0.8**3))


def test_years_on_which_nothing_turns_are_not_solved(tmp_path):
    results = reinforce(study(tmp_path, {2030: 600}, {2030: 1000}, options=[option("line", 1e7, 2031)]))
    assert (advice(results), solved_years(results)) == ({"line": "Do not start"}, [2030, 2031, 2035])


def test_where_years_are_left_out_the_recommendations_that_rest_on_them_are_named(tmp_path):
    tables = {
        "options": [option("line", 20_000, 2031), option("late", 1e7, 2035)],
        "option_uplifts": [uplift("line", "B6", 200), uplift("late", "B6", 200)],
    }
    folder = study(tmp_path, {2030: 600, 2031: 800}, {2030: 1000, 2035: 1200}, **tables)
    results = reinforce(folder, years=[2030, 2035])
    assert solved_years(results) == [2030, 2035]
    assert dict(results.recommendations.select("option", "interpolated_years").rows()) == {
        "late": "",
        "line": "2031-2034",
    }
    assert any(
        "for line rests on years that are not modelled: 2031-2034" in line for line in results.warning_lines
    )
