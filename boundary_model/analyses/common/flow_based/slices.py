"""A domain cut in two dimensions: two zones' net positions vary, and a third balances them."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from boundary_model.analyses.common.flow_based.outputs import SLICE
from boundary_model.faults import refusal
from boundary_model.network.domain import Domain
from boundary_model.network.domain_zones import Topology
from boundary_model.report.geography import Polygon, clipped
from boundary_model.results.schema import ResultSchema
from boundary_model.study.rows import Names
from boundary_model.system import Floats

_FAR_MW = 1e6
_CORNERS = ResultSchema("The corners of one slice.", *SLICE)


def choose_slice(topology: Topology, asked: Sequence[str] = ()) -> list[int]:
    """Three real zones of one synchronous area: those asked for, else the first. Empty if there are none."""
    real = np.flatnonzero(topology.real).tolist()
    areas = [zone.synchronous_area for zone in topology.zones]
    if not asked:
        groups = [[index for index in real if areas[index] == areas[first]] for first in real]
        return next((group[:3] for group in groups if len(group) >= 3), [])
    known = Names("real zone", (topology.names[index] for index in real))
    chosen = []
    for name in asked:
        if (found := known.find(name)) is None:
            raise refusal("--slice", known.complaint(name))
        chosen.append(topology.names.index(found))
    if len(chosen) != 3 or len(set(chosen)) != 3 or len({areas[index] for index in chosen}) > 1:
        raise refusal("--slice", "takes three different zones of one synchronous area, as in NO3,SE2,SE3")
    return chosen


def slice_corners(limits: Domain, zones: list[int], point_mw: Floats) -> pl.DataFrame:
    """A slice's corners in order, each with the element whose edge starts there.

    Every row of `limits` bounds it, and the zones not among the three stay at `point_mw`. There are no rows
    if the slice is empty or unbounded.
    """
    if not zones:
        return _CORNERS.frame([])
    x, y, balancing = zones
    slopes = limits.ptdf[:, [x, y]] - limits.ptdf[:, [balancing]]
    room_mw = limits.elements["ram_mw"].to_numpy() - limits.ptdf @ point_mw + slopes @ point_mw[[x, y]]
    # A vast square is clipped by each limit in turn.
    polygon: Polygon = [((a * _FAR_MW, b * _FAR_MW), None) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    for name, slope, room in zip(limits.elements["name"], slopes, room_mw, strict=True):
        # Published net positions are rounded, so may lie just outside a row that this slice cannot move.
        slack_mw = 1e-6 if np.abs(slope).max() > 1e-9 else 0.5
        corners = np.reshape([corner for corner, _ in polygon], (-1, 2))
        polygon = clipped(polygon, (corners @ slope - room - slack_mw).tolist(), name)

    names = limits.topology.names
    shared = {"x_zone": names[x], "y_zone": names[y], "balancing_zone": names[balancing]}
    point = {"point_x_mw": point_mw[x], "point_y_mw": point_mw[y]}
    bounded = all(edge for _, edge in polygon)
    return _CORNERS.frame(
        shared | point | {"edge": edge, "x_mw": np.round(x_mw, 3), "y_mw": np.round(y_mw, 3)}
        for (x_mw, y_mw), edge in (polygon if bounded else [])
    )
