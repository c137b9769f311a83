"""What plants are paid for each MWh beside the market's price: a premium, or a top-up to a strike price."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system.arrays import Bools, Floats, Ints

# A price that a solver puts within this of zero is zero.
_PRICE_TOLERANCE = 1e-6


def is_negative(price: Floats) -> Bools:
    """Whether each price is below zero by more than a solver's noise."""
    return price < -_PRICE_TOLERANCE


@dataclass(frozen=True)
class Support:
    """The plants that have support, as arrays by supported plant."""

    plant: Ints
    has_strike: Bools  # else it has a premium
    paid_when_negative: Bools
    rate: Floats  # step × plant: the premium or the strike price, times its profile
    in_force: Floats  # step × plant: the share of the step's hours in which it has support

    @property
    def off_market_offer(self) -> Floats:
        """How far below its cost each plant offers in the market, step × plant."""
        return np.multiply(self.rate, self.paid_when_negative | ~self.has_strike, order="F")

    def per_mwh(self, price: Floats) -> Floats:
        """The support for one MWh, step × plant, at the price of each plant's area.

        It is the premium, or the strike price less max(price, 0), which is negative above the strike.
        """
        price = np.broadcast_to(price, self.rate.shape)
        due = self.rate.copy(order="F")
        for plant, own in enumerate(due.T):
            if self.has_strike[plant]:
                own -= self.in_force[:, plant] * np.maximum(price[:, plant], 0)
            if not self.paid_when_negative[plant]:
                own[is_negative(price[:, plant])] = 0.0
        return due
