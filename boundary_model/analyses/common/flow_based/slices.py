"""A domain cut in two dimensions: two zones' net positions vary, and a third balances them."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from boundary_model.faults import refusal
from boundary_model.network.domain_zones import Topology
from boundary_model.study.rows import Names
from boundary_model.system import Floats

_FAR_MW = 1e6
SCHEMA = {
    **dict.fromkeys(("x_zone", "y_zone", "balancing_zone", "edge"), pl.String),
    **dict.fromkeys(("x_mw", "y_mw", "point_x_mw", "point_y_mw"), pl.Float64),
}


def slice_zones(topology: Topology, asked: Sequence[str] = ()) -> list[int]:
    """Three real zones of one synchronous area: those asked for, else the first. Empty if there are none."""
    real, areas = np.flatnonzero(topology.real).tolist(), [zone.synchronous_area for zone in topology.zones]
    if not asked:
        groups = [[index for index in real if areas[index] == areas[first]] for first in real]
        return next((group[:3] for group in groups if len(group) >= 3), [])
    known, chosen = Names("real zone", (topology.names[index] for index in real)), []
    for name in asked:
        if (found := known.find(name)) is None:
            raise refusal("--slice", known.complaint(name))
        chosen.append(topology.names.index(found))
    if len(chosen) != 3 or len(set(chosen)) != 3 or len({areas[index] for index in chosen}) > 1:
        raise refusal("--slice", "takes three different zones of one synchronous area, as in NO3,SE2,SE3")
    return chosen


def cut(
    topology: Topology, zones: list[int], names: list[str], ptdf: Floats, ram_mw: Floats, point_mw: Floats
) -> pl.DataFrame:
    """The corners in order, each with the element whose edge starts there. Other zones stay at `point_mw`.

    There are no rows if the slice is empty or unbounded.
    """
    if not zones:
        return pl.DataFrame(schema=SCHEMA)
    slopes = ptdf[:, zones[:2]] - ptdf[:, zones[2:]]
    room_mw = ram_mw - ptdf @ point_mw + slopes @ point_mw[zones[:2]]
    corners, edges = _FAR_MW * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]), [""] * 4
    for name, slope, room in zip(names, slopes, room_mw, strict=True):
        # Published net positions are rounded, so may lie just outside a row that this slice cannot move.
        over = corners @ slope - room - (1e-6 if np.abs(slope).max() > 1e-9 else 0.5)
        if not (over > 0).any():
            continue
        kept = []
        for here in range(len(corners)):
            after = (here + 1) % len(corners)
            if over[here] <= 0:
                kept.append((corners[here], edges[here]))
            if (over[here] <= 0) != (over[after] <= 0):
                share = over[here] / (over[here] - over[after])
                crossing = corners[here] + share * (corners[after] - corners[here])
                kept.append((crossing, name if over[here] <= 0 else edges[here]))
        corners, edges = np.array([corner for corner, _ in kept]).reshape(-1, 2), [edge for _, edge in kept]
    labels, point = [topology.names[zone] for zone in zones], point_mw[zones[:2]].tolist()
    rows = [
        (*labels, edge, *corner, *point)
        for corner, edge in zip(corners.round(3).tolist(), edges, strict=True)
    ]
    return pl.DataFrame([] if "" in edges else rows, SCHEMA, orient="row")
