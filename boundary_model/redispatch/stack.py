"""The bid-offer stack: every action that the operator can buy, with its zone, its volume and its price."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks.base import MoveAttributes
from boundary_model.optimise.blocks.offers import Moves
from boundary_model.optimise.optional_blocks import OptionalBlocks
from boundary_model.redispatch.ladders import in_steps
from boundary_model.redispatch.prices import Prices, link_prices, plant_prices
from boundary_model.system import Bools, Floats, Ints, System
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
        self.price = np.broadcast_to(price, volume_mw.shape)  # step × member
        self.attributes = attributes or MoveAttributes.none(len(zone))
        for own_mw in volume_mw.T:
            own_mw *= np.abs(own_mw) > _NOISE_MW
        self.able = np.flatnonzero(volume_mw.any(axis=0))
        self.pools = Pools.alike(zone, self.price, *self.attributes, among=self.able)
        self.first = self.able[self.pools.first]
        # Step × pool, and negative for a move down. A member's own volume is kept only if it shares a pool.
        self.pooled_mw = np.zeros((len(volume_mw), len(self.pools)), order="F")
        self._own_mw = {}
        is_shared = np.bincount(self.pools.member_of) > 1
        for member, pool in self.members():
            self.pooled_mw[:, pool] += volume_mw[:, member]
            self._own_mw[member] = volume_mw[:, member].copy() if is_shared[pool] else self.pooled_mw[:, pool]

    def members(self) -> list[tuple[int, int]]:
        """Each member that can move, with its pool."""
        return list(zip(self.able.tolist(), self.pools.member_of.tolist(), strict=True))

    def volume_mw(self, member: int) -> Floats:
        """The volume in each step of a member that can move."""
        return self._own_mw[member]


class _Accepted(NamedTuple):
    """What was accepted of one member's bids or offers, in the steps in which anything was."""

    unit: int
    steps: Ints
    change_mw: Floats
    paid: Floats


class Acceptances:
    """The accepted bids and offers of one kind of unit, and what they cost."""

    def __init__(self, steps: int, units: int) -> None:
        self._shape = steps, units
        self._accepted: list[_Accepted] = []
        # By unit, over the run: what the operator paid, so a bid received is negative.
        self.bid_cost, self.offer_cost = np.zeros((2, units))

    def add(self, accepted: _Accepted) -> None:
        self._accepted.append(accepted)
        cost = self.offer_cost if accepted.change_mw.sum() > 0 else self.bid_cost
        cost[accepted.unit] += accepted.paid.sum()

    def applied_to(self, start_mw: Floats) -> Floats:
        """A position, step × unit, after these changes."""
        final_mw = np.zeros(self._shape, order="F")
        for accepted in self._accepted:
            final_mw[accepted.steps, accepted.unit] += accepted.change_mw
        final_mw += start_mw
        return final_mw

    @cached_property
    def paid(self) -> Floats:
        """What the operator paid, step × unit."""
        paid = np.zeros(self._shape, order="F")
        for accepted in self._accepted:
            paid[accepted.steps, accepted.unit] += accepted.paid
        return paid

    def put_means(self, prices: Prices, laddered: Ints, hours: Floats) -> None:
        """Wherever a `laddered` unit moved, put the mean price of what was accepted in place of its first."""
        change_mw = {unit: np.zeros(len(hours)) for unit in laddered.tolist()}
        for accepted in self._accepted:
            if accepted.unit in change_mw:
                change_mw[accepted.unit][accepted.steps] += accepted.change_mw
        for unit, own_mw in change_mw.items():
            for price, sign in ((prices.bid, -1), (prices.offer, 1)):
                moved = np.flatnonzero(sign * own_mw > TOLERANCE_MW)
                price[moved, unit] = self.paid[moved, unit] / (own_mw[moved] * hours[moved])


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
        starts = np.cumsum([0, *(len(group.pools) for group in self.actions)]).tolist()
        # Each group that has any moves, with their place among all the moves.
        self._places = [
            (group, slice(start, start + len(group.pools)))
            for group, start in zip(self.actions, starts, strict=False)
            if len(group.pools)
        ]

    def moves(self, steps: slice) -> Moves:
        """The range and price of each pooled move in these steps."""
        hours = self._hours[steps, None]
        volume_mwh, price = (np.empty((len(hours), len(self.zone))) for _ in range(2))
        for group, place in self._places:
            volume_mwh[:, place] = group.pooled_mw[steps]
            price[:, place] = group.price[steps, group.first]
        volume_mwh *= hours
        return Moves(np.minimum(volume_mwh, 0), np.maximum(volume_mwh, 0, out=volume_mwh), price)

    def bid_moves(self, plants: Ints) -> Ints:
        """The move that holds each of these plants' bids, or −1 for one that has none."""
        moves = dict(self.actions[0].members())
        return np.array([moves.get(plant, -1) for plant in plants.tolist()])

    def mean_by_move(self, by_plant: Floats | Bools) -> Floats:
        """A quantity of the plants, as each move's mean over its volume. It is 0 for the moves of others."""
        total, volume = np.zeros((2, len(self.zone)))
        for group, place in self._places:
            for member, pool in group.members() if group.field == "plant_mw" else ():
                own = group.volume_mw(member).sum()
                total[place.start + pool] += own * by_plant[group.unit[member]]
                volume[place.start + pool] += own
        return np.divide(total, volume, out=total, where=volume != 0)

    def acceptances(self, moved_mwh: Floats) -> dict[str, Acceptances]:
        """What the pooled moves mean for each plant, link and last resort, by the field that it changes."""
        acceptances: dict[str, Acceptances] = {}
        for group in self.actions:
            if group.field not in acceptances:  # the first group of a field has a member for each unit
                acceptances[group.field] = Acceptances(len(self._hours), len(group.zone))
        for group, place in self._places:
            for member, pool in group.members():
                pool_mwh, pool_mw = moved_mwh[:, place.start + pool], group.pooled_mw[:, pool]
                steps = np.flatnonzero((pool_mwh != 0) & (pool_mw != 0))
                share_mwh = pool_mwh[steps] * group.volume_mw(member)[steps] / pool_mw[steps]
                paid = share_mwh * group.price[:, member][steps]
                unit = int(group.unit[member])
                acceptances[group.field].add(_Accepted(unit, steps, share_mwh / self._hours[steps], paid))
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

        The `room_mw` begins once a unit has been moved by `moved_mw`. It is written over.
        """
        ladder, price = (self.ladders.offer, prices.offer) if sign > 0 else (self.ladders.bid, prices.bid)
        volumes = in_steps(ladder, self.size_mw, room_mw, moved_mw)
        first_mw, deeper_mw = (np.multiply(mw, sign, out=mw) for mw in (volumes.first_mw, volumes.deeper_mw))
        first = Actions(self.field, self.zone, first_mw, price, attributes)
        unit = ladder.unit
        if not len(unit):
            return [first]
        deeper_price = price[:, unit] + sign * ladder.surcharge(self.cost)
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
