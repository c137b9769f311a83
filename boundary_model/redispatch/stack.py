"""The bid-offer stack: every action that the operator can buy, with its zone, its volume and its price."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks.base import MoveAttributes
from boundary_model.optimise.blocks.offers import Moves
from boundary_model.optimise.optional_blocks import OptionalBlocks
from boundary_model.redispatch.prices import Prices, link_prices, plant_prices
from boundary_model.system import Floats, Ints, System
from boundary_model.system.arrays import Pools

_NOISE_MW = 1e-9


class Actions:
    """The bids, or the offers, of one kind of unit: a volume and a price for each member in each step.

    Members in one zone, at one price, are pooled and share what is accepted pro rata.
    """

    def __init__(
        self,
        field: str,
        zone: Ints,
        volume_mw: Floats,
        price: Floats,
        attributes: MoveAttributes | None = None,
    ) -> None:
        self.field = field  # of a schedule: the one that these actions change
        self.zone = zone
        self.volume_mw = volume_mw  # step × member; negative for a move down
        self.price = np.broadcast_to(price, volume_mw.shape)
        self.attributes = attributes or MoveAttributes.none(len(zone))
        volume_mw *= np.abs(volume_mw) > _NOISE_MW
        self.able = np.flatnonzero(volume_mw.any(axis=0))
        self.pools = Pools.alike(zone[self.able], self.price[:, self.able], *self.attributes.only(self.able))
        self.first = self.able[self.pools.first]


@dataclass
class Acceptances:
    """The accepted bids and offers of one kind of unit, and what they cost."""

    change_mw: Floats  # step × member
    paid: Floats  # step × member: what the operator paid
    bid_cost: Floats  # by member, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats


class BidOfferStack:
    """The bids and offers of all plants and links, with shedding and spill, pooled into the LP's moves."""

    def __init__(self, system: System, market: Market, blocks: OptionalBlocks) -> None:
        self.plant_prices = plant_prices(system, market)
        self.link_prices, beyond_zero = link_prices(system, market)
        shed, unshed, spill, unspill = _last_resorts(system, market, blocks)
        self.actions = [
            *_plant_actions(system, market, blocks, self.plant_prices),
            *_link_actions(system, market, blocks, self.link_prices, beyond_zero),
            *(shed, unshed, spill, unspill),
        ]
        self._hours = system.clock.step_hours
        self.zone = np.concatenate([group.zone[group.first] for group in self.actions])
        pooled = (group.attributes.only(group.first) for group in self.actions)
        self.attributes = MoveAttributes.joined(*pooled)
        last_resorts = [np.full(len(group.first), group in (shed, spill)) for group in self.actions]
        self.is_last_resort = np.concatenate(last_resorts)
        # Each member of each group, with its pooled move. Working a column at a time keeps memory low.
        starts = np.cumsum([0, *(len(group.pools) for group in self.actions)])
        self._members = [
            (group, member, start + pool)
            for group, start in zip(self.actions, starts.tolist(), strict=False)
            for member, pool in zip(group.able.tolist(), group.pools.member_of.tolist(), strict=True)
        ]
        self._volume_mw = np.zeros((len(self._hours), len(self.zone)), order="F")
        self._price = np.zeros_like(self._volume_mw)
        for group, member, move in self._members:
            self._volume_mw[:, move] += group.volume_mw[:, member]
            self._price[:, move] = group.price[:, member]

    def moves(self, steps: slice) -> Moves:
        """The range and price of each pooled move in these steps."""
        volume_mwh = np.multiply(self._volume_mw[steps], self._hours[steps, None], order="C")
        return Moves(np.minimum(volume_mwh, 0), np.maximum(volume_mwh, 0), self._price[steps].copy())

    def bid_moves(self, plants: Ints) -> Ints:
        """The move that holds each of these plants' bids, or −1 for one that has none."""
        moves = {member: move for group, member, move in self._members if group is self.actions[0]}
        return np.array([moves.get(plant, -1) for plant in plants.tolist()])

    def acceptances(self, moved_mwh: Floats) -> dict[str, Acceptances]:
        """What the pooled moves mean for each plant, link and last resort, by the field that it changes."""
        acceptances = {
            group.field: Acceptances(
                np.zeros_like(group.volume_mw),
                np.zeros(group.volume_mw.shape, order="F"),
                *np.zeros((2, len(group.zone))),
            )
            for group in self.actions
        }
        for group, member, move in self._members:
            steps = np.flatnonzero(moved_mwh[:, move])
            steps = steps[self._volume_mw[steps, move] != 0]
            share_mwh = moved_mwh[steps, move] * group.volume_mw[steps, member] / self._volume_mw[steps, move]
            total = acceptances[group.field]
            total.change_mw[steps, member] += share_mwh / self._hours[steps]
            cost = total.offer_cost if share_mwh.sum() > 0 else total.bid_cost
            paid = share_mwh * group.price[steps, member]
            total.paid[steps, member] += paid
            cost[member] += paid.sum()
        return acceptances


