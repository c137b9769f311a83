"""The map of a grid, on which a page colours the buses and weighs the branches."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from boundary_model.analyses.common.grids.outputs import GridResults
from boundary_model.report.blocks import Plot
from boundary_model.report.maps import Link, Marker, point_map
from boundary_model.report.style import GREEN, GREY, INK, counted

_MOST_LABELLED = 30
_LANDMARKS = 50


class GridMap:
    """Where each bus is drawn. `note` says so if the places are made up."""

    def __init__(self, results: GridResults) -> None:
        self._branches = results.branches
        buses = results.buses
        located = not buses["latitude"].null_count() and not buses["longitude"].null_count()
        places = buses.select("longitude", "latitude").to_numpy() if located else self._sketch(buses["bus"])
        self._places = dict(zip(buses["bus"], places.tolist(), strict=True))
        self.note = "" if located else " Buses have no coordinates, so they are placed by their connections."

    def marker(self, bus: str, colour: str, hover: str, group: str = "") -> Marker:
        """A bus's marker. Those of one `group` share an entry in the legend."""
        longitude, latitude = self._places[bus]
        size = 14 if len(self._places) <= _MOST_LABELLED else 9 if len(self._places) < 200 else 5
        return Marker(bus, longitude, latitude, colour, size, hover, group)

    def plot(self, markers: Sequence[Marker], hours: Mapping[str, float], what: str) -> Plot:
        """The map. Each branch is drawn heavier by the `hours` for which it is `what`, such as binding."""
        links = []
        most = max(hours.values(), default=0)
        for row in self._branches.rows(named=True):
            ends = row["from_bus"], row["to_bus"]
            if row["hvdc"]:
                links.append(Link(*ends, GREEN, 1.5, row["branch"], "HVDC"))
            elif count := hours.get(row["branch"]):
                hover = f"{row['branch']}: {what.lower()} for {counted(count, 'hour')}"
                links.append(Link(*ends, INK, 2 + round(4 * count / most), hover, what))
            else:
                links.append(Link(*ends, GREY))
        return point_map(markers, links, labelled=len(markers) <= _MOST_LABELLED)

    def _sketch(self, buses: pl.Series) -> np.ndarray:
        """Places near (0, 0): the largest connected part in the middle, and any others in rows below it."""
        index = {bus: position for position, bus in enumerate(buses)}
        ends = [[index[bus] for bus in self._branches[end]] for end in ("from_bus", "to_bus")]
        joined = sparse.csr_matrix((np.ones(len(ends[0])), ends), shape=(len(index),) * 2)
        part = connected_components(joined, directed=False)[1]
        largest, *others = np.argsort(-np.bincount(part), kind="stable")
        places = np.zeros((len(index), 2))
        for number in (largest, *others):
            inside = np.flatnonzero(part == number)
            places[inside] = _by_distance(joined[inside][:, inside])
        across = max(int(np.ceil(2 * np.sqrt(len(others)))), 2)
        width = 2 / across
        for position, number in enumerate(others):
            row, column = divmod(position, across)
            centre = (column + 0.5) * width - 1, -1.1 - (row + 0.5) * width
            places[part == number] = places[part == number] * width / 3 + centre
        return places


def _by_distance(joined: sparse.csr_matrix) -> np.ndarray:
    """Places within 1 of (0, 0) that keep the number of branches between joined buses, as a plane can."""
    count = joined.shape[0]
    if count == 1:
        return np.zeros((1, 2))
    landmarks = np.arange(0, count, 1 + count // _LANDMARKS)
    squares = shortest_path(joined, directed=False, unweighted=True, indices=landmarks).T ** 2
    squares = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    places = np.linalg.svd(np.column_stack([squares, np.zeros(count)]), full_matrices=False)[0][:, :2]
    # Buses that have the same neighbours would lie on top of each other.
    return places / np.abs(places).max() + np.random.default_rng(0).normal(0, 0.015, places.shape)
