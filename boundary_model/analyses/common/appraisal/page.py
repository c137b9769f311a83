"""What the pages of all appraisals share."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from boundary_model.report.blocks import Block, Details, Notice, Section, Table, Text
from boundary_model.report.provenance import inputs_section, setting_text, synthetic_notice
from boundary_model.report.style import counted, in_words
from boundary_model.report.tabulate import tabulate
from boundary_model.results import Results
from boundary_model.results.schema import ResultSchema


def span(figures: pl.Series, worded: Callable[[float], str]) -> str:
    """The least and the greatest, as "£1m to £3m", or once if they read alike."""
    return " to ".join(dict.fromkeys(map(worded, (min(figures), max(figures)))))


def descriptions(noun: str, schema: ResultSchema, candidates: pl.DataFrame) -> list[Block]:
    """A folded table of the candidates that have a description, if any has."""
    described = candidates.filter(pl.col("description") != "")
    return [Details(f"What each {noun} is", [tabulate(schema, described)])] if described.height else []


def illustrative(*described: pl.DataFrame) -> list[str]:
    """A line to say so, if any row describes itself as illustrative."""
    if any(frame["description"].str.contains("(?i)illustrative").any() for frame in described):
        return ["Candidates described as illustrative are not real projects, and their costs are assumed."]
    return []


def notices(manifest: Mapping[str, Any], *described: pl.DataFrame) -> Notice:
    """The warnings and caveats that head a page."""
    lines = [*manifest["warnings"], *manifest.get("caveats", ()), *synthetic_notice(manifest).lines]
    lines += illustrative(*described)
    return Notice([line.replace("`", "") for line in lines])


def closing_sections(manifest: Mapping[str, Any]) -> list[Block]:
    """The sections that end a page: how present values were found, and the inputs."""
    settings = manifest["appraisal"]
    modelled = sorted({year for scenario in manifest["scenarios"].values() for year in scenario["years"]})
    basis = (
        f"Present values are in {settings['base_year']}, over a life of "
        f"{counted(settings['asset_life_years'], 'year')}. Modelled: {in_words(map(str, modelled))}. "
        "The last modelled year stands for every year after it."
    )
    weights = {name: round(weight, 3) for name, weight in settings["scenario_weights"].items()}
    rows = [(name, setting_text(value)) for name, value in (settings | {"scenario_weights": weights}).items()]
    return [
        Section("Present values", [Text(basis), Table(("Setting", "Value"), rows, 2)]),
        inputs_section(manifest),
    ]


def appraisal_printout(results: Results, *parts: str | Table) -> list[str | Table]:
    """An appraisal's own lines and tables, between the name of the study and any caveats."""
    described = (table for table in map(results.table, results.tables) if "description" in table.columns)
    caveats = (*results.manifest.get("caveats", ()), *illustrative(*described))
    return [f"Study: {results.manifest['study']}", *parts, *(f"\n{caveat}" for caveat in caveats)]
