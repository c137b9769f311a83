import json
import shutil

import pytest

import boundary_model
from boundary_model import InputError
from tests.support.commands import command
from tests.support.pages import page_text


def test_report_redraws_the_same_page_from_the_results_alone(awkward_run, tmp_path):
    folder = shutil.copytree(awkward_run.folder, tmp_path / "moved")
    (folder / "report.html").unlink()
    (folder / "results.xlsx").write_text("the analyst's own notes")
    assert command("report", folder).returncode == 0
    assert page_text(folder) == page_text(awkward_run.folder)
    assert (folder / "results.xlsx").read_text() == "the analyst's own notes"


def test_report_keeps_a_page_that_is_not_its_own_and_then_lists_its_own(awkward_run, tmp_path):
    folder = shutil.copytree(awkward_run.folder, tmp_path / "moved")
    files = [name for name in awkward_run.manifest["files"] if name != "report.html"]
    (folder / "manifest.json").write_text(json.dumps(awkward_run.manifest | {"files": files}))
    with pytest.raises(InputError, match="would be overwritten"):
        boundary_model.draw_report(folder)
    (folder / "report.html").unlink()
    assert boundary_model.draw_report(folder) == folder / "report.html"
    assert "report.html" in boundary_model.open_results(folder).manifest["files"]


def test_damaged_results_are_refused_and_keep_their_page(awkward_run, tmp_path):
    folder = shutil.copytree(awkward_run.folder, tmp_path / "moved")
    next((folder / "hourly" / "boundaries").iterdir()).write_bytes(b"not parquet")
    with pytest.raises(InputError, match="damaged"):
        boundary_model.draw_report(folder)
    assert page_text(folder) == page_text(awkward_run.folder)
