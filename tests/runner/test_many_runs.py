import subprocess
import time

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import boundary_model
from tests.support.commands import COMMAND
from tests.support.option_studies import write_random_options
from tests.support.same_results import assert_same


@pytest.fixture
def study(tmp_path):
    return write_random_options(tmp_path / "study", seed=1, options=3, hours=24 * 8)


def test_a_second_job_solves_nothing_and_an_edit_only_what_it_touches(study, tmp_path):
    def reinforce(**more):
        return boundary_model.reinforce(study, out=tmp_path / "out", workers=1, **more).manifest["effort"]

    assert reinforce()["markets_solved"] == 6
    again = reinforce()
    assert (again["markets_solved"], again["days_solved"]) == (0, 0)
    assert reinforce(settings={"discount_rate": 0.036})["markets_solved"] == 0

    path = study / "tracks/plants/other.csv"
    pl.read_csv(path).with_columns(pl.col("capacity_mw") + (pl.col("year") == 2034)).write_csv(path)
    assert reinforce()["markets_solved"] == 1


def test_run_keeps_its_runs_too_and_a_damaged_one_is_solved_again(study, tmp_path):
    def run():
        totals = []
        results = boundary_model.run(
            study, cache=tmp_path / "cache", workers=1, progress=lambda *step: totals.append(step[2])
        )
        return results, totals[0]

    first, solved = run()
    damaged = next((tmp_path / "cache").iterdir())
    damaged.write_bytes(damaged.read_bytes()[:-200])
    second, solved_again = run()
    assert (solved, solved_again) == (6, 1)
    assert_same(first, second)
    assert_frame_equal(first.hourly("system"), second.hourly("system"))


@pytest.mark.parametrize(
    ("command", "edit"),
    [
        ("nodal --set hours=24", "demand_scale=0.9"),
        ("review --set hours=24 --climate-year calm", "min_ram_share=0.5"),
        ("couple --scenario base_2020 --set block_hours=6", "voll=2000"),
    ],
    ids=["nodal", "review", "couple"],
)
def test_another_process_finds_the_kept_runs_unless_a_setting_has_changed(tmp_path, command, edit):
    def kept(out, *more):
        flags = ["--workers", "1", "--cache", "cache", "--out", out, *more]
        subprocess.run([*COMMAND, *command.split(), *flags], cwd=tmp_path, check=True, capture_output=True)
        return len(list((tmp_path / "cache").iterdir()))

    first = kept("first")
    assert kept("second") == first
    assert_same(*(boundary_model.open_results(tmp_path / out) for out in ("first", "second")))
    assert kept("third", "--set", edit) == 2 * first


def test_a_job_that_is_killed_midway_resumes_to_the_same_answer(study, tmp_path):
    out = tmp_path / "out"
    with subprocess.Popen(
        [*COMMAND, "reinforce", str(study), "--out", str(out), "--workers", "2"], stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None and len(list(out.glob(".cache/*.zip"))) < 10:
            time.sleep(0.01)
        process.kill()
    assert not (out / "manifest.json").exists()
    resumed = boundary_model.reinforce(study, out=out, workers=1)
    assert resumed.manifest["effort"]["markets_solved"] == 0
    assert resumed.manifest["effort"]["networks_reused"] >= 4
    assert_same(resumed, boundary_model.reinforce(study, workers=1))
