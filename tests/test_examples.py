import json

import polars as pl
import pytest

import boundary_model
from tests.support.studies import EXAMPLES

RUNS = [
    pytest.param(path.parent, expected, id=f"{path.parent.name}-{index}")
    for path in sorted(EXAMPLES.glob("*/expected.json"))
    for index, expected in enumerate(json.loads(path.read_text()))
]


@pytest.mark.parametrize(("study", "expected"), RUNS)
def test_worked_example(study, expected):
    results = boundary_model.run(study, settings=expected.get("settings"))
    assert results.summary["constraint_cost"].item() == pytest.approx(expected["constraint_cost"], abs=0.01)
    if "price" in expected:
        assert results.hourly("system")["price"].to_list() == pytest.approx(expected["price"], abs=0.01)
    for boundary, cost in expected.get("boundary_cost", {}).items():
        share = results.boundaries.filter(pl.col("boundary") == boundary)["constraint_cost"].sum()
        assert share == pytest.approx(cost, abs=0.01)
