"""One solved run, with the figures that several tables share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boundary_model.market import Market, clear_market
from boundary_model.redispatch import (
    Allocation,
    NearestAttribution,
    Redispatch,
    allocate,
    attribute_to_nearest,
    redispatch,
)
from boundary_model.results.curtailment import market_curtailed_mw
from boundary_model.system import Bools, Floats, Ints, System
from boundary_model.system.arrays import TOLERANCE_MW

LINK_TECHNOLOGY = "interconnector"
STORE_TECHNOLOGY = "storage"


@dataclass(frozen=True)
class Outcome:
    """A system with its market, re-dispatch and allocation. Units are plants, then links, then stores."""

    system: System
    market: Market
    final: Redispatch
    allocation: Allocation

    @property
    def whole_market(self) -> tuple[System, Market]:
        """The system and its market, with the foreign markets where they are modelled."""
        if self.system.coupled is None or self.market.coupled is None:
            return self.system, self.market
        return self.system.coupled, self.market.coupled

    @property
    def unit_names(self) -> tuple[str, ...]:
        return self.system.plants.names + self.system.links.names + self.system.stores.names

    @property
    def unit_zone(self) -> Ints:
        return np.concatenate([self.system.plants.zone, self.system.links.zone, self.system.stores.zone])

    @property
    def unit_technology(self) -> tuple[str, ...]:
        links = len(self.system.links.names)
        stores = len(self.system.stores.names)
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
        """Renewable output that the operator bid down, step × plant."""
        plants = self.system.plants
        return self.bid_mw[:, : len(plants.names)] * plants.renewable

    @cached_property
    def market_curtailed_mw(self) -> Floats:
        """Renewable output that the market had no use for, and that stayed unused, step × plant."""
        return market_curtailed_mw(self.system, self.market.schedule.plant_mw, self.final.schedule.plant_mw)

    @cached_property
    def nearest(self) -> NearestAttribution:
        """The second attribution of the cost: to the nearest limit that needed each action."""
        return attribute_to_nearest(self.system, self.market.schedule, self.market.price, self.final)

    @cached_property
    def paid(self) -> Floats:
        """What the operator paid for each unit's move, step × unit."""
        return np.hstack([self.final.paid[field] for field in ("plant_mw", "link_mw", "store_mw")])

    @cached_property
    def binding(self) -> Bools:
        """Whether each limit binds in each step: it has a shadow price, or was brought back at no cost."""
        capability_mw = self.system.limits.capability_mw
        exceeded = self.final.market_flow_mw > capability_mw + TOLERANCE_MW
        full = self.final.final_flow_mw > capability_mw - TOLERANCE_MW
        return (self.final.shadow_price > 0) | (exceeded & full)


def solve_run(system: System) -> Outcome:
    """The main job: clear the market, re-dispatch it, and share the cost among the limits."""
    market = clear_market(system)
    final = redispatch(system, market)
    return Outcome(system, market, final, allocate(system, final))