def _plant_actions(system: System, market: Market, blocks: OptionalBlocks, prices: Prices) -> list[Actions]:
    """Each plant's bid, down to its must-run level, and its offer, up to what it has available."""
    plants = system.plants
    output_mw = market.schedule.plant_mw
    attributes = blocks.plant_attributes()
    return [
        Actions("plant_mw", plants.zone, plants.must_run_mw - output_mw, prices.bid, attributes),
        Actions("plant_mw", plants.zone, plants.available_mw - output_mw, prices.offer, attributes),
    ]


def _link_actions(
    system: System, market: Market, blocks: OptionalBlocks, to_zero: Prices, beyond_zero: Prices
) -> list[Actions]:
    """Each link's bids and offers as far as zero flow, then those beyond it."""
    links = system.links
    imported, exported = np.maximum(market.schedule.link_mw, 0), np.maximum(-market.schedule.link_mw, 0)
    importing, exporting = blocks.link_attributes(importing=True), blocks.link_attributes(importing=False)
    return [
        Actions("link_mw", links.zone, -imported, to_zero.bid, importing),
        Actions("link_mw", links.zone, exported.copy(), to_zero.offer, exporting),
        Actions("link_mw", links.zone, exported - links.export_mw, beyond_zero.bid, exporting),
        Actions("link_mw", links.zone, links.import_mw - imported, beyond_zero.offer, importing),
    ]


def _last_resorts(system: System, market: Market, blocks: OptionalBlocks) -> list[Actions]:
    """Each zone's more shedding, less shedding, more spill and less spill.

    They reach far enough to bring every zone to zero injection, which breaks no limit. So a zone can shed or
    spill whatever may be unable to move: stores, must-run, and plant that an optional block holds.
    """
    plants = system.plants
    schedule = market.schedule
    voll = np.array(system.settings.voll)
    zones = np.arange(len(system.zones))
    held = blocks.tracked
    taking_mw = system.demand_mw + system.by_zone(np.maximum(-schedule.store_mw, 0), system.stores.zone)
    taking_mw += system.by_zone(np.maximum(-schedule.plant_mw[:, held], 0), plants.zone[held])
    giving_mw = system.by_zone(np.maximum(schedule.store_mw, 0), system.stores.zone)
    giving_mw += system.by_zone(plants.must_run_mw, plants.zone)
    giving_mw += system.by_zone(plants.available_mw[:, held] - plants.must_run_mw[:, held], plants.zone[held])
    return [
        Actions("shed_mw", zones, np.maximum(taking_mw - schedule.shed_mw, 0), voll),
        Actions("shed_mw", zones, -schedule.shed_mw, voll),
        Actions("spill_mw", zones, np.minimum(schedule.spill_mw - giving_mw, 0), -voll),
        # The market spilled for nothing, so taking that output back saves nothing.
        Actions("spill_mw", zones, schedule.spill_mw.copy(), np.array(0.0)),
    ]
