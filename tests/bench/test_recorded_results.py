"""The record of results must notice every kind of change to a table, and forgive rounding."""

import math
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from bench.recorded_results import compare, table_differences

ROOT = Path(__file__).parents[2]
TABLE = pl.DataFrame({"zone": ["a", "b", "c", "d"], "cost": [1e6, 0.0, None, math.inf]})


def with_costs(*costs):
    return TABLE.with_columns(cost=pl.Series(costs, dtype=pl.Float64))


def test_rounding_is_no_difference():
    assert table_differences(TABLE, with_costs(1e6 + 1e-4, 1e-12, None, math.inf)) == []


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (with_costs(1e6 + 0.01, 0, None, math.inf), "row 0"),
        (with_costs(1e6, math.nan, None, math.inf), "row 1"),
        (with_costs(1e6, 0, 0, math.inf), "row 2"),
        (with_costs(1e6, 0, None, 5), "row 3"),
        (TABLE.reverse(), "zone differs in 4 rows"),
        (TABLE.head(3), "had 4 rows"),
        (TABLE.select("cost", "zone"), "columns were"),
        (TABLE.cast({"cost": pl.Float32}), "is Float32"),
    ],
)
def test_a_change_is_named(changed, expected):
    assert expected in table_differences(TABLE, changed)[0]


@pytest.mark.skipif(sys.platform == "win32", reason="a record links to its inputs")
def test_two_records_agree_until_a_table_is_lost(tmp_path):
    names = ["run/one_boundary"]
    old = tmp_path / "old"
    new = tmp_path / "new"
    for folder in (old, new):
        subprocess.run(
            [sys.executable, "-m", "bench.recorded_results", "record", folder, *names], check=True, cwd=ROOT
        )
    assert compare(old, new, names) == []
    (new / "run/one_boundary/summary.csv").unlink()
    assert compare(old, new, names) == [f"{Path('run/one_boundary/summary.csv')}: is missing"]
