"""The `backcast` job: stored results against outturn."""

import hashlib
import zoneinfo
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl
from pydantic import BaseModel, ConfigDict, field_validator

from boundary_model.analyses.backcast.days import ModelRun, daily_pairs
from boundary_model.analyses.backcast.outturn import Outturn, read_outturn
from boundary_model.analyses.backcast.scores import backcast_tables
from boundary_model.analyses.common.choice import Several, listed
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.faults import Findings, refusal, unknown
from boundary_model.results import Results, ResultWriter
from boundary_model.results.cases import RUN_KEY, labelled
from boundary_model.results.placement import check_apart_from
from boundary_model.results.stored import results_of
from boundary_model.study.reader import MEAN_CASE
from boundary_model.tables import OPTION_NAMES, name_key, parse_options
from boundary_model.tables.settings import settings_from

_QUANTITIES = {
    "costs": ("constraint_cost", "volume_mwh"),
    "boundary_costs": ("boundary_cost",),
    "prices": ("price",),
    "generation": ("generation_mwh",),
}


class _Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    day_timezone: str = "Europe/London"
    fuels: dict[str, str] = {}

    @field_validator("day_timezone")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in (zones := zoneinfo.available_timezones() - {"localtime", "Factory"}):
            raise ValueError(unknown("time zone", name, sorted(zones)))
        return name


def backcast(
    results: Results | Path | str,
    outturn: Several[Path | str],
    *,
    out: Path | str | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Results:
    """Compare the results of `run` with outturn: cost, volume, price and generation mix.

    `outturn` is files or folders that hold any of `costs`, `boundary_costs`, `prices` and `generation`.
    Only local days that both sides have whole are compared. Raises `InputError` for bad input, and if
    there is no such day.
    """
    stored = results_of(results, "run")
    findings, given = Findings(), dict(settings or {})
    options = parse_options({key: given.pop(key) for key in OPTION_NAMES if key in given}, "--set")
    chosen = settings_from(_Settings, given, findings)
    if not (paths := [Path(path) for path in listed(outturn)]):
        findings.fault("backcast", "no outturn was given")
    check_apart_from(filter(Path.is_dir, paths), out)
    published = read_outturn(paths, options, findings)
    _check_fuels(chosen.fuels, stored, published, findings)

    with ResultWriter(out, "backcast") as writer:
        compared, spans = [], set()
        for key in stored.summary.filter(pl.col("case") != MEAN_CASE).select(RUN_KEY).iter_rows(named=True):
            run = ModelRun(stored, key, chosen.day_timezone)
            pairs, days = daily_pairs(run, published, chosen.fuels, findings), run.whole_days()
            spans.add(_span(days["date"]) if days.height else "no whole day")
            _note_coverage(run, pairs, published, findings)
            if pairs.height:
                tables = backcast_tables(pairs, published)
                compared.append({name: labelled(frame, key) for name, frame in tables.items()})
        if not compared:
            have = "; ".join(f"{kind} {_span(frame[:, 0])}" for kind, frame in published.tables.items())
            cause = (
                f"no whole day is in both the results ({'; '.join(sorted(spans))}) and the outturn ({have})"
            )
            raise refusal(stored.folder, cause)
        for name in compared[0]:
            writer.add_table(name, pl.concat(tables[name] for tables in compared))
        details = {
            **{key: stored.manifest[key] for key in ("study", "currency", "case_collections")},
            "settings": chosen.model_dump(),
            "notes": findings.notes,
            "inputs": {str(file): hashlib.sha256(file.read_bytes()).hexdigest() for file in published.files},
        }
        return publish_with_report(writer, details)


def _check_fuels(fuels: Mapping[str, str], stored: Results, outturn: Outturn, findings: Findings) -> None:
    columns = outturn.tables["generation"].columns[1:] if "generation" in outturn.tables else []
    names = [*stored.units["technology"].unique().sort(), *columns]
    for name in fuels:
        if name_key(name) not in map(name_key, names):
            findings.fault("--set fuels", unknown("technology or outturn column", name, names))
    findings.raise_faults()


def _span(days: pl.Series) -> str:
    return f"{days.min()!s:.10} to {days.max()!s:.10}"


def _note_coverage(run: ModelRun, pairs: pl.DataFrame, outturn: Outturn, findings: Findings) -> None:
    label = ", ".join(map(str, run.key.values()))
    whole, touched = run.whole_days().height, run.hourly("system")["date"].n_unique()
    if touched > whole:
        findings.note(label, f"days that the run covers only in part are left out: {touched - whole}")
    for quantity in (name for kind in outturn.tables for name in _QUANTITIES[kind]):
        days = pairs.filter(quantity=quantity)["date"].n_unique()
        if days < whole:
            findings.note(label, f"outturn has {quantity} for {days} of the run's {whole} whole days")
