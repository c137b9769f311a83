"""The supply curve of each step, and where a given demand cuts it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boundary_model.system import Floats, Ints
from boundary_model.system.arrays import fraction

_SAME_PRICE = 1e-9
_ROUNDING_MW = 1e-7


@dataclass(frozen=True)
class ClearedVolumes:
    """What is taken from a supply curve, and at what price.

    Shedding, spill and price are by step for one curve, and step × area for a whole market.
    """

    taken_mw: Floats  # step × tranche
    shed_mw: Floats
    spill_mw: Floats
    price: Floats  # that of the dearest MW taken


@dataclass(frozen=True)
class MeritOrder:
    """A supply curve for each step, as step × tranche. Spill lies below it, and shedding at `voll` above."""

    size_mw: Floats
    price: Floats
    voll: float

    def of(self, tranches: Ints) -> "MeritOrder":
        """The curve of only these tranches."""
        whole = len(tranches) == self.price.shape[1]
        return self if whole else MeritOrder(self.size_mw[:, tranches], self.price[:, tranches], self.voll)

    @cached_property
    def offered_mw(self) -> Floats:
        """The MW that can run. Shedding is cheaper than a tranche above VoLL, which therefore never does."""
        return np.where(self.price <= self.voll, self.size_mw, 0.0)

    @cached_property
    def spill_price(self) -> Floats:
        """The price when output is spilled: zero, or the lowest price on offer if that is below zero."""
        return np.where(self.offered_mw > 0, self.price, 0.0).min(axis=1, initial=0.0)

    @cached_property
    def _curve(self) -> tuple[Floats, Floats]:
        """The top of each tranche in MW and its price, cheapest first, from spill to shedding."""
        order = np.argsort(self.price, axis=1, kind="stable")
        tops = np.cumsum(np.take_along_axis(self.offered_mw, order, axis=1), axis=1)
        ends = np.ones((len(tops), 1))
        prices = np.take_along_axis(self.price, order, axis=1)
        return (
            np.hstack([0 * ends, tops, np.inf * ends]),
            np.hstack([self.spill_price[:, None], prices, self.voll * ends]),
        )

    def clear(self, demand_mw: Floats) -> ClearedVolumes:
        """Take tranches in order of price. Those at the margin share pro rata to the MW on offer."""
        tops, prices = self._curve
        marginal = (tops >= demand_mw[:, None] - _ROUNDING_MW).argmax(axis=1)
        price = prices[np.arange(len(prices)), marginal]
        cheaper_mw = self.offered_mw * (self.price < price[:, None] - _SAME_PRICE)
        tied_mw = self.offered_mw * (np.abs(self.price - price[:, None]) <= _SAME_PRICE)
        tied_share = np.clip(fraction(demand_mw - cheaper_mw.sum(axis=1), tied_mw.sum(axis=1)), 0, 1)
        short_mw = demand_mw - tops[:, -2]
        return ClearedVolumes(
            price=price,
            taken_mw=cheaper_mw + tied_mw * tied_share[:, None],
            shed_mw=np.where(short_mw > _ROUNDING_MW, short_mw, 0.0),
            spill_mw=np.where(demand_mw < -_ROUNDING_MW, -demand_mw, 0.0),
        )
