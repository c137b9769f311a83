"""Locked files, full disks, kills, and results that are sent to the wrong place."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import boundary_model
from boundary_model.results import ResultWriter
from boundary_model.results.saving import save_files
from tests.support.commands import COMMAND
from tests.support.studies import write_study

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals, limits or permissions")


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "study")


@pytest.fixture
def out(study, tmp_path):
    """Earlier results, for 2030."""
    return boundary_model.run(study, out=tmp_path / "out").folder


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def lock(monkeypatch, locked):
    """As Windows treats a file that is open in Excel: it can be neither moved nor replaced."""

    def move(real, source, target):
        if locked in (Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "in use", str(source), None, str(target))
        return real(source, target)

    monkeypatch.setattr(os, "rename", partial(move, os.rename))
    monkeypatch.setattr(os, "replace", partial(move, os.replace))


def test_a_locked_workbook_loses_neither_the_old_results_nor_the_new(study, out, monkeypatch):
    before = files(out)
    lock(monkeypatch, out / "results.xlsx")
    for year, name in ((2031, "out-new"), (2032, "out-new-2")):
        with pytest.raises(boundary_model.InputError, match=rf"(?s)results\.xlsx: cannot be.*{name}$"):
            boundary_model.run(study, out=out, years=year)
        kept = boundary_model.open_results(out.with_name(name)).summary
        assert kept["year", "constraint_cost"].row(0) == pytest.approx((year, 200 * 131.5))
    assert files(out) == before


def test_a_locked_page_is_drawn_elsewhere(out, monkeypatch):
    lock(monkeypatch, out / "report.html")
    with pytest.raises(boundary_model.InputError, match="The new file is"):
        boundary_model.draw_report(out)
    assert "£26,300" in (out / "new/report.html").read_text(encoding="utf-8")


def test_one_locked_table_does_not_hold_back_the_others(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("old")
    lock(monkeypatch, tmp_path / "a.csv")
    with pytest.raises(boundary_model.InputError, match="if it is open, close it"):
        save_files({tmp_path / name: lambda path: path.write_text("new") for name in ("a.csv", "b.csv")})
    assert files(tmp_path) == {Path("a.csv"): b"old", Path("new/a.csv"): b"new", Path("b.csv"): b"new"}


@posix_only
def test_results_are_never_in_a_private_folder(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with ResultWriter(tmp_path / "out", "run") as writer:
        modes = {writer.folder.parent.stat().st_mode}
        modes.add(writer.publish({}).folder.stat().st_mode)
    assert modes == {(tmp_path / "ordinary").stat().st_mode}


@posix_only
@pytest.mark.parametrize(
    ("most_bytes", "flags"), [(300, []), (8192, []), (100_000, []), (8192, ["--cache", "kept"])]
)
def test_a_full_disk_is_one_line_that_names_the_folder(study, out, most_bytes, flags):
    import resource

    before = files(out)
    done = subprocess.run(
        [*COMMAND, "run", study, "--out", "out", *flags],
        cwd=out.parent,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},  # Python would keep a truncated file
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)),
        capture_output=True,
        text=True,
    )
    folder = "kept" if flags else "out"
    assert (done.returncode, done.stderr) == (1, f"{folder}: cannot be written: File too large\n")
    assert files(out) == before


# Replaces the results in a folder with two tables, and dies without cleaning up at the given move.
KILLED_SWAP = """
import os, sys
import polars as pl
from boundary_model.results import ResultWriter

def rename(source, target, real=os.rename, moves=iter(range(100))):
    if next(moves) == int(sys.argv[2]):
        os._exit(9)
    real(source, target)

with ResultWriter(sys.argv[1], "run") as writer:
    for name in ("summary", "extra"):
        writer.add_table(name, pl.DataFrame({"year": [2031]}))
    os.rename = rename
    writer.publish({})
"""


@pytest.mark.parametrize("stage", ["before", "leaving", "arriving", "last"])
def test_a_swap_that_was_killed_is_undone_by_the_next_job(out, stage):
    before = files(out)
    move = {"before": 0, "leaving": 3, "arriving": len(before) + 2, "last": len(before) + 4}[stage]
    assert subprocess.run([sys.executable, "-c", KILLED_SWAP, out, str(move)]).returncode == 9
    assert (out / "manifest.json").exists() == (stage == "before")
    with ResultWriter(out, "run"):
        pass
    assert files(out) == before


def test_every_file_in_the_way_is_listed(study, out):
    (out / "manifest.json").unlink()
    with pytest.raises(boundary_model.InputError) as raised:
        boundary_model.run(study, out=out)
    listed = {Path(fault.file) for fault in raised.value.faults if "overwritten" in fault.message}
    assert listed == {out / name for name in files(out)}


@posix_only
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_a_job_that_is_ended_leaves_nothing_once_the_next_has_run(tmp_path, ending):
    study = write_study(tmp_path / "study", {"flat": [1] * 500}, years=range(2000, 2200))
    out = tmp_path / "out"
    with subprocess.Popen([*COMMAND, "run", study, "--out", out, "--workers", "1"]) as job:
        while job.poll() is None and not any(tmp_path.glob(".boundary-model-*/new/hourly")):
            time.sleep(0.05)
        job.send_signal(getattr(signal, ending))
    if ending == "SIGTERM":
        assert (job.returncode, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [study])
    boundary_model.run(study, out=out, years=2030)
    assert not list(tmp_path.rglob(".boundary-model-*"))


def test_a_living_jobs_folder_is_left_alone(study, tmp_path):
    with ResultWriter(tmp_path / "slow", "run") as writer:
        boundary_model.run(study, out=tmp_path / "quick")
        assert writer.folder.is_dir()


@pytest.mark.parametrize("argument", ["out", "cache"])
@pytest.mark.parametrize(
    "inside", ["case_collections/sample", "case_collections/new", "tracks/plants", "inputs"]
)
def test_nothing_is_written_among_a_studys_tables(study, argument, inside):
    before = set(study.rglob("*"))
    with pytest.raises(boundary_model.InputError, match=f"^{argument}: .* from which tables are read"):
        boundary_model.run(study, **{argument: study / inside})
    assert set(study.rglob("*")) == before


@posix_only
def test_nor_in_a_folder_that_the_study_links_to(study, tmp_path):
    weather = Path(shutil.move(study / "case_collections/sample", tmp_path / "weather"))
    (study / "case_collections/sample").symlink_to(weather)
    with pytest.raises(boundary_model.InputError, match="from which tables are read"):
        boundary_model.run(study, out=weather)


@pytest.mark.parametrize(("job", "inside"), [("nodal", "."), ("review", "climate_years")])
def test_nor_among_a_grids(tmp_path, job, inside):
    grid = boundary_model.init(tmp_path, example="grid")
    with pytest.raises(boundary_model.InputError, match="from which tables are read"):
        getattr(boundary_model, job)(grid, out=grid / inside)
