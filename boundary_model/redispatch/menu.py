"""Every move that the operator can buy: where it is, how far it goes and what it costs."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks.offers import Moves
from boundary_model.redispatch.prices import Prices, link_prices, plant_prices
from boundary_model.system import Floats, Ints, System
from boundary_model.system.arrays import Pools

_NOISE_MW = 1e-9


@dataclass(frozen=True)
class Side:
    """One move for each member of a group, all in the same direction."""

    changes: str  # the field of a schedule that the moves change
    zone: Ints
    reach_mw: Floats  # step × member: the change in injection, negative for a move down
    price: Floats


@dataclass
class Taken:
    change_mw: Floats  # step × member
    bid_cost: Floats  # by member, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats


class Menu:
    """Moves in one zone and direction, at one price, are pooled and share what is taken pro rata."""

    def __init__(self, system: System, market: Market) -> None:
        self.plant_prices = plant_prices(system, market)
        self.link_prices, beyond_zero = link_prices(system, market)
        self.sides = [
            *_plant_sides(system, market, self.plant_prices),
            *_link_sides(system, market, self.link_prices, beyond_zero),
            *_last_resorts(system, market),
        ]
        zone = np.concatenate([side.zone for side in self.sides])
        reach_mw = np.hstack([side.reach_mw for side in self.sides])
        price = np.hstack([np.broadcast_to(side.price, side.reach_mw.shape) for side in self.sides])
        reach_mw[np.abs(reach_mw) < _NOISE_MW] = 0
        self._used = np.flatnonzero(reach_mw.any(axis=0))
        self._reach_mw, price, zone = reach_mw[:, self._used], price[:, self._used], zone[self._used]
        self._pools = Pools.alike(zone, self._reach_mw.sum(axis=0) > 0, price)
        self._hours = system.clock.step_hours[:, None]

        reach_mwh = self._pools.total(self._reach_mw) * self._hours
        self.zone = zone[self._pools.first]
        self.moves = Moves(np.minimum(reach_mwh, 0), np.maximum(reach_mwh, 0), price[:, self._pools.first])

    def taken(self, moved_mwh: Floats) -> dict[str, Taken]:
        """What the pooled moves mean for each plant, link and last resort, by the field that it changes."""
        ends = np.cumsum([len(side.zone) for side in self.sides])
        moved_mw = np.zeros((len(moved_mwh), ends[-1]))
        moved_mw[:, self._used] = self._pools.share(moved_mwh / self._hours, self._reach_mw)
        taken: dict[str, Taken] = {}
        for side, part in zip(self.sides, np.split(moved_mw, ends[:-1], axis=1), strict=True):
            total = taken.setdefault(side.changes, Taken(np.zeros_like(part), *np.zeros((2, part.shape[1]))))
            total.change_mw += part
            paid = total.offer_cost if part.sum() > 0 else total.bid_cost
            paid += (part * side.price * self._hours).sum(axis=0)
        return taken


def _plant_sides(system: System, market: Market, prices: Prices) -> list[Side]:
    plants, output_mw = system.plants, market.schedule.plant_mw
    return [
        Side("plant_mw", plants.zone, plants.must_run_mw - output_mw, prices.bid),
        Side("plant_mw", plants.zone, plants.available_mw - output_mw, prices.offer),
    ]


def _link_sides(system: System, market: Market, to_zero: Prices, beyond_zero: Prices) -> list[Side]:
    links, flow_mw = system.links, market.schedule.link_mw
    imported, exported = np.maximum(flow_mw, 0), np.maximum(-flow_mw, 0)
    return [
        Side("link_mw", links.zone, -imported, to_zero.bid),
        Side("link_mw", links.zone, exported, to_zero.offer),
        Side("link_mw", links.zone, exported - links.export_mw, beyond_zero.bid),
        Side("link_mw", links.zone, links.import_mw - imported, beyond_zero.offer),
    ]


def _last_resorts(system: System, market: Market) -> list[Side]:
    """Shedding and spill reach far enough to bring every zone to zero injection, which breaks no limit."""
    schedule, voll = market.schedule, np.array(system.settings.voll)
    zones = np.arange(len(system.zones))
    charging_mw = system.by_zone(np.maximum(-schedule.store_mw, 0), system.stores.zone)
    discharging_mw = system.by_zone(np.maximum(schedule.store_mw, 0), system.stores.zone)
    must_run_mw = system.by_zone(system.plants.must_run_mw, system.plants.zone)
    return [
        Side("shed_mw", zones, np.maximum(system.demand_mw + charging_mw - schedule.shed_mw, 0), voll),
        Side("shed_mw", zones, -schedule.shed_mw, voll),
        Side("spill_mw", zones, np.minimum(schedule.spill_mw - must_run_mw - discharging_mw, 0), -voll),
        # The market spilled for nothing, so taking that output back saves nothing.
        Side("spill_mw", zones, schedule.spill_mw, np.array(0.0)),
    ]
