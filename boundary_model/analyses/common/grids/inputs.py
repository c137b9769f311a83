"""What `nodal` and `review` both start from: a grid's tables, its settings and its climate years."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.choice import Several, listed
from boundary_model.analyses.common.grids.model import GridModel, Lookup
from boundary_model.analyses.common.grids.settings import GridSettings
from boundary_model.analyses.review.settings import ReviewSettings
from boundary_model.faults import Findings
from boundary_model.importers.grids import read_grid_tables
from boundary_model.importers.grids.tables import GridTables
from boundary_model.network.grid_security import Security
from boundary_model.study.locate import example_folder
from boundary_model.tables import read_yaml
from boundary_model.tables.settings import overlaid, valid_settings

_SETTINGS_FILE = "settings.yaml"
_ISLANDING_NAMED = 5


@dataclass(frozen=True)
class GridInput:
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
        """For the manifest."""
        path, grid = self.tables.path, security.grid
        if len(security.islanding):
            names = [grid.branches.names[branch] for branch in security.islanding[:_ISLANDING_NAMED]]
            message = f"outages left out of N-1 because they split the grid: {len(security.islanding)}"
            self.findings.note(path, f"{message}, such as {', '.join(names)}. See islanding.csv")
        if grid.island.max():
            self.findings.note(
                path, f"the grid has {grid.island.max() + 1} islands, each with its own balance"
            )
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
    model: type[GridSettings],
    settings: Mapping[str, Any] | None,
    climate_years: Several[str],
) -> GridInput:
    """The folder's settings file serves both commands, so each takes from it only what it knows."""
    path, findings = example_folder("grid") if grid is None else Path(grid), Findings()
    given = valid_settings(model, settings, "--set", findings)
    tables, stored = read_grid_tables(path, findings), {}
    if (file := path / _SETTINGS_FILE).is_file():
        tables.files.add(file)
        stored = valid_settings(ReviewSettings, read_yaml(file), file, findings)
    names = list(tables.climate_years)
    known = Lookup("climate year", names, findings)
    chosen = [names[known.find(str(name), "--climate-year")] for name in listed(climate_years)]
    findings.raise_faults()
    stored = {name: value for name, value in stored.items() if name in model.model_fields}
    return GridInput(tables, overlaid(stored, given), list(dict.fromkeys(chosen)) or names, findings)
