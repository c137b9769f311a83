import gc
import hashlib
import json
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import boundary_model
from tests.support.studies import add_scenarios, plant, write_case, write_study


@pytest.fixture
def study(tmp_path):
    plants = [plant("hill", "north", "wind", 1000, profile="wind"), plant("river", "south", "gas", 2000)]
    folder = write_study(tmp_path / "study", {"wind": [1]}, plants=plants, years=[2030, 2031])
    write_case(folder / "case_collections" / "calm", {"wind": [0.9]})
    return folder


def contents(folder):
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


def test_several_cases_give_one_result_each_and_their_mean(study):
    results = boundary_model.run(study, years=2030, cases=["sample", "calm"], workers=1)
    for table in (results.summary, results.boundaries):
        assert table["case"].to_list() == ["sample", "calm", "mean"]
        assert table["constraint_cost"].to_list() == pytest.approx([200 * 131.5, 100 * 131.5, 150 * 131.5])


def test_the_files_open_without_the_package_and_name_their_inputs(study, tmp_path):
    out = tmp_path / "deep" / "out"
    boundary_model.run(study, out=out, workers=1)
    for table in ("summary", "boundaries"):
        assert pl.read_csv(out / f"{table}.csv").columns[:3] == ["scenario", "year", "case"]
    for table, rows in (("system", 2), ("boundaries", 2), ("units", 4)):
        frame = pl.read_parquet(out / "hourly" / table)
        assert (frame.columns[:4], frame.height) == (["scenario", "year", "case", "time"], rows)
        assert set(frame.dtypes) == {pl.String(), pl.Int64(), pl.Float64(), pl.Datetime("us", "UTC")}
    manifest = json.loads((out / "manifest.json").read_text(encoding="utf-8"))
    assert (
        manifest["inputs"]["inputs/zones.csv"]
        == hashlib.sha256((study / "inputs/zones.csv").read_bytes()).hexdigest()
    )
    assert manifest["settings"]["base"]["voll"] == 6000


def test_two_workers_give_the_same_bits_as_one(study):
    add_scenarios(study, blocks={"extends": "base", "settings": {"voll": 90}})
    alone, together = (boundary_model.run(study, workers=workers) for workers in (1, 2))
    assert_frame_equal(alone.summary, together.summary, check_exact=True)
    assert_frame_equal(alone.hourly("units"), together.hourly("units"), check_exact=True)


def test_a_new_run_replaces_all_of_the_old_and_nothing_else(study, tmp_path):
    out = tmp_path / "out"
    boundary_model.run(study, out=out, workers=1)
    (out / "my notes.txt").write_text("keep")
    boundary_model.run(study, out=out, years=2031, settings={"hourly_units": False})
    assert pl.read_parquet(out / "hourly/system")["year"].to_list() == [2031]
    assert not (out / "hourly/units").exists()
    assert (out / "my notes.txt").read_text() == "keep"


def test_a_run_that_fails_while_solving_leaves_earlier_results_as_they_were(study, tmp_path):
    out = tmp_path / "out"
    boundary_model.run(study, out=out, years=2030)
    before = contents(tmp_path)

    def interrupt(label, done, total):
        if done == 2:
            raise KeyboardInterrupt

    for folder in (out, tmp_path / "fresh"):
        with pytest.raises(KeyboardInterrupt):
            boundary_model.run(study, out=folder, workers=1, progress=interrupt)
    assert contents(tmp_path) == before


def test_a_file_that_cannot_be_moved_leaves_earlier_results_as_they_were(study, tmp_path, monkeypatch):
    out = tmp_path / "out"
    boundary_model.run(study, out=out, years=2030)
    before, rename = contents(out), Path.rename

    def locked(source, target):
        if source.parent.name == "new" and source.name == "units.csv":
            raise PermissionError(13, "in use", str(target))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(boundary_model.InputError, match="if it is open, close it"):
        boundary_model.run(study, out=out, years=2031)
    assert contents(out) == before


def test_a_users_own_file_is_never_overwritten(study, tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(boundary_model.InputError, match="would be overwritten"):
        boundary_model.run(study, out=tmp_path, years=2030)
    assert (tmp_path / "summary.csv").read_text() == "mine"


def test_results_without_a_folder_go_when_their_object_does(study):
    results = boundary_model.run(study, years=2030)
    folder = results.folder
    assert folder.is_dir()
    del results
    gc.collect()
    assert not folder.exists()


def test_results_of_a_later_format_are_refused(tmp_path):
    (tmp_path / "manifest.json").write_text('{"format_version": 999}')
    with pytest.raises(boundary_model.InputError, match="upgrade"):
        boundary_model.open_results(tmp_path)
