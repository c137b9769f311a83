"""How much of each interconnector can be counted on when the home market is short."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from boundary_model.analyses.common.appraisal.job import cache_for
from boundary_model.analyses.common.choice import Choice, Several, listed
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.common.sensitivities import CENTRAL, Sensitivity, read_sensitivities, touches
from boundary_model.analyses.derate.inputs import AdequacySettings
from boundary_model.analyses.derate.monte_carlo import SequentialMonteCarlo, solve_shift
from boundary_model.analyses.derate.tables import Tables
from boundary_model.analyses.derate.topology import outside_markets
from boundary_model.analyses.derate.weather import WeatherYear, prepare
from boundary_model.faults import refusal
from boundary_model.report.style import in_words
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.results.writer import parquet_bytes
from boundary_model.runner import Progress, Runner
from boundary_model.study.reader import StudyReader
from boundary_model.study.run_inputs import RunInputs
from boundary_model.study.study import StudyLike
from boundary_model.tables import name_key

if TYPE_CHECKING:
    from boundary_model.tools.profiles.job import SyntheticWeather

# Drawn years are numbered from here, so that none repeats a sample that was saved as a case collection.
_FIRST_DRAWN_SAMPLE = 1_000_001
_YEARS_PER_TASK = 3


def derate(
    study: StudyLike = None,
    *,
    out: Path | str | None = None,
    scenarios: Several[str] = (),
    years: Several[int | str] = (),
    cases: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: Path | str | None = None,
    progress: Progress | None = None,
) -> Results:
    """De-rating factors, loss of load and firm capacity, by Monte Carlo over weather years and outages.

    The arguments are those of `run`. A scenario's case collections are its weather years.
    """
    opened = StudyReader(study)
    sensitivities = read_sensitivities(opened)
    chosen = opened.choose(listed(scenarios), listed(years), listed(cases), settings)
    options = opened.shared_settings(chosen, AdequacySettings)
    technologies = opened.inputs.names["technology"]
    for name in options.wind_technologies:
        if technologies.find(name) is None:
            opened.findings.fault("wind_technologies", technologies.complaint(name))
    choice = Choice(opened, chosen, opened.runs(chosen))
    check_apart_from(choice.table_folders(), out, cache)
    tables = Tables()
    with (
        ResultWriter(out, "derate") as writer,
        Runner(workers, progress, scheduler, cache_for(out, cache)) as runner,
    ):
        weather = _DrawnWeather(opened, options, runner)
        for _, group in groupby(choice.runs, lambda run_inputs: (run_inputs.scenario, run_inputs.year)):
            runs = list(group)
            tried = _that_apply(sensitivities if options.sensitivities else [], runs[0], opened)
            tasks = [WeatherYear(run_inputs, options, tried) for run_inputs in runs]
            tasks += [WeatherYear(runs[0], options, tried, drawn) for drawn in weather.like(runs[0])]
            _assess(runner, tasks, tables, opened)
        frames = tables.frames()
        for name, frame in frames.items():
            writer.add_table(name, frame)
        ran = set(frames["sensitivity_adequacy"]["sensitivity"])
        details = {
            "adequacy": options.model_dump(),
            "sensitivities": {one.name: one.description for one in sensitivities if one.name in ran},
            "caveats": _caveats(frames, options, choice.runs),
            "warnings": tables.warnings,
        }
        return publish_with_report(writer, choice.details() | details)


def _assess(runner: Runner, tasks: Sequence[WeatherYear], tables: Tables, study: StudyReader) -> None:
    """One scenario and year. Sensitivities keep its shift in demand, so that their risks can be compared."""
    run_inputs, options = tasks[0].run_inputs, tasks[0].settings
    label = f"{run_inputs.scenario} {run_inputs.year}"
    prepared = zip(*runner.map(f"{label}: preparing", prepare, tasks, len(tasks)), strict=True)
    central, *others = (SequentialMonteCarlo(runner, label, options, years) for years in prepared)
    hours = float(np.mean([year.hours for _, year in central.years]))
    shift_mw = options.demand_shift_mw
    if hours < 8760:
        message = "those shorter than a year stand for the year: LOLE and unserved energy are not scaled up"
        study.findings.note("case collections", message)
    if shift_mw is None and hours <= options.lole_standard_hours:
        tables.warnings.append(
            f"{label}: so few hours meet the standard at any demand, so demand is not shifted"
        )
        shift_mw = 0.0
    elif shift_mw is None:
        shift_mw = solve_shift(central)
    names = (CENTRAL, *(sensitivity.name for sensitivity in tasks[0].sensitivities))
    for name, trials in zip(names, (central, *others), strict=True):
        tables.add(run_inputs, name, trials, shift_mw)


def _that_apply(
    sensitivities: Sequence[Sensitivity], run_inputs: RunInputs, study: StudyReader
) -> tuple[Sensitivity, ...]:
    kept = []
    for sensitivity in sensitivities:
        if any(any(touches(change, run_inputs)) for change in sensitivity.changes):
            kept.append(sensitivity)
        else:
            study.findings.note(
                "sensitivities", f"{sensitivity.name} is left out where nothing that it changes is modelled"
            )
    return tuple(kept)


def _caveats(
    frames: Mapping[str, pl.DataFrame], options: AdequacySettings, runs: Sequence[RunInputs]
) -> list[str]:
    links, caveats = frames["derating"], []
    fixed: dict[str, list[str]] = {}
    for (scenario,), rows in links.filter(market_model="fixed_price").group_by(
        "scenario", maintain_order=True
    ):
        fixed.setdefault(in_words(sorted(set(rows["market"]))), []).append(str(scenario))
    caveats += [
        f"Fixed-price markets in {in_words(scenarios)}: {markets}. Such a market has no "
        "limit of its own, so the "
        "factors of its links are upper bounds. Set foreign_prices: modelled to model a "
        "market's own shortages."
        for markets, scenarios in fixed.items()
    ]
    if beyond := {market for run_inputs in runs for market in outside_markets(run_inputs)}:
        caveats.append(
            f"The modelled neighbours also draw on fixed-price markets, limited only by their links: "
            f"{in_words(sorted(beyond))}."
        )
    if links.is_empty():
        caveats.append("No interconnector can import to the home market, so there is no factor to give.")
    if options.synthetic_years:
        caveats.append(
            f"{options.synthetic_years} of the weather years are synthetic, drawn from the weather generator."
        )
    if options.synthetic_years < 2:
        caveats.append(
            "The errors cover outages alone. They do not cover weather other than that which was run."
        )
    return caveats


class _DrawnWeather:
    """Years from the weather generator, drawn once for each calendar and kept as Parquet."""

    def __init__(self, study: StudyReader, options: AdequacySettings, runner: Runner) -> None:
        self._study, self._options, self._runner = study, options, runner
        self._drawn: dict[int, list[bytes]] = {}

    def like(self, run_inputs: RunInputs) -> list[tuple[str, bytes]]:
        case, count = run_inputs.case, self._options.synthetic_years
        if not count:
            return []
        year = case.start.astype("datetime64[Y]")
        if case.start != year or case.start + np.timedelta64(case.hours, "h") != year + 1:
            message = f"set it to 0: drawn years take the hours of {case.name}, which is not a calendar year"
            raise refusal("synthetic_years", message)
        calendar = int(str(year))
        if calendar not in self._drawn:
            from boundary_model.tools.profiles.job import read_synthetic_weather  # slow, and seldom needed

            samples = range(_FIRST_DRAWN_SAMPLE, _FIRST_DRAWN_SAMPLE + count)
            weather = read_synthetic_weather(self._study.folder, self._options.seed, calendar)
            tasks = [
                (weather, samples[first : first + _YEARS_PER_TASK])
                for first in range(0, count, _YEARS_PER_TASK)
            ]
            batches = self._runner.map("Drawing weather", _draw_weather, tasks, len(tasks))
            self._drawn[calendar] = [table for batch in batches for table in batch]
        made = set(map(name_key, pl.read_parquet_schema(self._drawn[calendar][0])))
        kept = [
            profile.name
            for key, profile in case.profiles.items()
            if key not in made and Path(profile.file).parent.name == case.name
        ]
        if kept:
            message = (
                f"the generator does not make {in_words(kept)}, so every drawn year takes that of {case.name}"
            )
            self._study.findings.note("synthetic_years", message)
        return [(f"drawn {number}", table) for number, table in enumerate(self._drawn[calendar], 1)]


def _draw_weather(task: tuple["SyntheticWeather", range]) -> list[bytes]:
    weather, samples = task
    return [parquet_bytes(year.hourly.drop("time")) for year in weather.draw(samples)]
