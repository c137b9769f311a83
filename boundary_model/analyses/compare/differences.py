"""What changed from one result of `run` to another."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.report.provenance import setting_text
from boundary_model.results import Results
from boundary_model.results.cases import headline_rows
from boundary_model.results.curtailment import LOST, with_renewables_lost

_SUMMARY = (
    "constraint_cost",
    "unallocated_cost",
    "dispatch_cost",
    "consumer_surplus",
    "producer_surplus",
    "congestion_rent",
    "mean_price",
    "bid_mwh",
    "offer_mwh",
    "curtailed_mwh",
    "shed_mwh",
    "spill_mwh",
    "co2_t",
    "losses_mwh",
    "hours",
    "market_curtailed_mwh",
    "renewable_lost_mwh",
    "water_cost",
)
_RUN = ("scenario", "year", "case")
_PAIR = (*_RUN, *(f"{column}_a" for column in _RUN))


def paired_runs(a: Results, b: Results, findings: Findings) -> pl.DataFrame:
    """Each run of B, with the run of A that it is set against.

    Two lone runs are paired whatever they are. Otherwise the year must match, and so must the scenario,
    unless the two share none and one of them has only one.
    """
    ours, theirs = (headline_rows(results.summary).select(_RUN).rows() for results in (a, b))
    names_a, names_b = ({run[0] for run in runs} for runs in (ours, theirs))
    any_scenario = not names_a & names_b and 1 in (len(names_a), len(names_b))
    pairs = [
        (after, before)
        for after in theirs
        for before in ours
        if len(ours) == len(theirs) == 1
        or (before[1] == after[1] and (any_scenario or before[0] == after[0]))
    ]
    if not pairs:
        cause = (
            f"has no scenario and year in common with {a.folder}: {_listed(theirs)} against {_listed(ours)}"
        )
        raise refusal(b.folder, cause)
    for side, runs, used in (("A", ours, {p[1] for p in pairs}), ("B", theirs, {p[0] for p in pairs})):
        if alone := [run for run in runs if run not in used]:
            findings.note(f"Only in {side}, and left out", _listed(alone))
    return pl.DataFrame([(*after, *before) for after, before in pairs], schema=_PAIR, orient="row")


def _listed(runs: Sequence[tuple[Any, ...]]) -> str:
    years: dict[str, list[str]] = {}
    for scenario, year, _ in runs:
        years.setdefault(scenario, []).append(str(year))
    return "; ".join(f"{scenario} {', '.join(each)}" for scenario, each in years.items())


def comparison_tables(a: Results, b: Results, pairs: pl.DataFrame) -> dict[str, pl.DataFrame]:
    paid = (pl.col("bid_cost") + pl.col("offer_cost")).alias("cost")
    return {
        "summary": _changes(_summary(a), _summary(b), pairs, (), _SUMMARY),
        "boundaries": _changes(
            a.boundaries, b.boundaries, pairs, ("boundary", "direction"), ("constraint_cost", "hours_binding")
        ),
        "technologies": _changes(
            a.units.with_columns(paid),
            b.units.with_columns(paid),
            pairs,
            ("technology",),
            ("cost", "bid_mwh", "offer_mwh", "final_mwh"),
        ),
    }


def _summary(results: Results) -> pl.DataFrame:
    """With every figure that is compared, whichever release stored it."""
    summary = with_renewables_lost(results.summary, results.units)
    return summary if "water_cost" in summary.columns else summary.with_columns(water_cost=0.0)


def missing_figures(results: Results) -> list[str]:
    """What results from an earlier release do not hold, where it may affect a comparison."""
    summary, missing = results.summary, []
    if LOST not in summary.columns and (summary["market_curtailed_mwh"] > 0).any():
        missing.append("its total of renewables curtailed is worked out from its table of units")
    if "water_cost" not in summary.columns and "reservoirs" in results.manifest["hourly"]:
        missing.append("its dispatch cost and producer surplus leave out the water drawn from reservoirs")
    return missing


def _changes(
    a: pl.DataFrame, b: pl.DataFrame, pairs: pl.DataFrame, items: Sequence[str], figures: Sequence[str]
) -> pl.DataFrame:
    """Each figure in A, in B, and B less A. An item that one side lacks counts as zero there."""
    sides = []
    for frame, side, run in ((a, "a", _PAIR[3:]), (b, "b", _RUN)):
        # Summing lists repeats bit for bit, so that equal results differ by exactly zero.
        totals = frame.group_by(*_RUN, *items, maintain_order=True).agg(figures)
        totals = totals.select(*_RUN, *items, pl.col(figures).list.sum().name.suffix(f"_{side}"))
        sides.append(pairs.with_row_index("pair").join(totals, left_on=run, right_on=_RUN))
    both = sides[0].join(sides[1], on=["pair", *_PAIR, *items], how="full", coalesce=True)
    columns = []
    for name in figures:
        before, after = (pl.col(f"{name}_{side}").fill_null(0) for side in "ab")
        columns += [before, after, (after - before).alias(f"{name}_change")]
    return both.sort("pair", *items).select(*_PAIR, *items, *columns)


def input_differences(a: Mapping[str, Any], b: Mapping[str, Any], pairs: pl.DataFrame) -> pl.DataFrame:
    """The settings, tracks, case collections, files and versions in which two manifests differ."""
    found: list[tuple[Any, ...]] = []
    scenarios = pairs["scenario_a", "scenario"].unique(maintain_order=True).rows()
    for before, after in scenarios:
        one, other = a["scenarios"][before], b["scenarios"][after]
        for kind, old, new in (
            ("setting", a["settings"][before], b["settings"][after]),
            ("track", one["tracks"], other["tracks"]),
            ("choice", {"case_collections": one["case_collections"]}, other),
        ):
            names = old if kind == "choice" else old | new
            found += [(kind, name, old.get(name), new.get(name)) for name in names]
    # Another track or case collection explains a file that only one side reads. Otherwise it is news.
    explained = a["scenarios"].keys() != b["scenarios"].keys() or any(
        kind != "setting" and old != new for kind, _, old, new in found
    )
    ours, theirs = a["inputs"], b["inputs"]
    for file in sorted(ours.keys() & theirs.keys() if explained else ours.keys() | theirs.keys()):
        hashes = (f"SHA-256 {side[file][:12]}" if file in side else "not read" for side in (ours, theirs))
        found.append(("file", file, *hashes))
    found.append(("version", "boundary-model", a["package_version"], b["package_version"]))
    rows = [
        (kind, name, setting_text(old), setting_text(new)) for kind, name, old, new in found if old != new
    ]
    schema = dict.fromkeys(("kind", "name", "a", "b"), pl.String)
    return pl.DataFrame(list(dict.fromkeys(rows)), schema=schema, orient="row")
