"""Dispatch a grid with a price at every bus."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.choice import Several
from boundary_model.analyses.common.grids.inputs import open_grid
from boundary_model.analyses.common.grids.model import GridModel
from boundary_model.analyses.common.grids.settings import GridSettings
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.nodal.tables import (
    NodalTask,
    grid_tables,
    last_resort_warnings,
    nodal_tables,
    solve_nodal,
)
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.runner import Progress, Runner, key_of_whole


def nodal(
    grid: Path | str | None = None,
    *,
    out: Path | str | None = None,
    climate_years: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: Path | str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Locational prices, flows and shadow prices, with or without N-1 limits.

    `grid` is a MATPOWER file, or a folder of PyPSA's, RTS-GMLC's or the product's own tables. Unless it is
    given, the bundled example is used.
    """
    opened = open_grid(grid, GridSettings, settings, climate_years)
    check_apart_from(opened.table_folders(), out, cache)
    model = GridModel(opened.tables, GridSettings(**opened.settings), opened.findings)
    security = model.security()
    tasks = [NodalTask(model, season) for season in model.seasons(opened.tables, opened.climate_years)]
    with ResultWriter(out, "nodal") as writer, Runner(workers, progress, scheduler, cache) as runner:
        for parts in runner.map_kept("Dispatching", solve_nodal, tasks, key_of_whole):
            writer.take_hourly(parts)
        tables = nodal_tables(writer.draft({}).scan_hourly) | grid_tables(model, security)
        for name, frame in tables.items():
            writer.add_table(name, frame)
        warnings = last_resort_warnings(tables["prices"])
        return publish_with_report(writer, opened.details(model, security) | {"warnings": warnings})
