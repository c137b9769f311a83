"""Review a grid's bidding zones against alternatives."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.analyses.common.choice import Several
from boundary_model.analyses.common.grids.inputs import GridInput, open_grid
from boundary_model.analyses.common.grids.model import GridModel, Lookup
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.nodal.tables import grid_tables
from boundary_model.analyses.review import indicators
from boundary_model.analyses.review.capacity import Borders
from boundary_model.analyses.review.chain import ChainTask, solve_chain
from boundary_model.analyses.review.labels import MAIN
from boundary_model.analyses.review.layouts import Layout, layouts_of
from boundary_model.analyses.review.outcome import outcome_tables, recommended
from boundary_model.analyses.review.settings import ChainSettings, ReviewSettings
from boundary_model.importers.grids.tables import SCHEMAS
from boundary_model.network.grid import Grid
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.runner import Progress, Runner, key_of_whole
from boundary_model.tables.settings import overlaid, valid_settings

_BY_LAYOUT = ("transition_cost", "liquidity", "unacceptable")
_LEAST_REPRESENTATIVE_DAYS = 50


def review(
    grid: Path | str | None = None,
    *,
    layouts: Path | str | None = None,
    out: Path | str | None = None,
    climate_years: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: Path | str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run ACER's bidding-zone review: every step and criterion, and the three tables.

    The arguments are those of `nodal`. `layouts` is a table of layout, bus and zone; unless it is given, the
    grid's folder's is used.
    """
    opened = open_grid(grid, ReviewSettings, settings, climate_years)
    check_apart_from(opened.table_folders(), out, cache)
    if layouts is not None:
        # What the folder's settings say of its own layouts does not hold for others.
        given = valid_settings(ReviewSettings, settings, "--set", opened.findings)
        opened.settings.update({name: given.get(name, {}) for name in _BY_LAYOUT})
    tables, findings, chosen = opened.tables, opened.findings, ReviewSettings(**opened.settings)
    rows = (
        tables.find(tables.path, "layouts", SCHEMAS["layouts"], findings)
        if layouts is None
        else tables.read(Path(layouts), SCHEMAS["layouts"], findings)
    )
    studies = _studies(opened, chosen)
    findings.raise_faults()
    model = GridModel(tables, chosen, findings)
    security = model.security()
    every = layouts_of(model, security.grid, rows, findings)
    chosen = _with_layouts_named(opened, chosen, every)

    tasks = []
    for name, study in studies.items():
        varied = GridModel(tables, study, findings)
        its_grid = varied.security().grid
        its_layouts = layouts_of(varied, its_grid, rows, findings)
        _check_borders(opened, study, its_grid, its_layouts)
        seasons, hours = list(varied.seasons(tables, opened.climate_years)), Counter[str]()
        for season in seasons:
            hours[season.climate_year] += season.clock.hours
        for season in seasons:
            share = season.clock.hours / hours[season.climate_year]
            tasks.append(ChainTask(name, study, varied, season, its_layouts, share))
    findings.raise_faults()

    with ResultWriter(out, "review") as writer, Runner(workers, progress, scheduler, cache) as runner:
        for parts in runner.map_kept("Reviewing", solve_chain, tasks, key_of_whole):
            writer.take_hourly(parts)
        frames = _tables(writer.draft({}).scan_hourly, every, security.grid, studies, chosen)
        for name, frame in (frames | grid_tables(model, security)).items():
            writer.add_table(name, frame)
        outcome = {
            "recommended": recommended(frames["table_1_ranking"], frames["benefits"]),
            "warnings": _warnings(frames["summary"], chosen),
        }
        return publish_with_report(writer, opened.details(model, security) | outcome)


def _studies(opened: GridInput, chosen: ReviewSettings) -> dict[str, ChainSettings]:
    """The main study, then each sensitivity."""
    shared = {name: value for name, value in opened.settings.items() if name in ChainSettings.model_fields}
    studies = {MAIN: ChainSettings(**shared)}
    for name, changes in chosen.sensitivities.items():
        if name == MAIN:
            opened.findings.fault("sensitivities", f"'{MAIN}' is the main study; give this another name")
        valid = valid_settings(ChainSettings, changes, f"sensitivity {name}", opened.findings)
        if changes:  # an empty one is switched off
            studies[name] = ChainSettings(**overlaid(shared, valid))
    return studies


def _with_layouts_named(opened: GridInput, chosen: ReviewSettings, layouts: list[Layout]) -> ReviewSettings:
    """The settings that go by layout, keyed as the layouts are spelt."""
    names = [layout.name for layout in layouts]
    known = Lookup("layout", names, opened.findings)
    return chosen.model_copy(
        update={
            setting: {names[known.find(name, f"setting {setting}")]: value for name, value in given.items()}
            for setting in _BY_LAYOUT
            if (given := getattr(chosen, setting))
        }
    )


def _check_borders(opened: GridInput, study: ChainSettings, grid: Grid, layouts: list[Layout]) -> None:
    names = [name for layout in layouts for name in Borders.of(grid, layout).names(layout)]
    for name in study.ntc_mw:
        Lookup("border", names, opened.findings).find(name, "setting ntc_mw")
    if study.ntc_mw and study.capacity == "flow_based":
        opened.findings.fault("setting ntc_mw", "needs `capacity` to be `ntc` or `thermal`")


def _tables(
    hourly: indicators.Hourly,
    layouts: list[Layout],
    grid: Grid,
    studies: dict[str, ChainSettings],
    chosen: ReviewSettings,
) -> dict[str, pl.DataFrame]:
    zones, days = indicators.zone_table(hourly, layouts), indicators.day_table(hourly, studies)
    summary = indicators.summary_table(hourly, zones, days, studies)
    means = indicators.yearly_means(summary)
    members = [
        (layout.name, bus, layout.zones[zone])
        for layout in layouts
        for bus, zone in zip(grid.buses, layout.of_bus, strict=True)
    ]
    return outcome_tables(means, chosen) | {
        "indicators": means,
        "summary": summary,
        "zones": zones,
        "congestion": indicators.branch_table(hourly),
        "remedial_days": days,
        "price_correlations": indicators.price_correlations(hourly),
        "layouts": pl.DataFrame(members, ["layout", "bus", "zone"], orient="row"),
    }


def _warnings(summary: pl.DataFrame, chosen: ReviewSettings) -> list[str]:
    warnings = []
    if (shortest := min(summary["hours"])) < 8760:
        warnings.append(f"Yearly figures are scaled up from as few as {shortest:,} hours.")
    if (chosen.representative_days or _LEAST_REPRESENTATIVE_DAYS) < _LEAST_REPRESENTATIVE_DAYS:
        warnings.append(f"The method asks for at least {_LEAST_REPRESENTATIVE_DAYS} representative days.")
    for column, what in (("eens_mwh", "demand is shed"), ("spill_mwh", "must-run output is spilled")):
        worst = summary.sort(column, descending=True, maintain_order=True).row(0, named=True)
        if worst[column] > 1e-3:
            run = ", ".join(worst[key] for key in indicators.RUN)
            warnings.append(f"Up to {worst[column]:,.1f} MWh of {what} ({run}), and it is valued at VoLL.")
    return warnings
