"""A network, as the solver sees it: linear limits on the zones' net injections."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system.arrays import Floats

KINDS = ("thermal", "voltage", "stability")


@dataclass(frozen=True)
class Limits:
    """Each limit holds sensitivity · injection ≤ capability. A boundary's two directions are two limits."""

    names: tuple[str, ...]
    directions: tuple[str, ...]
    sensitivity: Floats  # limit × zone
    capability_mw: Floats  # step × limit; infinite where nothing limits
    limited_by: Floats  # step × limit × kind: the share of the step in which that kind is the lowest
    loss_rate: Floats  # of the flow's size; given on the defined direction alone

    def flow(self, injection_mw: Floats) -> Floats:
        return injection_mw @ self.sensitivity.T

    @classmethod
    def none(cls, steps: int, zones: int) -> "Limits":
        return cls(
            (), (), np.zeros((0, zones)), np.zeros((steps, 0)), np.zeros((steps, 0, len(KINDS))), np.zeros(0)
        )
