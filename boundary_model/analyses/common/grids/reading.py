"""What `nodal` and `review` both start from: a grid's tables, its settings and its climate years."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.choice import Several, listed
from boundary_model.analyses.common.grids.inputs import GridSettings
from boundary_model.analyses.common.grids.model import GridModel
from boundary_model.analyses.common.grids.records import NameIndex
from boundary_model.faults import Findings
from boundary_model.importers.grids import read_grid_tables
from boundary_model.importers.grids.tables import GridTables
from boundary_model.network.grid_security import Security
from boundary_model.registry import input_modules
from boundary_model.study.locate import example_folder
from boundary_model.tables import read_yaml
from boundary_model.tables.settings import overlaid, valid_settings

_SETTINGS_FILE = "settings.yaml"
_ISLANDING_NAMED = 5


@dataclass(frozen=True)
class GridInput:
    """A grid as it was read, with the settings and the climate years that were chosen."""

    tables: GridTables
    settings: dict[str, Any]  # those that were given
    climate_years: list[str]
    findings: Findings

    def table_folders(self) -> set[Path]:
        """The folders in which the grid's tables are looked for. A MATPOWER file has none."""
        path = self.tables.path
        if not path.is_dir():
            return set()
        within = {file.parent for file in self.tables.files if path in file.parents}
        return {path, path / "climate_years", *within}

    def details(self, model: GridModel, security: Security) -> dict[str, Any]:
        """What the manifest records of the grid. This also notes any islands, and outages that make them."""
        path = self.tables.path
        grid = security.grid
        if len(security.islanding):
            names = [grid.branches.names[branch] for branch in security.islanding[:_ISLANDING_NAMED]]
            message = f"outages left out of N-1 because they split the grid: {len(security.islanding)}"
            self.findings.note(path, f"{message}, such as {', '.join(names)}. See islanding.csv")
        if (islands := grid.island.max() + 1) > 1:
            self.findings.note(path, f"the grid has {islands} islands, each with its own balance")
        folder = path if path.is_dir() else path.parent
        return {
            "study": path.resolve().name,
            "synthetic": path.resolve() == example_folder("grid").resolve(),
            "currency": model.settings.currency or self.tables.currency,
            "outages": len(security.outages),
            "settings": model.settings.model_dump() | {"susceptance": model.convention},
            "notes": self.findings.notes,
            "inputs": {
                Path(os.path.relpath(file, folder)).as_posix(): hashlib.sha256(file.read_bytes()).hexdigest()
                for file in sorted(self.tables.files)
            },
        }


def open_grid(
    grid: Path | str | None,
    group: type[GridSettings],
    settings: Mapping[str, Any] | None,
    climate_years: Several[str],
) -> GridInput:
    """Read a grid, and lay `settings` over those in its folder. Raises `InputError` with every fault.

    The folder's file may hold the settings of any analysis that names its group `GRID_SETTINGS`. Only those
    of this `group` are taken from it.
    """
    path = example_folder("grid") if grid is None else Path(grid)
    findings = Findings()
    given = valid_settings(group, settings, "--set", findings)
    tables = read_grid_tables(path, findings)
    stored = {}
    if (file := path / _SETTINGS_FILE).is_file():
        tables.files.add(file)
        groups = tuple(module.GRID_SETTINGS for module in input_modules() if hasattr(module, "GRID_SETTINGS"))
        stored = valid_settings(type("AnyGridSettings", groups, {}), read_yaml(file), file, findings)
    names = list(tables.climate_years)
    known = NameIndex("climate year", names, findings)
    chosen = [names[known.find(str(name), "--climate-year")] for name in listed(climate_years)]
    findings.raise_faults()
    stored = {name: value for name, value in stored.items() if name in group.model_fields}
    return GridInput(tables, overlaid(stored, given), list(dict.fromkeys(chosen)) or names, findings)
