"""The `compare` job: two stored results of `run`, side by side."""

from pathlib import Path

from boundary_model.analyses.common.publish import publish_with_report
from boundary_model.analyses.compare.differences import (
    comparison_tables,
    input_differences,
    missing_figures,
    paired_runs,
)
from boundary_model.faults import Findings
from boundary_model.results import Results, ResultWriter
from boundary_model.results.stored import results_of


def compare(a: Results | Path | str, b: Results | Path | str, *, out: Path | str | None = None) -> Results:
    """What changed from the results `a` to the results `b`, by year, boundary and technology.

    Every change is B less A. Raises `InputError` if the two have no run that can be paired.
    """
    before, after = results_of(a, "run"), results_of(b, "run")
    findings = Findings()
    currency, other = before.manifest["currency"], after.manifest["currency"]
    if currency.upper() != other.upper():
        findings.fault(after.folder, f"is in {other}, and {before.folder} is in {currency}")
    findings.raise_faults()

    pairs = paired_runs(before, after, findings)
    tables = comparison_tables(before, after, pairs)
    tables["differences"] = input_differences(before.manifest, after.manifest, pairs)
    for hours_a, hours_b in tables["summary"]["hours_a", "hours_b"].rows():
        if hours_a != hours_b:
            findings.note("Runs differ in length", f"{hours_a:,.0f} hours in A, {hours_b:,.0f} in B")
    for name, side in (("A", before), ("B", after)):
        if count := side.warnings.height:
            findings.note(f"Warnings in {name}", f"{count}, which its own report lists")
        for missing in missing_figures(side):
            findings.note(f"{name} is from an earlier release", missing)
    details = {
        "study": " and ".join(dict.fromkeys(side.manifest["study"] for side in (before, after))),
        "currency": currency,
        **{
            name: {"name": label, "created": side.manifest["created"]}
            for name, side, label in zip("ab", (before, after), _names(before, after), strict=True)
        },
        "case_collections": before.manifest["case_collections"] | after.manifest["case_collections"],
        "notes": findings.notes,
    }
    with ResultWriter(out, "compare") as writer:
        for name, frame in tables.items():
            writer.add_table(name, frame)
        return publish_with_report(writer, details)


def _names(*sides: Results) -> list[str]:
    """As little of each folder's path as tells them apart: the page may be sent to others."""
    folders = [side.folder.resolve() for side in sides]
    if folders[0].name != folders[1].name:
        return [folder.name for folder in folders]
    return [f"{folder.parent.name}/{folder.name}" for folder in folders]
