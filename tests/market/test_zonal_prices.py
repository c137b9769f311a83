import pytest

import boundary_model
from boundary_model.results.outcome import solve_run
from tests.support.random_studies import random_tables, with_parts
from tests.support.studies import EXAMPLES, system_of, write_study


def test_a_boundary_in_the_market_turns_constraint_cost_into_two_prices(tmp_path):
    study = write_study(tmp_path)
    national, zonal = (boundary_model.run(study, settings={"market_boundaries": seen}) for seen in ([], "b6"))
    assert zonal.markets.select("market", "mean_price").rows() == [("GB: north", 0), ("GB: south", 50)]
    change = boundary_model.compare(national, zonal).summary
    figures = ("constraint_cost", "congestion_rent", "consumer_surplus", "producer_surplus")
    assert [change[f"{name}_change"].item() for name in figures] == pytest.approx(
        [-26_300, 600 * 50, 200 * 50, -1000 * 50]
    )


def test_a_boundary_that_the_market_does_not_see_is_still_redispatched():
    # With B6 in the market the middle plant gives 300 and sets 40. B4 then swaps 100 of wind for more of it.
    results = boundary_model.run(EXAMPLES / "nested_boundaries", settings={"market_boundaries": ["B6"]})
    assert results.markets.select("zones", "mean_price").rows() == [("middle|north", 40), ("south", 50)]
    assert results.boundaries["constraint_cost"].sum() == pytest.approx(100 * (50 + 40 * 1.63))


@pytest.mark.parametrize("seed", range(600, 612))
def test_with_every_boundary_in_the_market_the_redispatch_costs_nothing(tmp_path, seed):
    tables = with_parts(random_tables(seed), [(), ("abroad",), ("hydro", "relaxed")][seed % 3], seed)
    tables["settings"]["market_boundaries"] = "all"
    outcome = solve_run(system_of(write_study(tmp_path, **tables)))
    assert not outcome.final.cost.any()
    assert (outcome.final.market_flow_mw <= outcome.system.limits.capability_mw + 1e-6).all()


def test_an_unknown_boundary_is_a_fault(tmp_path):
    with pytest.raises(boundary_model.InputError, match="unknown boundary 'B7'; the nearest is 'B6'"):
        boundary_model.run(write_study(tmp_path), settings={"market_boundaries": "B6, B7"})
