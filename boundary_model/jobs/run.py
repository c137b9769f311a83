"""The main job: constraint cost by boundary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.jobs.choice import Choice, Several, choose_runs
from boundary_model.results import Results, ResultWriter
from boundary_model.results.annual import annual_tables
from boundary_model.results.cases import labelled, with_mean
from boundary_model.results.hourly import hourly_tables
from boundary_model.results.outcome import solve_run
from boundary_model.results.warnings import warnings_table
from boundary_model.results.writer import parquet_bytes
from boundary_model.runner import Progress, Runner
from boundary_model.study.assemble import build_system
from boundary_model.study.snapshot import Snapshot


def run(
    study: Path | str | None = None,
    *,
    out: Path | str | None = None,
    scenarios: Several[str] = (),
    years: Several[int | str] = (),
    cases: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Clear the market and re-dispatch it, for each scenario, year and case collection of a study.

    `study` defaults to the current folder if that is a study, else to the bundled GB one. Years, cases
    and settings that are given replace each scenario's own. With no `out`, the results are kept only
    as long as the object that is returned. Raises `InputError`, with every fault, for bad input.
    """
    choice = choose_runs(study, scenarios, years, cases, settings)
    with ResultWriter(out, "run") as writer, Runner(workers, progress) as runner:
        solved = []
        for tables in runner.map("Solving", _solve, choice.snapshots):
            for name in list(tables.hourly):
                writer.add_hourly(name, tables.hourly.pop(name))
            solved.append(tables)
        for name, frame in _gathered(choice, solved).items():
            writer.add_table(name, frame)
        return writer.publish(choice.details())


@dataclass(frozen=True)
class _Tables:
    annual: dict[str, pl.DataFrame]
    warnings: pl.DataFrame
    hourly: dict[str, bytes]


def _solve(snapshot: Snapshot) -> _Tables:
    outcome, key = solve_run(build_system(snapshot)), snapshot.key
    return _Tables(
        annual={name: labelled(frame, key) for name, frame in annual_tables(outcome).items()},
        warnings=labelled(warnings_table(outcome), key),
        hourly={name: parquet_bytes(labelled(frame, key)) for name, frame in hourly_tables(outcome)},
    )


def _gathered(choice: Choice, solved: Sequence[_Tables]) -> dict[str, pl.DataFrame]:
    runs = zip(choice.snapshots, solved, strict=True)
    by_year = [
        [tables for _, tables in cases]
        for _, cases in groupby(runs, lambda run: (run[0].scenario, run[0].year))
    ]
    frames = {
        name: pl.concat(with_mean([tables.annual[name] for tables in cases]) for cases in by_year)
        for name in solved[0].annual
    }
    return frames | {"warnings": pl.concat(tables.warnings for tables in solved)}
