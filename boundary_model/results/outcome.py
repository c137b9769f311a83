"""One solved run, with the figures that several tables share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boundary_model.market import Market, clear_market
from boundary_model.redispatch import Allocation, Redispatch, allocate, redispatch
from boundary_model.results.curtailment import market_curtailed_mw
from boundary_model.system import Bools, Floats, Ints, System
from boundary_model.system.arrays import TOLERANCE_MW

LINK_TECHNOLOGY = "interconnector"
STORE_TECHNOLOGY = "storage"


@dataclass(frozen=True)
class Outcome:
    """Units are the plants, then the links, then the stores."""

    system: System
    market: Market
    final: Redispatch
    allocation: Allocation

    @property
    def whole_market(self) -> tuple[System, Market]:
        """With the foreign markets, where they are modelled."""
        if self.system.world is None or self.market.world is None:
            return self.system, self.market
        return self.system.world, self.market.world

    @property
    def unit_names(self) -> tuple[str, ...]:
        return self.system.plants.names + self.system.links.names + self.system.stores.names

    @property
    def unit_zone(self) -> Ints:
        return np.concatenate([self.system.plants.zone, self.system.links.zone, self.system.stores.zone])

    @property
    def unit_technology(self) -> tuple[str, ...]:
        links, stores = len(self.system.links.names), len(self.system.stores.names)
        return self.system.plants.technology + (LINK_TECHNOLOGY,) * links + (STORE_TECHNOLOGY,) * stores

    @cached_property
    def market_mw(self) -> Floats:
        return self.market.schedule.unit_mw

    @cached_property
    def final_mw(self) -> Floats:
        return self.final.schedule.unit_mw

    @cached_property
    def bid_mw(self) -> Floats:
        return np.maximum(self.market_mw - self.final_mw, 0)

    @cached_property
    def offer_mw(self) -> Floats:
        return np.maximum(self.final_mw - self.market_mw, 0)

    @cached_property
    def curtailed_mw(self) -> Floats:
        """Step × plant: renewable output that the operator bid down."""
        plants = self.system.plants
        return self.bid_mw[:, : len(plants.names)] * plants.renewable

    @cached_property
    def market_curtailed_mw(self) -> Floats:
        """Step × plant: renewable output that the market had no use for, and that stayed unused."""
        return market_curtailed_mw(self.system, self.market.schedule.plant_mw, self.final.schedule.plant_mw)

    @cached_property
    def binding(self) -> Bools:
        """Step × limit: it has a shadow price, or the flow was brought back to it at no cost."""
        capability_mw = self.system.limits.capability_mw
        exceeded = self.final.market_flow_mw > capability_mw + TOLERANCE_MW
        full = self.final.final_flow_mw > capability_mw - TOLERANCE_MW
        return (self.final.shadow_price > 0) | (exceeded & full)


def solve_run(system: System) -> Outcome:
    """The main job: clear the market, re-dispatch it, and share the cost among the limits."""
    market = clear_market(system)
    final = redispatch(system, market)
    return Outcome(system, market, final, allocate(system, final))
