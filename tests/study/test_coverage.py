"""Tracks that give nothing in the year, and years that are past the limit."""

import pytest

import boundary_model
from boundary_model.study.schemas import TRACKS
from tests.support.studies import add_scenarios, limit, plant, store, write_rows, write_study

BOUNDARIES = [{"boundary": "B6", "zones": "north"}, {"boundary": "B7", "zones": "south"}]


def found(folder, level, **choice):
    return boundary_model.check(folder, **choice).filter(level=level)["message"].to_list()


def write_empty(folder, kind, name):
    write_rows(folder / "tracks" / kind / f"{name}.csv", [], [column.name for column in TRACKS[kind].columns])


@pytest.mark.parametrize(
    ("limits", "note"),
    [
        ([], "no row gives a capability for B6, B7,"),
        ([limit(600)], "no row gives a capability for B7,"),
        ([limit(600), limit(600, "B7", year=2031)], "B7 (defined) has no limit before 2031"),
        ([limit(600), limit(None, "B7")], "B7 (defined) has no limit in its row for 2030"),
    ],
)
def test_a_boundary_with_no_capability_is_named(tmp_path, limits, note):
    results = boundary_model.run(write_study(tmp_path, boundaries=BOUNDARIES, limits=limits))
    assert note in "\n".join(results.manifest["notes"])


def test_a_whole_study_has_no_notes(tmp_path):
    assert boundary_model.check(write_study(tmp_path)).is_empty()


def test_a_demand_track_with_no_rows_is_a_fault(tmp_path):
    write_empty(write_study(tmp_path), "demand", "base")
    assert found(tmp_path, "fault") == ["the demand track has no rows, so there is no demand to meet"]


@pytest.mark.parametrize("kind", TRACKS)
def test_an_empty_layer_of_any_kind_is_noted(tmp_path, kind):
    write_empty(write_study(tmp_path), kind, "extra")
    below = ["base"] if (tmp_path / "tracks" / kind / "base.csv").exists() else []
    add_scenarios(tmp_path, more={"extends": "base", "tracks": {kind: [*below, "extra"]}})
    assert found(tmp_path, "fault") == []
    assert found(tmp_path, "note") == [
        f"{tmp_path / 'tracks' / kind / 'extra.csv'}: the {kind} track has no rows"
    ]


@pytest.mark.parametrize(
    ("kind", "row"), [("plants", plant("a", "south", "gas", 10)), ("storage", store("a", "south", 1, 1, 1))]
)
def test_a_track_that_starts_after_the_year_is_noted_once(tmp_path, kind, row):
    write_study(tmp_path, years=(2030, 2031), **{kind: [row | {"year": 2035}]})
    (note,) = found(tmp_path, "note")
    assert note.endswith(f"the {kind} track has no rows for the years before 2035")


@pytest.mark.parametrize(
    ("years", "cause"),
    [
        *((years, "years lie in 1900 to 2200") for years in ("2030-9999", 1899, 2201, "1-2030", 20300)),
        ("2035-2030", "runs backwards"),
        ("soon", "neither a year nor a range"),
    ],
)
def test_bad_years_are_one_fault(tmp_path, years, cause):
    write_study(tmp_path)
    (on_the_command_line,) = found(tmp_path, "fault", years=years)
    scenarios = tmp_path / "inputs/scenarios.yaml"
    scenarios.write_text(scenarios.read_text().replace("2030", str(years)))
    (in_the_file,) = found(tmp_path, "fault")
    assert cause in on_the_command_line
    assert cause in in_the_file
