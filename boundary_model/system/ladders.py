"""Bids and offers that grow dearer for the operator, in steps, the further it moves a unit."""

from dataclasses import dataclass, field

import numpy as np

from boundary_model.system.arrays import Floats, Ints, within


@dataclass(frozen=True)
class LadderSteps:
    """The steps beyond the first price on one side, for all units of a kind, as arrays by step of a ladder.

    Depth is how far a unit has been moved from its market position, as a share of its size.
    """

    unit: Ints
    depth: Floats  # where the step begins
    end: Floats  # where the unit's next step begins; infinite for its last
    adder: Floats
    markup: Floats

    def surcharge(self, cost: Floats) -> Floats:
        """How much dearer than its unit's first price each step is, given each unit's cost through time."""
        return self.adder + self.markup * np.abs(cost[:, self.unit])

    def only(self, units: slice) -> "LadderSteps":
        """The steps of these units, which are numbered afresh."""
        kept, unit = within(self.unit, units)
        return LadderSteps(unit, self.depth[kept], self.end[kept], self.adder[kept], self.markup[kept])

    @classmethod
    def none(cls) -> "LadderSteps":
        return cls(np.zeros(0, dtype=np.int64), *np.zeros((4, 0)))


@dataclass(frozen=True)
class Ladders:
    """The ladders of all plants, or of all links."""

    bid: LadderSteps = field(default_factory=LadderSteps.none)
    offer: LadderSteps = field(default_factory=LadderSteps.none)

    @property
    def units(self) -> Ints:
        """The units that have a step on either side."""
        return np.union1d(self.bid.unit, self.offer.unit)
