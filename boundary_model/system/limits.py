"""A network, as the solver sees it: linear limits on the zones' net injections."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system.arrays import Floats, Ints

KINDS = ("thermal", "voltage", "stability")


@dataclass(frozen=True)
class Limits:
    """The network's limits, each sensitivity · injection ≤ capability. A boundary has one each way."""

    names: tuple[str, ...]
    directions: tuple[str, ...]
    sensitivity: Floats  # limit × zone; for price areas, it may be step × limit × area
    capability_mw: Floats  # step × limit; infinite where nothing limits
    limited_by: Floats  # step × limit × kind: the share of the step in which that kind is the lowest
    loss_rate: Floats  # of the flow's size; given on the defined direction alone

    def flow(self, injection_mw: Floats) -> Floats:
        """The MW on each limit, step × limit, from each zone's net injection."""
        if self.sensitivity.ndim == 3:
            return np.einsum("tlz,tz->tl", self.sensitivity, injection_mw)
        return injection_mw @ self.sensitivity.T

    def only(self, limits: Ints) -> "Limits":
        """These limits alone."""
        names = tuple(self.names[limit] for limit in limits)
        directions = tuple(self.directions[limit] for limit in limits)
        by_step = self.capability_mw[:, limits], self.limited_by[:, limits]
        return Limits(names, directions, self.sensitivity[limits], *by_step, self.loss_rate[limits])

    @classmethod
    def none(cls, steps: int, zones: int) -> "Limits":
        by_step = np.zeros((steps, 0)), np.zeros((steps, 0, len(KINDS)))
        return cls((), (), np.zeros((0, zones)), *by_step, np.zeros(0))
