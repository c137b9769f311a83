"""Bid and offer prices. An offer is paid for one MWh more; a bid is received for one MWh less."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.system import Floats, System
from boundary_model.system.arrays import TOLERANCE_MW


@dataclass(frozen=True)
class Prices:
    """Step × unit."""

    bid: Floats
    offer: Floats


def plant_prices(system: System, market: Market) -> Prices:
    plants = system.plants
    return _guarded(system, market, plants.terms.bid(plants.srmc), plants.terms.offer(plants.srmc))


def link_prices(system: System, market: Market) -> tuple[Prices, Prices]:
    """The prices of a link's moves as far as zero flow, and beyond it.

    G is the GB price, P the foreign one, B and O the foreign plant's bid and offer, L the market's
    mean loss, and F the fee: |G − P|, or 0 at float. The cost to the operator per MWh is:

        importing, down             G − P(1 + L) − B(1 + L)
        importing or float, up      F + O(1 + L)
        exporting or float, down    F − B(1 − L)
        exporting, up               P(1 − L) − G + O(1 − L)
    """
    links, flow_mw = system.links, market.schedule.link_mw
    home, abroad, loss = market.price[:, None], links.foreign_price, links.market_loss
    plant_bid, plant_offer = links.foreign_terms.bid(abroad), links.foreign_terms.offer(abroad)
    importing, exporting = flow_mw > TOLERANCE_MW, flow_mw < -TOLERANCE_MW
    fee = np.where(importing | exporting, np.abs(home - abroad), 0.0)

    export_more = fee - plant_bid * (1 - loss)
    import_more = fee + plant_offer * (1 + loss)
    down = np.where(importing, home - (abroad + plant_bid) * (1 + loss), export_more)
    up = np.where(exporting, (abroad + plant_offer) * (1 - loss) - home, import_more)

    first = _guarded(system, market, -down, up)
    if system.settings.interconnector_pricing == "bid3":
        return first, first
    return first, Prices(np.minimum(first.bid, -export_more), np.maximum(first.offer, import_more))


def _guarded(system: System, market: Market, bid: Floats, offer: Floats) -> Prices:
    """Without the guard, plant that bids above another's offer earns money with no constraint at all."""
    if system.settings.price_guard:
        return Prices(np.minimum(bid, market.price[:, None]), np.maximum(offer, market.price[:, None]))
    return Prices(np.minimum(bid, offer), offer)
