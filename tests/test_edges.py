"""Studies with next to nothing in them."""

import polars as pl
import pytest

import boundary_model
from tests.support.studies import demand, limit, plant, store, write_study


@pytest.mark.parametrize("stores", [[], [store("loch", "north", 10, 10, 0.9)]], ids=["no store", "a store"])
@pytest.mark.parametrize(
    ("study", "expected"),
    [
        ({"plants": [plant("shut", "south", "gas", 0)]}, {"shed_mwh": 1500, "constraint_cost": 0}),
        ({"demand": demand(south=0)}, {"dispatch_cost": 0, "market_curtailed_mwh": 1000}),
        ({"limits": [limit(0)]}, {"constraint_cost": 800 * 131.5}),
        ({"limits": [limit(None)]}, {"constraint_cost": 0}),
        ({"boundaries": [{"boundary": "B6", "zones": "north|south"}]}, {"constraint_cost": 0}),
        (
            {"zones": [{"zone": name} for name in ("north", "south", "empty")]},
            {"constraint_cost": 200 * 131.5},
        ),
        ({"plants": [plant("dear", "south", "gas", 2000, vom=7000)]}, {"shed_mwh": 1500, "mean_price": 6000}),
        ({"settings": {"block_hours": 24}}, {"constraint_cost": 200 * 131.5}),
    ],
)
def test_it_runs_and_gives_the_plain_answer(tmp_path, study, expected, stores):
    results = boundary_model.run(write_study(tmp_path, storage=stores, **study))
    assert results.summary.select(list(expected)).row(0) == pytest.approx(tuple(expected.values()))
    assert not results.summary.select(pl.col(pl.Float64).is_nan().any()).sum_horizontal().item()


def test_a_study_may_have_no_boundaries(tmp_path):
    write_study(tmp_path, limits=[])
    (tmp_path / "inputs/boundaries.csv").write_text("boundary,zones\n")
    results = boundary_model.run(tmp_path)
    assert (results.boundaries.height, results.summary["dispatch_cost"].item()) == (0, 500 * 50)
