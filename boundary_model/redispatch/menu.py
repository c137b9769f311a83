"""Every move that the operator can buy: where it is, how far it goes and what it costs."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks.offers import Moves
from boundary_model.redispatch.prices import Prices, link_prices, plant_prices
from boundary_model.system import Floats, Ints, System
from boundary_model.system.arrays import Pools, fraction

_NOISE_MW = 1e-9


class Side:
    """One move for each member of a group, all in the same direction.

    Members in one zone, at one price, are pooled and share what is taken pro rata.
    """

    def __init__(self, changes: str, zone: Ints, reach_mw: Floats, price: Floats) -> None:
        self.changes = changes  # the field of a schedule that the moves change
        self.members = len(zone)
        real = np.abs(reach_mw) > _NOISE_MW
        self.able = np.flatnonzero(real.any(axis=0))
        self.zone = zone[self.able]
        self.reach_mw = (reach_mw * real)[:, self.able]  # step × member; negative for a move down
        self.price = np.broadcast_to(price, reach_mw.shape)[:, self.able]
        self.pools = Pools.alike(self.zone, self.price)


@dataclass
class Taken:
    change_mw: Floats  # step × member
    bid_cost: Floats  # by member, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats


class Menu:
    def __init__(self, system: System, market: Market) -> None:
        self.plant_prices = plant_prices(system, market)
        self.link_prices, beyond_zero = link_prices(system, market)
        self.sides = [
            *_plant_sides(system, market, self.plant_prices),
            *_link_sides(system, market, self.link_prices, beyond_zero),
            *_last_resorts(system, market),
        ]
        self._hours = system.clock.step_hours[:, None]
        self.zone = np.concatenate([side.zone[side.pools.first] for side in self.sides])
        self._reach_mw = np.hstack([side.pools.total(side.reach_mw) for side in self.sides])
        self._price = np.hstack([side.price[:, side.pools.first] for side in self.sides])

    def moves(self, steps: slice) -> Moves:
        """The pooled moves."""
        reach_mwh = np.multiply(self._reach_mw[steps], self._hours[steps], order="C")
        return Moves(np.minimum(reach_mwh, 0), np.maximum(reach_mwh, 0), self._price[steps].copy())

    def taken(self, moved_mwh: Floats) -> dict[str, Taken]:
        """What the pooled moves mean for each plant, link and last resort, by the field that it changes."""
        ends = np.cumsum([len(side.pools) for side in self.sides])
        shares = np.split(fraction(moved_mwh / self._hours, self._reach_mw), ends[:-1], axis=1)
        taken: dict[str, Taken] = {}
        for side, share in zip(self.sides, shares, strict=True):
            if side.changes not in taken:
                nothing = np.zeros((len(share), side.members), order="F")
                taken[side.changes] = Taken(nothing, *np.zeros((2, side.members)))
            total = taken[side.changes]
            moved_mw = share[:, side.pools.member_of] * side.reach_mw
            total.change_mw[:, side.able] += moved_mw
            paid = total.offer_cost if moved_mw.sum() > 0 else total.bid_cost
            paid[side.able] += np.einsum("tk,tk,t->k", moved_mw, side.price, self._hours[:, 0])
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
