"""Sets of bidding zones: the present one, and each alternative."""

from dataclasses import dataclass

import numpy as np

from boundary_model.analyses.common.grids.model import GridModel
from boundary_model.analyses.common.grids.records import NameIndex
from boundary_model.analyses.review.outputs import PRESENT
from boundary_model.faults import Findings
from boundary_model.importers.grids.tables import Record
from boundary_model.network.grid import Branches, DcLinks, Grid
from boundary_model.system import Bools, Floats, Ints
from boundary_model.system.arrays import sum_by
from boundary_model.tables import name_key


@dataclass(frozen=True)
class ZoneLayout:
    """One division of the buses into bidding zones. `of_bus` is each bus's position among the `zones`."""

    name: str
    zones: tuple[str, ...]
    of_bus: Ints

    def crosses(self, branches: Branches | DcLinks) -> Bools:
        """By branch or link: whether it joins two zones."""
        return self.of_bus[branches.start] != self.of_bus[branches.end]

    def by_zone(self, by_node: Floats) -> Floats:
        """Step × zone: the sum over each zone's buses. The nodes of controls count in none."""
        return sum_by(by_node[:, : len(self.of_bus)], self.of_bus, len(self.zones))

    def is_also_in(self, other: "ZoneLayout") -> Bools:
        """By zone: whether the other layout has a zone of just the same buses."""
        inside = [self.of_bus == zone for zone in range(len(self.zones))]
        return np.array([np.array_equal(buses, other.of_bus == other.of_bus[buses][0]) for buses in inside])


def layouts_of(model: GridModel, grid: Grid, rows: list[Record], findings: Findings) -> list[ZoneLayout]:
    """The present layout, then each alternative in `rows`. With none, that is one zone for the whole grid."""
    bus = NameIndex("bus", grid.buses, findings)
    changes: dict[str, dict[int, str]] = {}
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


def _layout(name: str, zone_of_bus: list[str], grid: Grid, findings: Findings) -> ZoneLayout:
    """A layout from each bus's zone. A zone that spans several islands becomes one for each."""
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
    return ZoneLayout(name, tuple(zones.tolist()), of_bus)
