"""What is taken from results that have no `out` outlives them."""

import copy
import gc

import polars as pl
import pytest

import boundary_model
from tests.support.studies import write_study


@pytest.mark.parametrize("size", ["small", "large"])
def test_a_derived_lazy_frame_outlives_its_results(tmp_path, monkeypatch, size):
    if size == "large":
        monkeypatch.setattr("boundary_model.results.stored._MOST_BYTES_CARRIED", 0)
    results = boundary_model.run(write_study(tmp_path))
    folder = results.folder
    total = results.scan_hourly("system").select(pl.col("constraint_cost").sum())
    del results
    gc.collect()
    assert total.collect().item() == pytest.approx(200 * 131.5)
    assert folder.exists() == (size == "large")


def test_a_copy_and_a_page_outlive_them_too(tmp_path):
    study = write_study(tmp_path)
    results = copy.copy(boundary_model.run(study))
    page = boundary_model.draw_report(boundary_model.run(study))
    gc.collect()
    assert results.summary["constraint_cost"].item() == pytest.approx(200 * 131.5)
    assert page.is_file()
