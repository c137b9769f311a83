"""A file's cells, before anything is made of them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.tables.options import ReadOptions

MAX_ROWS = 5_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 100_000_000
HEADER_ROWS = 60  # how far down a header is looked for
FAULTS_SHOWN = 20  # of one kind in one column; the rest are counted
ERROR_VALUE = re.compile(r"#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|UNCALCULATED)")

Recogniser = Callable[[str], bool]
Row = Sequence[str | None]


@dataclass(frozen=True)
class Grid:
    """Columns of trimmed text, null where blank, without the empty rows. Parquet keeps its own types.

    `rows` numbers the rows as the user's editor does. `headers` is None until the header is found.
    `stored` holds, by column, the numbers that a workbook stores as numbers, which need no parsing.
    `widths` counts the fields on each line of a text file.
    """

    path: Path
    options: ReadOptions
    columns: tuple[pl.Series, ...]
    rows: pl.Series
    headers: tuple[str, ...] | None = None
    delimiter: str | None = None
    quoted: bool = False
    stored: dict[int, pl.Series] = field(default_factory=dict)
    widths: pl.Series | None = None

    @property
    def height(self) -> int:
        return len(self.rows)

    def header(self, index: int) -> str:
        return (self.headers[index] if self.headers else "") or f"number {index + 1}"

    def top(self) -> list[Row]:
        """The rows in which a header may lie."""
        return list(zip(*(column.head(HEADER_ROWS).to_list() for column in self.columns), strict=True))

    def filter(self, keep: pl.Series) -> "Grid":
        if keep.all(ignore_nulls=False):
            return self
        return self._each(lambda column: column.filter(keep))

    def below(self, position: int) -> "Grid":
        return self._each(lambda column: column.slice(position + 1))

    def without_empty_rows(self) -> "Grid":
        if not self.columns or any(column.null_count() == 0 for column in self.columns):
            return self
        frame = pl.DataFrame({str(index): column for index, column in enumerate(self.columns)})
        return self.filter(frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series())

    def report(
        self, findings: Findings, index: int | None, where: Iterable[int], message: Callable[[int], str]
    ) -> None:
        """A fault in a column for each position in `where`. A flood of them is cut short and counted."""
        positions = [int(position) for position in where]
        column = None if index is None else self.header(index)
        for position in positions[:FAULTS_SHOWN]:
            findings.fault(self.path, message(position), self.rows[position], column)
        if rest := positions[FAULTS_SHOWN:]:
            summary = f"{len(rest):,} more like that, from here to row {self.rows[rest[-1]]}"
            findings.fault(self.path, summary, self.rows[rest[0]], column)

    def _each(self, change: Callable[[pl.Series], pl.Series]) -> "Grid":
        return replace(
            self,
            columns=tuple(map(change, self.columns)),
            rows=change(self.rows),
            stored={index: change(column) for index, column in self.stored.items()},
            widths=None if self.widths is None else change(self.widths),
        )


def trimmed(frame: pl.DataFrame) -> tuple[pl.Series, ...]:
    """The frame's columns, with text trimmed and blank text null."""
    text = pl.col(pl.String).str.strip_chars(" \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u2060\ufeff")
    return tuple(frame.with_columns(text).with_columns(pl.col(pl.String).replace("", None)))


def check_size(path: Path, rows: int, columns: int) -> None:
    limits = (
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", rows * columns, MAX_CELLS),
    )
    for what, count, limit in limits:
        if count > limit:
            raise refusal(path, f"{count:,} {what} is over the limit of {limit:,}")


def recognised(row: Row, recognise: Recogniser | None) -> int:
    """How many of the row's cells are headers that the caller knows."""
    if recognise is None:
        return 0
    return sum(1 for cell in row if cell and len(cell) < 200 and not cell[0].isdigit() and recognise(cell))


def shown(cell: object) -> str:
    """A cell as a message quotes it."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(cell)[:61])
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
