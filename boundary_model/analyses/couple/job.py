"""Compare market coupling on transfer capacities with coupling on a flow-based domain."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.analyses.common.choice import Choice, Several, choose_runs, listed
from boundary_model.analyses.common.flow_based.slices import slice_zones as choose_slice
from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.couple.inputs import CouplingSettings, Run, fitted, read_study_domain
from boundary_model.analyses.couple.tables import clear_both
from boundary_model.network.domain import Domain
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.results.units import energy
from boundary_model.runner import Progress, Runner, key_of_whole
from boundary_model.study.locate import bundled_study, example_folder, find_study
from boundary_model.study.study import StudyLike


def couple(
    study: StudyLike = None,
    *,
    out: Path | str | None = None,
    scenarios: Several[str] = (),
    years: Several[int | str] = (),
    cases: Several[str] = (),
    settings: Mapping[str, Any] | None = None,
    slice_zones: Several[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    cache: Path | str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Clear each run twice: on its interconnectors' NTCs, and on the study's flow-based domain.

    The arguments are those of `run`. With no study here or given, it is the illustrative Nordic example.
    """
    bundled = study is None and find_study().resolve() == bundled_study().resolve()
    choice = choose_runs(example_folder("nordic") if bundled else study, scenarios, years, cases, settings)
    runs = coupling_runs(choice, listed(slice_zones))
    check_apart_from(choice.table_folders(), out, cache)
    pieces: dict[str, list[pl.DataFrame]] = {}
    with ResultWriter(out, "couple") as writer, Runner(workers, progress, scheduler, cache) as runner:
        for answer in runner.map_kept("Coupling", clear_both, runs, key_of_whole):
            replaced = answer.pop("replaced").decode() or "none"
            for name, frame in writer.take_hourly(answer).items():
                pieces.setdefault(name, []).append(frame)
            choice.study.findings.note("flow-based coupling", f"the domain replaces these NTCs: {replaced}")
        for name, frames in pieces.items():
            writer.add_table(name, pl.concat(frames))
        details = choice.details()
        details["warnings"] = list(_warnings(pl.concat(pieces["summary"])))
        for scenario in choice.scenarios:
            details["settings"][scenario.name] |= scenario.settings_for(CouplingSettings).model_dump()
        details["zones"] = _places(runs[0])
        if bundled:
            details["study"] = "the illustrative Nordic example"
        return publish_with_report(writer, details)


def coupling_runs(choice: Choice, slice_zones: list[str]) -> list[Run]:
    """Raises `InputError` with every way in which a domain does not fit its runs."""
    study, runs = choice.study, []
    read: dict[str, tuple[Domain, Path]] = {}
    by_scenario = {scenario.name: scenario.settings_for(CouplingSettings) for scenario in choice.scenarios}
    for run_inputs in choice.runs:
        settings = by_scenario[run_inputs.scenario]
        if settings.domain not in read:
            read[settings.domain] = read_study_domain(study, settings)
        domain, file = read[settings.domain]
        domain = fitted(domain, file, run_inputs, settings, study.findings)
        runs.append(Run(run_inputs, domain, str(file), settings, choose_slice(domain.topology, slice_zones)))
    study.findings.raise_faults()
    return runs


def _places(run: Run) -> list[dict[str, Any]]:
    """Each market, where the study puts its first zone or else where the domain does."""
    known = {zone.name: zone for zone in run.domain.topology.zones}
    places: dict[str, dict[str, Any]] = {}
    for row in run.run_inputs.inputs["zones"]:
        name = row["market"] or run.run_inputs.settings.home_market
        place = vars(known[name]) if row["latitude"] is None and name in known else row
        places.setdefault(
            name, {"name": name, "latitude": place["latitude"], "longitude": place["longitude"]}
        )
    return list(places.values())


def _warnings(summary: pl.DataFrame) -> Iterator[str]:
    for key, both in summary.group_by("scenario", "year", "case", maintain_order=True):
        run, (ntc, flow_based) = ", ".join(map(str, key)), both.rows(named=True)
        for label, row in (("NTC", ntc), ("flow-based", flow_based)):
            if row["shed_mwh"] > 0.5:
                yield f"{run}: {energy(row['shed_mwh'])} of demand is shed under {label} coupling."
        if flow_based["dispatch_cost"] > ntc["dispatch_cost"] + 1 and ntc["overload_mwh"] > 0.5:
            yield (
                f"{run}: the NTCs allow {energy(ntc['overload_mwh'])} of overloads. The cost of relieving "
                "them is not counted, which favours NTC coupling."
            )
