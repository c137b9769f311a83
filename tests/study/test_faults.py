import pytest

import boundary_model
from tests.support.studies import GAS, WIND, add_scenarios, link, plant, store, write_rows, write_study


def faults(folder, **choice):
    with pytest.raises(boundary_model.InputError) as raised:
        boundary_model.run(folder, **choice)
    return [str(fault).removeprefix(f"{folder}").replace("\\", "/") for fault in raised.value.faults]


def test_every_fault_is_listed_at_once_with_its_place_and_the_nearest_name(tmp_path):
    write_study(
        tmp_path,
        settings={"vol": 1},
        technologies=[GAS | {"efficiency": 55}, WIND],
        plants=[
            plant("a", "nroth", "wind", 10),
            plant("b", "south", "gas", -5),
            plant("c", "south", "wind", 1, profile="flit"),
        ],
        limits=[{"boundary": "B6", "therml_mw": 1}],
    )
    add_scenarios(tmp_path, other={"extends": "base", "tracks": {"fuel": "bass"}})
    expected = [
        ("/inputs/scenarios.yaml, row 2", "unknown setting 'vol'; the nearest is 'voll'"),
        ("/inputs/scenarios.yaml, row", "unknown fuel track 'bass'; the nearest is 'base'"),
        ("/inputs/technologies.csv, row 2, column efficiency", "55"),
        ("/tracks/plants/base.csv, row 2, column zone", "unknown zone 'nroth'; the nearest is 'north'"),
        ("/tracks/plants/base.csv, row 3, column capacity_mw", "-5"),
        ("/tracks/plants/base.csv, row 4, column profile", "the nearest is 'flat'"),
        ("/tracks/boundaries/base.csv", "the nearest is 'thermal_mw'"),
    ]
    found = faults(tmp_path)
    for place, cause in expected:
        assert any(fault.startswith(place) and cause in fault for fault in found), (place, found)
    assert len(found) == len(expected)
    assert boundary_model.check(tmp_path).filter(level="fault").height == len(expected)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (
            {"fuel": [{"fuel": "gas", "price": 1, "year": 2031}]},
            "'gas' is used in 2030, before its first price",
        ),
        ({"fuel": [{"fuel": "gaz", "price": 1}]}, "technologies.csv, row 2, column fuel: unknown fuel 'gas'"),
        ({"fuel": [{"fuel": "gas", "price": 1, "currency": "EUR"}]}, "exchange_rates"),
        ({"demand": [{"zone": "south", "peak_mw": 1, "year": 2031}]}, "no demand for 2030"),
        ({"demand": [{"zone": "south", "peak_mw": None}]}, "give peak_mw, annual_twh or both"),
        ({"demand": [{"zone": "south", "peak_mw": 1, "annual_twh": 1}]}, "above the peak"),
        (
            {
                "demand": [
                    {"zone": "south", "peak_mw": 1, "year": 2020},
                    {"zone": "south", "annual_twh": 1, "year": 2040},
                ]
            },
            "cannot be interpolated",
        ),
        (
            {"boundaries": [{"boundary": "B6", "zones": "north|suth"}]},
            "unknown zone 'suth'; the nearest is 'south'",
        ),
        ({"interconnectors": [link("sea", "south", "FR", 1)]}, "unknown market 'FR'"),
        ({"storage": [store("Hill", "north", 1, 1, 1)]}, "'Hill' is also the name of the unit in"),
        ({"price_bands": [{"technology": "gas", "up_to_price": 5}]}, "higher prices have no band"),
        (
            {"plants": [plant("a", "north", "wind", 1, profile="w")], "profiles": {"w": [1, 85]}},
            "85 at 2023-01-01T01:00Z",
        ),
        (
            {"plants": [plant("a", "north", "wind", 1, profile="w")], "profiles": {"w": [-0.1]}},
            "may be negative",
        ),
        ({"settings": {"block_hours": 5}}, "setting block_hours cannot be 5"),
        ({"settings": {"voll": True}}, "a number is wanted"),
    ],
)
def test_a_fault_names_its_cause(tmp_path, study, message):
    assert message in "\n".join(faults(write_study(tmp_path, **study)))


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ({"a": {"extends": "b"}, "b": {"extends": "a"}}, "in a circle"),
        ({"a": {"extends": "bas"}}, "unknown scenario 'bas'; the nearest is 'base'"),
        ({"a": {"years": [2030]}}, "scenario 'a' has no plants track"),
        ({"a": {"extends": "base", "year": 1}}, "unknown key 'year'; the nearest is 'years'"),
        ({"a": {"extends": "base", "years": "soon"}}, "neither a year nor a range"),
        ({"a": {"extends": "base", "case_collections": "simple"}}, "the nearest is 'sample'"),
        ({"a": {"extends": "base", "tracks": ["base"]}}, "`name: value` pairs"),
        ({"a": {"extends": "base", "settings": {"currency": "EUR"}}}, "need one currency"),
    ],
)
def test_a_fault_in_the_scenarios_names_its_cause(tmp_path, scenarios, message):
    add_scenarios(write_study(tmp_path), **scenarios)
    assert message in "\n".join(faults(tmp_path))


def test_bad_choices_name_their_arguments(tmp_path):
    found = faults(write_study(tmp_path), scenarios="bse", years="20300", cases="x", settings={"vll": 1})
    assert [fault.split(":")[0] for fault in found] == ["scenarios", "years", "cases", "settings"]


def test_a_missing_table_is_one_fault_and_not_one_for_each_reference(tmp_path):
    write_study(tmp_path)
    (tmp_path / "inputs/zones.csv").rename(tmp_path / "inputs/zone.csv")
    assert faults(tmp_path) == ["/inputs/zones.csv: not found; is zone.csv meant to be it?"]


def test_check_reads_tracks_that_no_scenario_uses(tmp_path):
    write_study(tmp_path)
    assert boundary_model.check(tmp_path).is_empty()
    write_rows(tmp_path / "tracks/plants/draft.csv", [plant("a", "east", "gas", 1, year=2030)])
    assert boundary_model.check(tmp_path).select("level", "row", "column").rows() == [("fault", 2, "zone")]
