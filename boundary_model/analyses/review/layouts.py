"""Sets of bidding zones: the present one, and each alternative."""

from dataclasses import dataclass

import numpy as np

from boundary_model.analyses.common.grids.model import GridModel, Lookup
from boundary_model.analyses.review.labels import PRESENT
from boundary_model.faults import Findings
from boundary_model.importers.grids.tables import Record
from boundary_model.network.grid import Grid
from boundary_model.system import Bools, Ints
from boundary_model.tables import name_key


@dataclass(frozen=True)
class Layout:
    name: str
    zones: tuple[str, ...]
    of_bus: Ints

    def crosses(self, start: Ints, end: Ints) -> Bools:
        return self.of_bus[start] != self.of_bus[end]

    def is_also_in(self, other: "Layout") -> Bools:
        """By zone: whether the other layout has a zone of just the same buses."""
        inside = [self.of_bus == zone for zone in range(len(self.zones))]
        return np.array([np.array_equal(buses, other.of_bus == other.of_bus[buses][0]) for buses in inside])


def layouts_of(model: GridModel, grid: Grid, rows: list[Record], findings: Findings) -> list[Layout]:
    """The present zones come first. With no alternative given, it is one zone for the whole grid."""
    bus, changes = Lookup("bus", grid.buses, findings), dict[str, dict[int, str]]()
    spelt = {PRESENT: PRESENT}
    for row in rows:
        name = spelt.setdefault(name_key(row["layout"]), row["layout"])
        changes.setdefault(name, {})[bus.cell(row, "bus")] = row["zone"]
    present = dict(enumerate(row["zone"] for row in model.buses)) | changes.pop(PRESENT, {})
    if not changes and len(set(map(name_key, present.values()))) > 1:
        changes["one_zone"] = dict.fromkeys(present, "all")
        findings.note("layouts", "none is given, so the alternative is one zone; see --layouts")
    elif not changes:
        message = "the grid is one zone and has no alternative; give a table of layout, bus and zone"
        findings.fault("--layouts", message)
    named = [(PRESENT, present), *((name, present | changes[name]) for name in sorted(changes))]
    return [_layout(name, list(zones.values()), grid, findings) for name, zones in named]


def _layout(name: str, zone_of_bus: list[str], grid: Grid, findings: Findings) -> Layout:
    spelt: dict[str, str] = {}
    labels = [spelt.setdefault(name_key(zone), zone) for zone in zone_of_bus]
    parts = set(zip(labels, grid.island.tolist(), strict=False))
    for zone in sorted(spelt.values()):
        if sum(label == zone for label, _ in parts) > 1:
            findings.note("layouts", f"{zone} in {name} spans several islands, and each has its own price")
            labels = [
                f"{zone} (island {island + 1})" if label == zone else label
                for label, island in zip(labels, grid.island, strict=False)
            ]
    zones, of_bus = np.unique(labels, return_inverse=True)
    return Layout(name, tuple(zones.tolist()), of_bus)
