"""The bid-offer stack: every action that the operator can buy, with its zone, its volume and its price."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks.base import MoveAttributes
from boundary_model.optimise.blocks.offers import Moves
from boundary_model.optimise.optional_blocks import OptionalBlocks
from boundary_model.redispatch.ladders import in_steps
from boundary_model.redispatch.prices import Prices, link_prices, plant_prices
from boundary_model.system import Floats, Ints, System
from boundary_model.system.arrays import TOLERANCE_MW, Pools
from boundary_model.system.ladders import Ladders

_NOISE_MW = 1e-9


class Actions:
    """The bids, or the offers, of one kind of unit: a volume and a price for each member in each step.

    Members in one zone, at one price, are pooled and share what is accepted pro rata. Each member is a unit,
    unless `unit` says whose it is: a unit with a ladder has a member for each step.
    """

    def __init__(
        self,
        field: str,
        zone: Ints,
        volume_mw: Floats,
        price: Floats,
        attributes: MoveAttributes | None = None,
        unit: Ints | None = None,
    ) -> None:
        self.unit = np.arange(len(zone)) if unit is None else unit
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

    change_mw: Floats  # step × unit
    paid: Floats  # step × unit: what the operator paid
    bid_cost: Floats  # by unit, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats

    def at_mean(self, first: Prices, laddered: Ints, hours: Floats) -> Prices:
        """The first prices, but the mean price of what was accepted wherever a `laddered` unit moved."""
        if not len(laddered):
            return first
        mean = Prices(first.bid.copy(order="K"), first.offer.copy(order="K"))
        for unit in laddered:
            change_mw = self.change_mw[:, unit]
            for price, sign in ((mean.bid, -1), (mean.offer, 1)):
                moved = sign * change_mw > TOLERANCE_MW
                price[moved, unit] = self.paid[moved, unit] / (change_mw * hours)[moved]
        return mean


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
        acceptances: dict[str, Acceptances] = {}
        for group in self.actions:
            if group.field not in acceptances:  # the first group of a field has a member for each unit
                acceptances[group.field] = Acceptances(
                    np.zeros_like(group.volume_mw),
                    np.zeros(group.volume_mw.shape, order="F"),
                    *np.zeros((2, len(group.zone))),
                )
        for group, member, move in self._members:
            steps = np.flatnonzero(moved_mwh[:, move])
            steps = steps[self._volume_mw[steps, move] != 0]
            share_mwh = moved_mwh[steps, move] * group.volume_mw[steps, member] / self._volume_mw[steps, move]
            total = acceptances[group.field]
            unit = int(group.unit[member])
            total.change_mw[steps, unit] += share_mwh / self._hours[steps]
            cost = total.offer_cost if share_mwh.sum() > 0 else total.bid_cost
            paid = share_mwh * group.price[steps, member]
            total.paid[steps, unit] += paid
            cost[unit] += paid.sum()
        return acceptances


@dataclass(frozen=True)
class _Units:
    """The plants or the links, with what their ladders are measured against. Arrays are step × unit."""

    field: str
    zone: Ints
    ladders: Ladders
    size_mw: Floats  # of which depth is a share
    cost: Floats  # of which a markup is a share

    def actions(
        self,
        sign: int,
        room_mw: Floats,
        prices: Prices,
        attributes: MoveAttributes,
        moved_mw: Floats | None = None,
    ) -> list[Actions]:
        """Their moves up (1) or down (−1): those at the first price, then any at deeper steps of a ladder.

        The `room_mw` begins once a unit has been moved by `moved_mw`.
        """
        ladder, price = (self.ladders.offer, prices.offer) if sign > 0 else (self.ladders.bid, prices.bid)
        volumes = in_steps(ladder, self.size_mw, room_mw, moved_mw)
        first = Actions(self.field, self.zone, sign * volumes.first_mw, price, attributes)
        unit = ladder.unit
        if not len(unit):
            return [first]
        deeper_price = price[:, unit] + sign * ladder.surcharge(self.cost)
        deeper_mw = sign * volumes.deeper_mw
        return [
            first,
            Actions(self.field, self.zone[unit], deeper_mw, deeper_price, attributes.only(unit), unit),
        ]


def _plant_actions(system: System, market: Market, blocks: OptionalBlocks, prices: Prices) -> list[Actions]:
    """Each plant's bids, down to its must-run level, and its offers, up to what it has available."""
    plants = system.plants
    units = _Units("plant_mw", plants.zone, plants.ladders, plants.available_mw, plants.srmc)
    output_mw = market.schedule.plant_mw
    attributes = blocks.plant_attributes()
    return [
        *units.actions(-1, output_mw - plants.must_run_mw, prices, attributes),
        *units.actions(1, plants.available_mw - output_mw, prices, attributes),
    ]


def _link_actions(
    system: System, market: Market, blocks: OptionalBlocks, to_zero: Prices, beyond_zero: Prices
) -> list[Actions]:
    """Each link's bids and offers as far as zero flow, then those beyond it, all within its move limit."""
    links = system.links
    size_mw = np.broadcast_to(links.capacity_mw, links.profile.shape)
    units = _Units("link_mw", links.zone, links.ladders, size_mw, market.foreign_price)
    imported, exported = np.maximum(market.schedule.link_mw, 0), np.maximum(-market.schedule.link_mw, 0)
    importing, exporting = blocks.link_attributes(importing=True), blocks.link_attributes(importing=False)
    limit_mw = links.move_limit_mw
    more_out_mw = np.minimum(links.available_export_mw - exported, np.maximum(limit_mw - imported, 0))
    more_in_mw = np.minimum(links.available_import_mw - imported, np.maximum(limit_mw - exported, 0))
    return [
        *units.actions(-1, np.minimum(imported, limit_mw), to_zero, importing),
        *units.actions(1, np.minimum(exported, limit_mw), to_zero, exporting),
        *units.actions(-1, more_out_mw, beyond_zero, exporting, moved_mw=imported),
        *units.actions(1, more_in_mw, beyond_zero, importing, moved_mw=exported),
    ]


def _last_resorts(system: System, market: Market, blocks: OptionalBlocks) -> list[Actions]:
    """Each zone's more shedding, less shedding, more spill and less spill.

    They reach far enough to bring every zone to zero injection, which breaks no limit. So a zone can shed or
    spill whatever may be unable to move: stores, must-run, plant that an optional block holds, and the
    flow that a link keeps after the longest move that it allows.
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
    kept_mw = _flow_out_of_reach(system, schedule.link_mw)
    taking_mw += system.by_zone(np.maximum(-kept_mw, 0), system.links.zone)
    giving_mw += system.by_zone(np.maximum(kept_mw, 0), system.links.zone)
    return [
        Actions("shed_mw", zones, np.maximum(taking_mw - schedule.shed_mw, 0), voll),
        Actions("shed_mw", zones, -schedule.shed_mw, voll),
        Actions("spill_mw", zones, np.minimum(schedule.spill_mw - giving_mw, 0), -voll),
        # The market spilled for nothing, so taking that output back saves nothing.
        Actions("spill_mw", zones, schedule.spill_mw.copy(), np.array(0.0)),
    ]


def _flow_out_of_reach(system: System, link_mw: Floats) -> Floats:
    """The part of each link's flow that the operator may be unable to stop, step × link."""
    limit_mw = system.links.move_limit_mw
    if system.non_synchronous is not None and np.isfinite(limit_mw).any():
        # The share may then need any link's exports to stay, to make room for imports that must.
        return link_mw
    return link_mw - link_mw.clip(-limit_mw, limit_mw)
