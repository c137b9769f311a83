"""Bid and offer prices. An offer is paid for one MWh more; a bid is received for one MWh less."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.system import Bools, Floats, Ints, System
from boundary_model.system.arrays import TOLERANCE_MW, within


@dataclass(frozen=True)
class Prices:
    """Bid and offer prices per MWh, step × unit."""

    bid: Floats
    offer: Floats

    def only(self, units: slice) -> "Prices":
        """A copy of these units' prices."""
        return Prices(self.bid[:, units].copy(order="F"), self.offer[:, units].copy(order="F"))


def plant_prices(system: System, market: Market, part: slice, overflowing: bool = False) -> Prices:
    """Some plants' bids and offers: the `BidOfferTerms` of `system/assets.py` on its cost, then guarded.

    Water, and energy that is limited by the day, are priced at what the market found them to be worth.
    The step's support comes off both prices before the guard. With `overflowing`, every reservoir bids
    as if it were full.
    """
    plants = system.plants
    cost = system.asking_price(part)
    saved = cost
    if market.energy_value.size:
        cost = cost + market.energy_value[:, part]
        saved = cost - _spilled_value(system, market, part, overflowing)
    terms = plants.terms.only(part)
    bid = terms.bid(saved)
    offer = terms.offer(cost)
    if system.commitment is not None and system.settings.price_guard:
        # The operator also saves a unit's no-load cost by stopping it, so it must not gain on the energy too.
        _, units = within(system.commitment.plant, part)
        bid[:, units] = np.minimum(bid[:, units], cost[:, units])
        offer[:, units] = np.maximum(offer[:, units], cost[:, units])
    for plant, support in market.support_per_mwh(system, part):
        bid[:, plant - part.start] -= support
        offer[:, plant - part.start] -= support
    return _guarded(system, market, plants.zone[part], bid, offer)


def undercuts_market(system: System, market: Market) -> Bools:
    """By step: whether a committed, supported plant gives the operator better terms than it gave the market.

    Its support in the step need not be what came off its market offer. Starting or stopping it can then pay
    with no constraint in sight, which the guard does not rule out.
    """
    if system.commitment is None or system.support is None:
        return np.zeros(system.clock.steps, dtype=bool)
    units = np.intersect1d(system.commitment.plant, system.support.plant)
    prices = plant_prices(system, market, slice(0, len(system.plants.names)))
    offered = system.market_offer[:, units]
    if market.energy_value.size:
        offered += market.energy_value[:, units]
    better_by = np.maximum(prices.bid[:, units] - offered, offered - prices.offer[:, units])
    return better_by.max(axis=1, initial=0) > 1e-6


def _spilled_value(system: System, market: Market, part: slice, overflowing: bool) -> Floats:
    """The water value that a bid does not save, because the water would be spilled: step × plant.

    That is so where the reservoir is full, as a run of river always is, or lets out only its minimum.
    """
    lost = np.zeros_like(market.energy_value[:, part])
    if reservoirs := system.reservoirs:
        inside, plants = within(reservoirs.plant, part)
        full = market.plant_state["water"] > reservoirs.energy_mwh - TOLERANCE_MW
        at_minimum = market.schedule.plant_mw[:, reservoirs.plant] < reservoirs.min_release_mw + TOLERANCE_MW
        spills = overflowing | full | (at_minimum & (reservoirs.min_release_mw > 0))
        lost[:, plants] = market.plant_state["water_value"][:, inside] * spills[:, inside]
    return lost


def link_prices(system: System, market: Market) -> tuple[Prices, Prices]:
    """The prices of a link's moves as far as zero flow, and beyond it.

    G is the GB price, P the foreign one, B and O the foreign plant's bid and offer, L the market's
    mean loss, and F the fee: |G − P|, or 0 at float. The cost to the operator per MWh is:

        importing, down             G − P(1 + L) − B(1 + L)
        importing or float, up      F + O(1 + L)
        exporting or float, down    F − B(1 − L)
        exporting, up               P(1 − L) − G + O(1 − L)
    """
    home = market.price_at(system, system.links.zone)
    abroad = market.foreign_price
    loss = system.links.market_loss
    terms = system.links.foreign_terms(abroad)
    plant_bid, plant_offer = terms.bid(abroad), terms.offer(abroad)
    importing, exporting = market.schedule.link_mw > TOLERANCE_MW, market.schedule.link_mw < -TOLERANCE_MW
    fee = np.where(importing | exporting, np.abs(home - abroad), 0.0)

    export_more = fee - plant_bid * (1 - loss)
    import_more = fee + plant_offer * (1 + loss)
    down = np.where(importing, home - (abroad + plant_bid) * (1 + loss), export_more)
    up = np.where(exporting, (abroad + plant_offer) * (1 - loss) - home, import_more)

    first = _guarded(system, market, system.links.zone, -down, up)
    if system.settings.interconnector_pricing == "bid3":
        return first, first
    return first, Prices(np.minimum(first.bid, -export_more), np.maximum(first.offer, import_more))


def _guarded(system: System, market: Market, zone: Ints, bid: Floats, offer: Floats) -> Prices:
    """Prices with no bid above the market's and no offer below it, if `price_guard` is on.

    Without the guard, plant that bids above another's offer earns money with no constraint at all.
    """
    if not system.settings.price_guard:
        return Prices(np.minimum(bid, offer, out=bid), offer)
    price = market.price_at(system, zone)
    return Prices(np.minimum(bid, price, out=bid), np.maximum(offer, price, out=offer))
