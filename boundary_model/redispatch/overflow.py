"""Bids of reservoirs that the re-dispatch has filled. Water with no room is spilled, and saves nothing."""

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.program import Problem, Solution
from boundary_model.redispatch.prices import plant_prices
from boundary_model.redispatch.stack import BidOfferStack
from boundary_model.system import Bools, Floats, PlantState, System
from boundary_model.system.arrays import TOLERANCE_MW
from boundary_model.system.plant_model import Reservoirs


class OverflowBids:
    """Each reservoir's bid for the steps in which it overflows. Arrays are step × reservoir."""

    def __init__(self, system: System, market: Market, reservoirs: Reservoirs, stack: BidOfferStack) -> None:
        self._plants = reservoirs.plant
        self._market_spill_mwh = market.plant_state["released"]
        every = slice(0, len(system.plants.names))
        self._usual_price = plant_prices(system, market, every).bid[:, self._plants]
        self._price = plant_prices(system, market, every, overflowing=True).bid[:, self._plants]
        # A reservoir that never runs has no bid, and so no move.
        self._moves = stack.bid_moves(self._plants)

    def found(self, solution: Solution, steps: slice, state: PlantState) -> Bools:
        """Where this solution bids off water that is spilled, and prices it as if it were kept."""
        columns = solution.problem.columns("move")[:, self._moves]
        bid_off = (solution.values[columns] < -TOLERANCE_MW) & (self._moves >= 0)
        spilled = state["released"] > self._market_spill_mwh[steps] + TOLERANCE_MW
        return bid_off & spilled & (solution.problem.cost[columns] > self._price[steps])

    def fill(self, problem: Problem, steps: slice, overflowing: Bools) -> None:
        """Lower a window's bids where reservoirs overflow."""
        problem.cost[problem.columns("move")[:, self._moves][overflowing]] = self._price[steps][overflowing]

    def settled(self, overflowing: Bools) -> dict[int, Floats]:
        """The bid of each reservoir's plant in each step, once the whole run is solved."""
        bids = np.where(overflowing, self._price, self._usual_price)
        return dict(zip(self._plants.tolist(), bids.T, strict=True))
