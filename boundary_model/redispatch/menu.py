"""Every move that the operator can buy: where it is, how far it goes and what it costs."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks.frame import Tags
from boundary_model.optimise.blocks.offers import Moves
from boundary_model.optimise.parts import Parts, joined, picked, untagged
from boundary_model.redispatch.prices import Prices, link_prices, plant_prices
from boundary_model.system import Floats, Ints, System
from boundary_model.system.arrays import Pools

_NOISE_MW = 1e-9


class Side:
    """One move for each member of a group, all in the same direction.

    Members in one zone, at one price, are pooled and share what is taken pro rata.
    """

    def __init__(
        self, changes: str, zone: Ints, reach_mw: Floats, price: Floats, tags: Tags | None = None
    ) -> None:
        self.changes = changes  # the field of a schedule that the moves change
        self.zone, self.reach_mw = zone, reach_mw  # step × member; negative for a move down
        self.price = np.broadcast_to(price, reach_mw.shape)
        self.tags = tags or untagged(len(zone))
        reach_mw *= np.abs(reach_mw) > _NOISE_MW
        self.able = np.flatnonzero(reach_mw.any(axis=0))
        self.pools = Pools.alike(zone[self.able], self.price[:, self.able], *picked(self.tags, self.able))
        self.first = self.able[self.pools.first]


@dataclass
class Taken:
    change_mw: Floats  # step × member
    bid_cost: Floats  # by member, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats


class Menu:
    def __init__(self, system: System, market: Market, parts: Parts) -> None:
        self.plant_prices = plant_prices(system, market)
        self.link_prices, beyond_zero = link_prices(system, market)
        shed, unshed, spill, unspill = _last_resorts(system, market, parts)
        self.sides = [
            *_plant_sides(system, market, self.plant_prices, parts.plant_tags()),
            *_link_sides(system, market, parts, self.link_prices, beyond_zero),
            *(shed, unshed, spill, unspill),
        ]
        self._hours = system.clock.step_hours
        self.zone = np.concatenate([side.zone[side.first] for side in self.sides])
        self.tags = joined([picked(side.tags, side.first) for side in self.sides])
        self.is_last_resort = np.concatenate(
            [np.full(len(side.first), side in (shed, spill)) for side in self.sides]
        )
        # Each member of each side, with its pooled move. Working a column at a time keeps memory low.
        starts = np.cumsum([0, *(len(side.pools) for side in self.sides)])
        self._members = [
            (side, member, start + pool)
            for side, start in zip(self.sides, starts.tolist(), strict=False)
            for member, pool in zip(side.able.tolist(), side.pools.member_of.tolist(), strict=True)
        ]
        self._reach_mw, self._price = (
            np.zeros((len(self._hours), len(self.zone)), order="F") for _ in range(2)
        )
        for side, member, move in self._members:
            self._reach_mw[:, move] += side.reach_mw[:, member]
            self._price[:, move] = side.price[:, member]

    def moves(self, steps: slice) -> Moves:
        """The pooled moves."""
        reach_mwh = np.multiply(self._reach_mw[steps], self._hours[steps, None], order="C")
        return Moves(np.minimum(reach_mwh, 0), np.maximum(reach_mwh, 0), self._price[steps].copy())

    def taken(self, moved_mwh: Floats) -> dict[str, Taken]:
        """What the pooled moves mean for each plant, link and last resort, by the field that it changes."""
        taken = {
            side.changes: Taken(np.zeros_like(side.reach_mw), *np.zeros((2, len(side.zone))))
            for side in self.sides
        }
        for side, member, move in self._members:
            steps = np.flatnonzero(moved_mwh[:, move])
            steps = steps[self._reach_mw[steps, move] != 0]
            share_mwh = moved_mwh[steps, move] * side.reach_mw[steps, member] / self._reach_mw[steps, move]
            total = taken[side.changes]
            total.change_mw[steps, member] += share_mwh / self._hours[steps]
            (total.offer_cost if share_mwh.sum() > 0 else total.bid_cost)[member] += (
                share_mwh * side.price[steps, member]
            ).sum()
        return taken


def _plant_sides(system: System, market: Market, prices: Prices, tags: Tags) -> list[Side]:
    plants, output_mw = system.plants, market.schedule.plant_mw
    return [
        Side("plant_mw", plants.zone, plants.must_run_mw - output_mw, prices.bid, tags),
        Side("plant_mw", plants.zone, plants.available_mw - output_mw, prices.offer, tags),
    ]


def _link_sides(
    system: System, market: Market, parts: Parts, to_zero: Prices, beyond_zero: Prices
) -> list[Side]:
    links, flow_mw = system.links, market.schedule.link_mw
    imported, exported = np.maximum(flow_mw, 0), np.maximum(-flow_mw, 0)
    importing, exporting = parts.link_tags(importing=True), parts.link_tags(importing=False)
    return [
        Side("link_mw", links.zone, -imported, to_zero.bid, importing),
        Side("link_mw", links.zone, exported.copy(), to_zero.offer, exporting),
        Side("link_mw", links.zone, exported - links.export_mw, beyond_zero.bid, exporting),
        Side("link_mw", links.zone, links.import_mw - imported, beyond_zero.offer, importing),
    ]


def _last_resorts(system: System, market: Market, parts: Parts) -> list[Side]:
    """Shedding and spill reach far enough to bring every zone to zero injection, which breaks no limit.

    So a zone can shed or spill whatever may be unable to move: stores, must-run, and plant held by a part.
    """
    plants, schedule, voll = system.plants, market.schedule, np.array(system.settings.voll)
    zones, held = np.arange(len(system.zones)), parts.tracked
    taking_mw = system.demand_mw + system.by_zone(np.maximum(-schedule.store_mw, 0), system.stores.zone)
    taking_mw += system.by_zone(np.maximum(-schedule.plant_mw[:, held], 0), plants.zone[held])
    giving_mw = system.by_zone(np.maximum(schedule.store_mw, 0), system.stores.zone)
    giving_mw += system.by_zone(plants.must_run_mw, plants.zone)
    giving_mw += system.by_zone(plants.available_mw[:, held] - plants.must_run_mw[:, held], plants.zone[held])
    return [
        Side("shed_mw", zones, np.maximum(taking_mw - schedule.shed_mw, 0), voll),
        Side("shed_mw", zones, -schedule.shed_mw, voll),
        Side("spill_mw", zones, np.minimum(schedule.spill_mw - giving_mw, 0), -voll),
        # The market spilled for nothing, so taking that output back saves nothing.
        Side("spill_mw", zones, schedule.spill_mw.copy(), np.array(0.0)),
    ]
