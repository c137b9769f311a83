"""How a `Study` and its changes are shown: as text, and in a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import groupby
from typing import Any

import polars as pl

from boundary_model.faults import InputError
from boundary_model.study.declared import analysis_tables
from boundary_model.study.in_memory import contents
from boundary_model.study.in_memory.table_names import CAPABILITIES
from boundary_model.study.locate import StudyFolder, find_study
from boundary_model.study.reader import case_names
from boundary_model.study.schemas import INPUTS, TRACKS
from boundary_model.tables.yaml_files import plain_data

_LONGEST_ARGUMENT = 80
_LEFT = ' style="text-align: left"'


def call_text(method: str, arguments: Iterable[Any], named: Mapping[str, Any]) -> str:
    """A call as it was typed, on one line, with long arguments cut short."""
    parts = [*map(_argument_text, arguments), *(f"{name}={_argument_text(it)}" for name, it in named.items())]
    return f"{method}({', '.join(parts) or '...'})"


def as_text(study: StudyFolder) -> str:
    """The study's name, scenarios, case collections and changes."""
    folder = find_study(study)
    lines = [
        f"Study: {study.name}",
        f"  scenarios: {', '.join(contents.scenarios_of(folder))}",
        f"  case collections: {', '.join(case_names(folder))}",
        *(f"  changed by {change}" for change in study.changes),
    ]
    return "\n".join(lines)


def as_html(study: StudyFolder) -> str:
    """The same as tables, with the size of each of the study's own. A fault in one does not stop it."""
    folder = find_study(study)
    scenarios = [
        (
            scenario.name + ("" if scenario.default else " (when named)"),
            _year_ranges(scenario.years),
            ", ".join(scenario.cases),
            scenario.description,
        )
        for scenario in contents.scenarios_of(folder).values()
    ]
    tracks = (CAPABILITIES if kind in INPUTS else kind for kind in TRACKS)
    sizes = [(name, _size(study, name)) for name in (*INPUTS, *tracks, *analysis_tables())]
    facts = [
        ("Tables", ", ".join(f"{name} ({size})" for name, size in sizes if size)),
        ("Case collections", ", ".join(case_names(folder))),
        *((f"Change {number}", change) for number, change in enumerate(study.changes, 1)),
    ]
    return (
        f"<div><p><strong>Study: {escape(study.name)}</strong></p>"
        f"<table>{_row('th', ('Scenario', 'Years', 'Case collections', 'Description'))}"
        f"{''.join(_row('td', scenario) for scenario in scenarios)}</table>"
        f"<table>{''.join(_row('td', fact) for fact in facts)}</table></div>"
    )


def _argument_text(value: Any) -> str:
    text = " ".join((str(value) if isinstance(value, pl.Expr) else repr(plain_data(value))).split())
    return text if len(text) <= _LONGEST_ARGUMENT else f"{text[: _LONGEST_ARGUMENT - 3]}..."


def _size(study: StudyFolder, name: str) -> str:
    """The table's count of rows in words, or nothing if it has none."""
    try:
        rows = contents.table_frame(study, name).height
    except InputError:
        return "has faults"
    return f"{rows:,} row{'s' * (rows > 1)}" if rows else ""


def _year_ranges(years: Sequence[int]) -> str:
    """Sorted years, with each unbroken run of them as a range."""
    runs = ([year for _, year in run] for _, run in groupby(enumerate(years), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}{_LEFT}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
