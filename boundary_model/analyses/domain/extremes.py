"""The extremes of one period's domain. Infinity means unbounded, and NaN that no point is feasible."""

from dataclasses import dataclass

import numpy as np

from boundary_model.network.domain_zones import Topology
from boundary_model.optimise.polytope import Polytope
from boundary_model.system import Bools, Floats


@dataclass(frozen=True)
class Extremes:
    """What one period's domain allows, and which of its elements shape it."""

    is_empty: bool
    non_redundant: Bools
    flow_mw: Floats  # (least, most) × element, without F0
    position_mw: Floats  # (least, most) × zone
    shortcut_mw: Floats  # the same, among the points that gave an extreme flow
    exchange_mw: Floats  # pair × (with HVDC, without) × (there, back)


class ExtremeFinder:
    """Finds each period's extremes. To keep the balances, it works in the directions they leave free."""

    def __init__(self, topology: Topology) -> None:
        self.pairs = topology.exchange_pairs()
        self._free = topology.free_directions()
        unit = np.eye(len(topology.zones))
        self._bilateral = []
        for pair in self.pairs:
            ends = np.isin(np.arange(len(unit)), pair)
            held = (topology.real & ~ends, ~ends)  # at zero: with HVDC, and without
            self._bilateral.append(
                [topology.free_directions(ends.astype(float), unit[zero]) for zero in held]
            )

    def find(self, ptdf: Floats, ram_mw: Floats, limits_trade: Bools) -> Extremes:
        """The extremes of one period. `ptdf` is element × zone, and the other two are by element."""
        free = self._free
        rows = ptdf @ free
        polytope = Polytope(rows[limits_trade], ram_mw[limits_trade])
        most, at_most = polytope.maximise(rows)
        needed = limits_trade.copy()
        needed[limits_trade] = polytope.prune(most[limits_trade])
        least, at_least = polytope.maximise(-rows)
        position_mw = np.stack([-polytope.maximise(-free)[0], polytope.maximise(free)[0]])

        # A row that no trade moves is at its extreme anywhere, which says nothing.
        moved = np.tile(np.abs(rows).max(axis=1, initial=0) > 1e-9, 2)
        points = np.vstack([at_most, at_least])[moved] @ free.T
        shortcut_mw = np.stack([pick.reduce(points, axis=0, initial=np.nan) for pick in (np.fmin, np.fmax)])
        shortcut_mw = np.where(np.isfinite(position_mw), shortcut_mw, position_mw)

        exchange_mw = np.full((len(self.pairs), 2, 2), np.nan)
        limiting = ptdf[needed]
        for index, pair in enumerate(() if polytope.is_empty else self.pairs):
            for way, directions in enumerate(self._bilateral[index]):
                bilateral = Polytope(limiting @ directions, ram_mw[needed])
                exchange_mw[index, way] = bilateral.maximise(directions[list(pair)])[0]
        flow_mw = np.stack([-least, most])
        return Extremes(polytope.is_empty, needed, flow_mw, position_mw, shortcut_mw, exchange_mw)
