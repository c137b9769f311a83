"""Where to connect a plant or link, and how much more interconnection pays."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from boundary_model.analyses.common.additions.solving import Solving
from boundary_model.analyses.common.appraisal.job import Appraisal, cache_for, choose_appraisal
from boundary_model.analyses.common.choice import Several
from boundary_model.analyses.interconnect.expansion import expand, used_up
from boundary_model.analyses.site.siting import compare_sites
from boundary_model.results import Results, ResultWriter
from boundary_model.results.placement import check_apart_from
from boundary_model.runner import Progress, Runner
from boundary_model.study.candidates import Candidate, read_connections, read_link_blocks
from boundary_model.study.reader import StudyReader
from boundary_model.study.study import StudyLike


def site(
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
    """Try each plant or link of `inputs/connections.csv` in each of its zones, and weigh the regrets.

    The arguments are those of `reinforce`.
    """
    opened = StudyReader(study)
    candidates = read_connections(opened)
    appraisal = choose_appraisal(opened, scenarios, years, cases, settings)
    check_apart_from(appraisal.choice.table_folders(), out, cache)
    prospects = appraisal.prospects(candidates)
    with (
        ResultWriter(out, "site") as writer,
        Runner(workers, progress, scheduler, cache_for(out, cache)) as runner,
    ):
        solving = Solving(runner)
        for name, frame in compare_sites(prospects, appraisal.weights, solving).items():
            writer.add_table(name, frame)
        return appraisal.publish(writer, _details(appraisal, solving, candidates))


def interconnect(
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
    """Add blocks from `inputs/link_blocks.csv` while home welfare, less capital and constraint cost, rises.

    Each scenario gets its own blocks and years. The arguments are those of `reinforce`.
    """
    opened = StudyReader(study)
    candidates = read_link_blocks(opened)
    appraisal = choose_appraisal(opened, scenarios, years, cases, settings)
    check_apart_from(appraisal.choice.table_folders(), out, cache)
    prospects = appraisal.prospects(candidates)
    with (
        ResultWriter(out, "interconnect") as writer,
        Runner(workers, progress, scheduler, cache_for(out, cache)) as runner,
    ):
        solving = Solving(runner)
        tables = expand(prospects, solving)
        for name, frame in tables.items():
            writer.add_table(name, frame)
        details = _details(appraisal, solving, candidates)
        details["warnings"] += used_up(tables)
        return appraisal.publish(writer, details)


def _details(appraisal: Appraisal, solving: Solving, candidates: Sequence[Candidate]) -> dict[str, Any]:
    details = appraisal.details() | solving.details()
    caveats = [
        f"Welfare is that of the home market alone ({', '.join(details['welfare_of'])}): its consumers, its "
        "producers and its congestion rent. Gains and losses abroad are not counted."
    ]
    if any(candidate.kind == "interconnectors" for candidate in candidates):
        caveats[0] += " Home has all the rent of a link to a fixed price, and half that to a modelled market."
        fixed = [name for name, given in details["settings"].items() if given["foreign_prices"] != "modelled"]
        where = "" if len(fixed) == len(details["settings"]) else f" in {', '.join(fixed)}"
        caveats.append(
            f"Foreign prices are fixed{where}: they do not answer to the new flows, which overstates "
            "the worth of large additions. The setting `foreign_prices: modelled` uses any markets that "
            "the study models."
            if fixed
            else "Foreign prices are modelled where the study has a market's plant and demand. Any other "
            "market's price is fixed, which overstates the worth of large additions to it."
        )
    return details | {"caveats": caveats}
