"""Text files with commas, semicolons, tabs or bars between their cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice, zip_longest
from pathlib import Path

import polars as pl

from boundary_model.faults import refusal
from boundary_model.tables.grid import HEADER_ROWS, Grid, Recogniser, check_size, recognised, trimmed
from boundary_model.tables.options import ReadOptions


def delimited_grid(text: str, path: Path, options: ReadOptions, recognise: Recogniser | None) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_size(path, text.count("\n"), 1)
    if declared := re.match(r'"?sep=([,;\t|])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text, recognise)
    split = _split_quoted if '"' in text else _split_plain
    frame, rows, widths = split(text, delimiter, path)
    return Grid(path, options, trimmed(frame), rows, delimiter=delimiter, quoted='"' in text, widths=widths)


def _delimiter(text: str, recognise: Recogniser | None) -> str:
    """The one that shows most known headers, and then the one that splits most lines alike."""
    lines = list(islice(filter(str.strip, text[:200_000].split("\n")), HEADER_ROWS))

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [next(csv.reader([line[:100_000]], delimiter=delimiter)) for line in lines]
        known = max(recognised([cell.strip(' "') for cell in row], recognise) for row in rows)
        alike = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
        # A bar also joins the zones of a boundary, so it needs a header to speak for it.
        return known, -1 if delimiter == "|" and recognise else alike

    present = [mark for mark in "\t;,|" if mark == "," or any(mark in line for line in lines)]
    return max(present, key=merit) if len(present) > 1 else ","


def _split_plain(text: str, delimiter: str, path: Path) -> tuple[pl.DataFrame, pl.Series, pl.Series]:
    lines = pl.Series(text.rstrip("\n").split("\n"), dtype=pl.String)
    widths = lines.str.count_matches(delimiter, literal=True) + 1
    width = int(widths.to_numpy().max())
    check_size(path, len(lines), width)
    frame = lines.str.split_exact(delimiter, width - 1).struct.unnest()
    return frame, pl.int_range(1, len(lines) + 1, eager=True), widths


def _split_quoted(text: str, delimiter: str, path: Path) -> tuple[pl.DataFrame, pl.Series, pl.Series]:
    try:
        records, rows = _records(text, delimiter)
    except _BadQuote:
        try:  # Spaces after a closing quote are harmless, but the strict parser stops at them.
            records, rows = _records(re.sub(f'" +(?=[{delimiter}\n]|$)', '"', text), delimiter)
        except _BadQuote as error:
            message = 'a quotation mark (") opens a cell and does not close it; inside a cell, write it twice'
            raise refusal(path, message, error.args[0]) from None
    widths = [len(record) for record in records]
    check_size(path, len(records), max(widths))
    cells = enumerate(zip_longest(*records))
    frame = pl.DataFrame([pl.Series(str(index), column, pl.String) for index, column in cells])
    return frame, pl.Series(rows, dtype=pl.Int64), pl.Series(widths)


class _BadQuote(Exception):
    """Carries the line on which the faulty record starts."""


def _records(text: str, delimiter: str) -> tuple[list[list[str]], list[int]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    records, rows, line = [], [], 1
    try:
        for record in reader:
            records.append(record)
            rows.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise _BadQuote(line) from None
    return records, rows
