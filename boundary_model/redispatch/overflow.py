"""Bids of reservoirs that the re-dispatch has filled. Water with no room is spilled, and saves nothing."""

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.program import Problem, Solution
from boundary_model.redispatch.prices import plant_prices
from boundary_model.redispatch.stack import BidOfferStack
from boundary_model.system import Bools, PlantState, System
from boundary_model.system.arrays import TOLERANCE_MW
from boundary_model.system.plant_model import Reservoirs


class OverflowBids:
    """Each reservoir's bid for the steps in which it overflows. Arrays are step × reservoir."""

    def __init__(self, system: System, market: Market, reservoirs: Reservoirs, stack: BidOfferStack) -> None:
        self._stack = stack
        self._plants = reservoirs.plant
        self._market_spill_mwh = market.plant_state["released"]
        self._price = plant_prices(system, market, overflowing=True).bid[:, self._plants]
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

    def settle(self, overflowing: Bools) -> None:
        """Lower the stack's own bids, once the whole run is solved."""
        bid = self._stack.plant_prices.bid
        bid[:, self._plants] = np.where(overflowing, self._price, bid[:, self._plants])
