"""100 MW more wind saves 5,000 of gas a year. Behind a full B6 it adds 13,150 of constraint cost."""

import pytest

import boundary_model
from tests.support.addition_studies import farm, write_sites
from tests.support.studies import plant, write_case, write_rows

TWO = [farm("north", 10_000), farm("south", 20_000)]


def site(folder, **more):
    return boundary_model.site(folder, workers=1, **more)


def chosen(results, rule):
    return results.choices.filter(rule)["zone"].to_list()


def test_the_worked_case(tmp_path):
    results = site(write_sites(tmp_path, TWO))
    figures = {(zone, scenario): rest for _, zone, scenario, *rest in results.sites.rows()}
    assert figures == {
        ("north", "base"): pytest.approx([9_000, 23_670, 9_000, 23_670, 14_670]),
        ("north", "roomy"): pytest.approx([9_000, 0, 9_000, 0, 0], abs=1e-6),
        ("south", "base"): pytest.approx([18_000, 0, 9_000, 9_000, 0]),
        ("south", "roomy"): pytest.approx([18_000, 0, 9_000, 9_000, 9_000]),
    }
    assert results.choices["worst_scenario"].to_list() == ["base", "roomy"]
    assert chosen(results, "least_worst_regret") == chosen(results, "weighted_choice") == ["south"]


def test_weights_change_only_the_weighted_choice(tmp_path):
    results = site(write_sites(tmp_path, TWO), settings={"scenario_weights": {"base": 1, "roomy": 3}})
    assert results.choices["expected_net_cost"].to_list() == pytest.approx([23_670 / 4, 9_000])
    assert (chosen(results, "least_worst_regret"), chosen(results, "weighted_choice")) == (
        ["south"],
        ["north"],
    )


def test_a_calm_site_does_not_win_by_making_nothing_and_cases_are_averaged(tmp_path):
    write_sites(tmp_path, [farm("north", 1_000), farm("south", 0, profile="calm")], profiles={"calm": [0.1]})
    write_case(tmp_path / "case_collections/other", {"calm": [0.3]})
    results = site(tmp_path, scenarios="roomy", cases=["sample", "other"])
    assert results.sites["welfare"].to_list() == pytest.approx([9_000, 0.2 * 9_000])
    assert chosen(results, "least_worst_regret") == ["north"]


def test_a_year_between_modelled_ones_draws_on_both(tmp_path):
    plants = [
        plant("hill", "north", "wind", 600),
        plant("hill", "north", "wind", 1000, year=2032),
        plant("river", "south", "gas", 2000),
    ]
    write_sites(tmp_path, [farm("north", 0, earliest_year=2031)], plants=plants, years=[2030, 2032])
    results = site(tmp_path, scenarios="base")
    assert results.site_years["constraint_cost"].to_list() == pytest.approx([0, 13_150])
    assert results.sites["constraint_cost"][0] == pytest.approx(13_150 * (0.5 * 0.8 + 0.64))


def test_a_candidates_profile_reaches_the_years_behind_water_values(tmp_path):
    lake = {"reservoir": "lake", "zone": "south", "power_mw": 10, "energy_mwh": 100, "inflow_mw": 5}
    write_sites(tmp_path, [farm("south", 0, profile="calm")], profiles={"calm": [0.1]}, hydro=[lake])
    write_case(tmp_path / "case_collections/other", {"calm": [0.3]})
    results = site(tmp_path, scenarios="roomy", settings={"inflow_cases": ["sample", "other"]})
    assert results.sites["welfare"][0] == pytest.approx(0.1 * 9_000)


def test_a_link_is_sited_as_a_plant_is(tmp_path):
    rows = [farm("south", 0, technology=None, market="fr", loss=0.1)]
    results = site(write_sites(tmp_path, rows, markets=[{"market": "FR", "price": 20}]), scenarios="roomy")
    assert results.sites["welfare"][0] == pytest.approx(1.8 * 95 * (50 - 22))
    assert "overstates" in results.manifest["caveats"][-1]


def test_a_new_capex_solves_nothing_and_a_new_size_only_its_own_runs(tmp_path):
    study = write_sites(tmp_path / "study", TWO)
    out = tmp_path / "out"
    assert site(study, out=out).manifest["effort"]["runs_solved"] == 6
    write_rows(study / "inputs/connections.csv", [farm("north", 1), farm("south", 2, capacity_mw=50)])
    results = site(study, out=out)
    assert results.manifest["effort"]["runs_solved"] == 2
    assert results.sites["welfare"].to_list() == pytest.approx([9_000, 9_000, 4_500, 4_500])


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"zone": "nort"}, "zone", "'north'"),
        ({"technology": "wnd"}, "technology", "'wind'"),
        ({"technology": None}, "technology", "or a market"),
        ({"market": "FR"}, "market", "not both"),
        ({"loss": 0.1}, "loss", "applies to a link"),
        ({"technology": None, "market": "FR", "premium": 5}, "premium", "applies to a plant"),
        ({"technology": None, "market": "FRA"}, "market", "'FR'"),
        ({"profile": "flatt"}, "profile", "'flat'"),
        ({"ambient_profile": "flatt"}, "ambient_profile", "'flat'"),
        ({"heat_mw": 5}, "heat_mw", "give `chp` too"),
        ({"fuel": "gass"}, "fuel", "'gas'"),
        ({"connection": "Hill"}, "connection", "also the name"),
    ],
)
def test_site_and_check_name_the_same_fault(tmp_path, cells, column, words):
    write_sites(tmp_path, [farm("north", 1) | cells], markets=[{"market": "FR", "price": 20}])
    with pytest.raises(boundary_model.InputError) as raised:
        site(tmp_path)
    (fault,) = raised.value.faults
    assert (fault.row, fault.column) == (2, column)
    assert words in fault.message
    assert boundary_model.check(tmp_path).filter(level="fault")["message"].to_list() == [fault.message]
