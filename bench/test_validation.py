"""The back-cast against its aim, which docs/validation.md states: pytest bench/test_validation.py"""

from datetime import date

import pytest

from bench.backcast import run_period
from tests.conftest import gb_data  # noqa: F401


@pytest.mark.parametrize(
    ("start", "end"), [(date(2020, 1, 1), date(2020, 12, 31)), (date(2023, 4, 1), date(2023, 10, 31))]
)
def test_cost_and_volume_are_near_outturn(gb_data, tmp_path, start, end):  # noqa: F811
    results, comparison, _ = run_period(start, end, gb_data, tmp_path)
    scores = {row["quantity"]: row for row in comparison.summary.to_dicts()}
    assert scores["constraint_cost"]["days"] == (end - start).days + 1
    assert abs(scores["constraint_cost"]["error"]) <= 0.25
    assert abs(scores["volume_mwh"]["error"]) <= 0.25
    assert scores["constraint_cost"]["daily_correlation"] >= 0.7
    assert results.summary.select("shed_mwh", "spill_mwh").row(0) == (0, 0)
    if start.year == 2020:
        assert set(results.boundaries.top_k(3, by="constraint_cost")["boundary"]) == {"B4", "B6", "B7a"}
