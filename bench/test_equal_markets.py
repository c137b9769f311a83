"""How far the constraint cost moves over equally cheap market schedules: pytest bench/test_equal_markets.py

Each week's market is solved again by an LP of its own, with every plant and store apart. Among the cheapest
schedules it takes the one that loads the boundaries most, or least, as their shadow prices weigh them. Each
is then re-dispatched. Other schedules may lie further out, so the range is at least this wide.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from boundary_model.market import clear_market
from boundary_model.redispatch import redispatch
from tests.support.studies import system_of

ROOT = Path(__file__).parent.parent
WEEK = 168
# Small enough that no real difference in cost is given up for it, which the test checks.
LEAN = 1e-6
ROUNDING_MWH = 1e-6


def leaning_week(system, market, offer, hours, lean):
    """Plant and store output for these hours. `lean` is hour × zone: a tiny cost on injection."""
    plants, stores, start = system.plants, system.stores, market.schedule
    count, price = hours.stop - hours.start, market.price[hours, None]
    plant_mw, store_mw = start.plant_mw[hours], start.store_mw[hours]
    tied = np.abs(offer[hours] - price) < 1e-6
    levels_mwh = np.vstack([stores.energy_mwh / 2, start.level_mwh(system)])
    least_mwh, most_mwh = np.zeros_like(store_mw), np.tile(stores.energy_mwh, (count, 1))
    least_mwh[-1] = most_mwh[-1] = levels_mwh[hours.stop]
    # Where energy is free, a store could run both ways at no cost. There it keeps its direction.
    charge_mw = stores.power_mw * ((price > 0) | (store_mw <= 0))
    discharge_mw = stores.power_mw * ((price > 0) | (store_mw > 0))
    store_lean, nothing = lean[hours][:, stores.zone], np.zeros_like(store_mw)
    blocks = [  # cost, lower and upper bound of plant output, charge, discharge and level
        (
            offer[hours] + lean[hours][:, plants.zone],
            np.where(tied, plants.market_least_mw[hours], plant_mw),
            np.where(tied, plants.market_most_mw[hours], plant_mw),
        ),
        (-store_lean, nothing, charge_mw),
        (store_lean, nothing, discharge_mw),
        (nothing, least_mwh - ROUNDING_MWH, most_mwh + ROUNDING_MWH),
    ]
    cost, lower, upper = (
        np.concatenate([part.ravel() for part in parts]) for parts in zip(*blocks, strict=True)
    )

    each_hour, each = sparse.eye(count), sparse.eye(store_mw.size)
    all_stores = sparse.kron(each_hour, np.ones((1, len(stores.names))))
    matrix = sparse.block_array(
        [
            [sparse.kron(each_hour, np.ones((1, len(plants.names)))), -all_stores, all_stores, None],
            [
                None,
                -sparse.diags(np.tile(stores.efficiency, count)),
                each,
                each - sparse.eye(store_mw.size, k=-len(stores.names)),
            ],
        ]
    )
    opening_mwh = np.vstack([levels_mwh[hours.start], nothing[1:]]).ravel()
    given = np.concatenate([plant_mw.sum(axis=1) + store_mw.sum(axis=1), opening_mwh])
    bounds = np.column_stack([lower, upper])
    found = linprog(cost * 1e3, A_eq=matrix, b_eq=given, bounds=bounds, options={"presolve": False}).x
    output, charge, discharge, _ = np.split(found, plant_mw.size + store_mw.size * np.arange(3))
    return output.reshape(plant_mw.shape), (discharge - charge).reshape(store_mw.shape)


@pytest.mark.parametrize("year", [2030, 2035])
def test_the_range_over_equally_cheap_markets(finding, year):
    system = system_of(ROOT, scenarios="holistic_transition", years=year)
    market, steps = clear_market(system), system.clock.steps
    shared, offer = redispatch(system, market), system.market_offer
    weight = shared.shadow_price @ system.limits.sensitivity

    costs = []
    for way in (1, -1):
        weeks = [slice(first, min(first + WEEK, steps)) for first in range(0, steps, WEEK)]
        solved = [leaning_week(system, market, offer, hours, way * LEAN * weight) for hours in weeks]
        plant_mw, store_mw = map(np.vstack, zip(*solved, strict=True))
        dearer = (offer * (plant_mw - market.schedule.plant_mw)).sum()
        # At negative prices, other directions for the stores may be a little cheaper than those found.
        assert -market.gap - 100 < dearer < 100
        schedule = replace(market.schedule, plant_mw=plant_mw, store_mw=store_mw)
        costs.append(redispatch(system, replace(market, schedule=schedule)).cost.sum())
    low, high, ours = *costs, shared.cost.sum()
    finding(
        f"{year}: £{ours / 1e6:,.0f}m with ties shared; from £{low / 1e6:,.0f}m ({low / ours - 1:+.1%}) "
        f"to £{high / 1e6:,.0f}m ({high / ours - 1:+.1%}) over equally cheap markets"
    )
    assert low < ours < high
