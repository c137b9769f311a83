"""The manual's worked case, and its variations. Each MW of relief saves 131.5 a year."""

import pytest

import boundary_model
from tests.support.option_studies import RIVER, advice, option, reinforce, uplift, worked_case
from tests.support.studies import demand, limit, plant, write_study


def test_the_worked_case(tmp_path):
    results = reinforce(worked_case(tmp_path))
    assert results.savings["saving"].to_list() == pytest.approx([26_300, 26_300, 0, 26_300])
    assert results.paths["year"].to_list() == [2030, 2031]
    assert results.path_values["net_present_value"].to_list() == pytest.approx([16_300 * 1.8, 16_300 * 1.44])
    regret = results.regret.select("proceed_cost", "delay_cost", "proceed_regret", "delay_regret")
    assert regret.row(0) == pytest.approx((-29_340, -23_472, 0, 5_868))
    assert regret.row(1) == pytest.approx((-3_040, -23_472, 20_432, 0))
    line = results.recommendations.row(0, named=True)
    assert (line["recommendation"], line["weighted_choice"]) == ("Delay", "Delay")
    assert (line["worst_scenario_proceed"], line["worst_scenario_delay"]) == ("late", "base")
    # It stops paying when half its capex is above the yearly saving. At no capex does proceeding win.
    assert (line["upper_flip_capex"], line["upper_flip_to"]) == (pytest.approx(52_600, abs=1), "Do not start")
    assert line["lower_flip_capex"] is None


def test_weights_change_the_weighted_choice_and_not_the_recommendation(tmp_path):
    results = reinforce(worked_case(tmp_path), settings={"scenario_weights": {"base": 4, "late": 1}})
    assert results.recommendations.select("recommendation", "weighted_choice").row(0) == ("Delay", "Proceed")


def test_a_delay_cost_can_tip_it_and_the_break_even_is_where_the_regrets_meet(tmp_path):
    # Proceeding regrets 20,432 − 8,000 in `late`; waiting regrets 5,868 + 8,000 in `base`.
    # Each unit of capex adds (1.8 − 1.44) / 2 to the first and takes it from the second.
    line = reinforce(worked_case(tmp_path, delay_cost=8_000)).recommendations.row(0, named=True)
    assert (line["recommendation"], line["upper_flip_to"]) == ("Proceed", "Delay")
    assert line["upper_flip_capex"] == pytest.approx(20_000 + (13_868 - 12_432) / 0.36, abs=1)


def test_with_a_spend_profile_proceeding_risks_only_this_years_spend(tmp_path):
    results = reinforce(worked_case(tmp_path, spend_profile="10%|90%"))
    assert results.regret["proceed_regret"].to_list() == pytest.approx([0, 2_000])
    assert advice(results) == {"line": "Proceed"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [({}, "Hold"), ({"capex": 60_000}, "Do not start"), ({"capex": 60_000, "under_way": True}, "Stop")],
)
def test_options_that_are_not_critical(tmp_path, line, expected):
    results = reinforce(worked_case(tmp_path, **line), scenarios="late")
    assert advice(results) == {"line": expected}
    assert results.regret.is_empty()


def test_the_default_present_value_is_the_green_books(tmp_path):
    write_study(
        tmp_path,
        options=[option("line", 1e5, 2030, spend_profile="0.5|0.5")],
        option_uplifts=[uplift("line", "B6", 200)],
    )
    annuity = 1e5 * (0.5 * 1.04**2 + 0.5 * 1.04) / sum(1.04**-year for year in range(40))
    factors = sum(1.035**-year for year in range(31)) + 1.035**-30 * sum(1.03**-year for year in range(1, 10))
    values = reinforce(tmp_path).path_values.select("saving", "capital")
    assert values.row(0) == pytest.approx((26_300 * factors, annuity * factors))


@pytest.mark.parametrize(("interpolate", "between"), [(True, 13_150), (False, 0)])
def test_years_between_modelled_ones(tmp_path, interpolate, between):
    plants = [plant("hill", "north", "wind", 800), plant("hill", "north", "wind", 1000, year=2031), RIVER]
    settings = {"year_step": 2, "interpolate_years": interpolate}
    tables = {"options": [option("line", 1e9, 2030)], "option_uplifts": [uplift("line", "B6", 200)]}
    write_study(tmp_path, years=[2030, 2031, 2032], plants=plants, settings=settings, **tables)
    assert reinforce(tmp_path).path_costs["base_cost"].to_list() == pytest.approx([0, between, 26_300])


