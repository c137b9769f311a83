"""Steps that the importers share: opening a published table, finding its columns, and wording a report."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

import polars as pl

from boundary_model.faults import Findings, InputError, refusal
from boundary_model.tables import ReadOptions, Schema
from boundary_model.tables.files import read_headed
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import header_key, match_header
from boundary_model.tables.names import tidy
from boundary_model.tables.table import table_from_grid

T = TypeVar("T")


def read_each(files: Sequence[Path], findings: Findings, read: Callable[[Path], T]) -> list[T]:
    """What `read` makes of each file. Raises InputError with the faults of them all."""
    results = []
    for path in files:
        try:
            results.append(read(path))
        except InputError as error:
            findings.faults.extend(error.faults)
    findings.raise_faults()
    return results


def only_file(files: Sequence[Path]) -> Path:
    if len(files) > 1:
        raise refusal("import", f"this kind takes one file at a time, and {len(files)} were given")
    return files[0]


def open_table(path: Path, options: ReadOptions, findings: Findings, headers: str) -> Grid:
    """The rows under the header, which is the row that best fits the pattern `headers`."""
    return _open(path, options, findings, lambda cell: bool(re.fullmatch(headers, header_key(cell))))


def open_schema(path: Path, options: ReadOptions, findings: Findings, schema: Schema) -> Grid:
    return _open(path, options, findings, lambda cell: bool(match_header(cell, schema.columns)))


def _open(path: Path, options: ReadOptions, findings: Findings, recognise: Callable[[str], bool]) -> Grid:
    grid = read_headed(path, findings, options, recognise)
    if not grid.height:
        raise refusal(path, "there are no rows under the header")
    return grid


def typed(grid: Grid, schema: Schema, findings: Findings) -> pl.DataFrame:
    """The schema's columns. Raises InputError if any has a fault."""
    frame = table_from_grid(grid, schema, findings)
    findings.raise_faults()
    return frame


def find_column(grid: Grid, pattern: str) -> int | None:
    """The column whose header key fits the pattern."""
    found = [at for at, header in enumerate(grid.headers or ()) if re.fullmatch(pattern, header_key(header))]
    if len(found) > 1:
        message = f"this column is given twice: it is also '{grid.header(found[0])}'"
        raise refusal(grid.path, message, column=grid.header(found[1]))
    return found[0] if found else None


def require_values(grid: Grid, indices: Iterable[int], findings: Findings) -> None:
    for index in indices:
        blank = grid.columns[index].is_null().arg_true()
        grid.report(findings, index, blank, lambda _: "blank, but a value is required")


def labels(cells: pl.Series) -> pl.Series:
    """Keywords such as a status, each spelt as it first is, whatever its case, width or closing full stop."""
    first: dict[str, str] = {}
    spellings = {}
    for cell in cells.drop_nulls().unique(maintain_order=True):
        text = tidy(unicodedata.normalize("NFKC", cell)).rstrip(".")
        spellings[cell] = first.setdefault(text.casefold(), text)
    return cells.replace(spellings)


def listed(names: Iterable[object], most: int = 12) -> str:
    texts = list(dict.fromkeys(map(str, names)))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def total(values: pl.Series) -> float:
    return float(values.sum())