def test_an_uplift_adds_to_its_kinds_before_their_profiles(tmp_path):
    # Thermal is 1,000 × 0.5 and voltage 560, against a flow of 800.
    write_study(
        tmp_path,
        {"hot": [0.5]},
        limits=[limit(1000, voltage_mw=560, thermal_profile="hot")],
        options=[option(name, 1, 2030) for name in ("all", "reverse", "thermal", "voltage")],
        option_uplifts=[
            uplift("all", "B6", 200),
            uplift("reverse", "B6", 200, direction="reverse"),
            uplift("thermal", "B6", 200, kind="thermal"),
            uplift("voltage", "B6", 200, kind="voltage"),
        ],
    )
    results = reinforce(tmp_path)
    assert results.savings["saving"].to_list() == pytest.approx([100 * 131.5, 0, 60 * 131.5, 0])
    assert "no limit in its reverse direction" in results.manifest["notes"][0]


def test_an_outage_lowers_capability_in_the_year_before_delivery(tmp_path):
    tables = {
        "options": [option("line", 1, 2031)],
        "option_uplifts": [uplift("line", "B6", 200, outage_mw=50)],
    }
    results = reinforce(write_study(tmp_path, years=[2030, 2031], **tables))
    assert results.path_costs["path_cost"].to_list() == pytest.approx([250 * 131.5, 0])


def test_an_option_that_the_tracks_already_count_is_taken_out_first(tmp_path):
    tables = {
        "options": [option("line", 1, 2030, in_tracks_from=2030)],
        "option_uplifts": [uplift("line", "B6", 100)],
    }
    costs = reinforce(write_study(tmp_path, **tables)).path_costs
    assert costs.select("base_cost", "path_cost").row(0) == pytest.approx((300 * 131.5, 200 * 131.5))


@pytest.mark.parametrize("spares", [0, 8])
def test_a_pair_that_pays_only_together_is_found_in_a_short_list_and_a_long_one(tmp_path, spares):
    extra = [f"spare{index}" for index in range(spares)]
    write_study(
        tmp_path,
        zones=[{"zone": zone} for zone in ("north", "middle", "south")],
        boundaries=[{"boundary": "B4", "zones": "north"}, {"boundary": "B6", "zones": "north|middle"}],
        demand=demand(north=200, middle=10, south=1300),
        limits=[limit(600, "B4"), limit(590, "B6")],
        options=[
            option("four", 1e5, 2030),
            option("six", 1e5, 2030),
            *(option(name, 1e7, 2030) for name in extra),
        ],
        option_uplifts=[
            uplift("four", "B4", 200),
            uplift("six", "B6", 200),
            *(uplift(name, "B6", 5) for name in extra),
        ],
    )
    results = reinforce(tmp_path)
    assert results.manifest["search"] == ("benders" if spares else "enumeration")
    assert results.savings["saving"].abs().max() == pytest.approx(0)
    assert [name for name, verdict in advice(results).items() if verdict == "Proceed"] == ["four", "six"]


def test_an_earliest_year_that_is_moved_is_noted(tmp_path):
    options = [option("a", 1, 2020), option("b", 1, 2031), option("c", 1, 2030, requires="b")]
    uplifts = [uplift(row["option"], "B6", 10) for row in options]
    results = reinforce(write_study(tmp_path, options=options, option_uplifts=uplifts))
    assert results.recommendations["earliest_year"].to_list() == [2030, 2031, 2031]
    assert results.manifest["notes"] == [
        "options: a's earliest year is taken as 2030, the first modelled year",
        "options: c's earliest year is taken as 2031, that of an option it requires",
    ]


def test_faults_in_the_options_are_listed_with_the_rest(tmp_path):
    write_study(
        tmp_path,
        settings={"scenario_weights": {"bass": 1}},
        options=[
            option("a", -1, 2030, requires="bb"),
            option("b", 1, 2030, spend_profile="0.5|0.6"),
            option("c", 1, 2030, requires="b", excludes="b"),
        ],
        option_uplifts=[uplift("aa", "B66", 1)],
    )
    with pytest.raises(boundary_model.InputError) as raised:
        reinforce(tmp_path)
    places = {(fault.row, fault.column) for fault in raised.value.faults}
    expected = [
        (2, "capex"),
        (2, "requires"),
        (3, "spend_profile"),
        (4, "excludes"),
        (2, "option"),
        (2, "boundary"),
    ]
    assert places == {*expected, (None, None)}
    assert boundary_model.check(tmp_path).filter(level="fault").height == len(expected)


def test_savings_that_rest_on_shedding_come_with_a_warning(tmp_path):
    tables = {"options": [option("line", 1, 2030)], "option_uplifts": [uplift("line", "B6", 200)]}
    plants = [plant("hill", "north", "wind", 1000), plant("river", "south", "gas", 650)]
    _, warning = reinforce(write_study(tmp_path, plants=plants, **tables)).manifest["warnings"]
    assert "base, 2030: the base network sheds or spills 50 MWh" in warning


def test_the_tracks_cannot_count_more_uplift_than_they_have(tmp_path):
    tables = {
        "options": [option("line", 1, 2030, in_tracks_from=2030)],
        "option_uplifts": [uplift("line", "B6", 700)],
    }
    with pytest.raises(boundary_model.InputError, match="in_tracks_from: in 2030, B6"):
        reinforce(write_study(tmp_path, **tables))
