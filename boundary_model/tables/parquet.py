"""Parquet files. A few kilobytes can stand for gigabytes, so each is measured before it is read."""

import io
from pathlib import Path

import polars as pl

from boundary_model.faults import refusal
from boundary_model.tables.grid import CellGrid, blank_column, column_batches, trimmed
from boundary_model.tables.limits import MAX_BYTES, check_size, check_unpacked
from boundary_model.tables.names import tidy
from boundary_model.tables.options import ReadOptions
from boundary_model.tables.parquet_footer import read_footer

_TEXT_TYPES = (pl.String, pl.Categorical, pl.Enum, pl.Null)
_MOST_SLICES = 200  # each costs a decompression


def parquet_grid(data: bytes, path: Path, options: ReadOptions) -> CellGrid:
    """The file's columns, in their own types."""
    try:
        footer = read_footer(data)
        check_unpacked(path, footer.unpacked_bytes)
        scan = pl.scan_parquet(io.BytesIO(data))
        types = scan.collect_schema()
        check_types(types, path)
        height = scan.select(pl.len()).collect().item()
        check_size(path, height, len(types))
        if footer.largest_prefixed_bytes * height > MAX_BYTES:
            _check_prefixed_text(scan, height, footer.largest_prefixed_bytes, path)
        columns = _columns(scan, height, path)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, ValueError):
        raise refusal(path, "the Parquet file is damaged or cut short") from None
    rows = pl.int_range(1, height + 1, eager=True)
    return CellGrid(path, options, columns, rows, tuple(map(tidy, types))).without_empty_rows()


def check_types(types: pl.Schema, path: Path | str) -> None:
    """Refuse a column whose cells are not single numbers, texts, truth values or times."""
    for name, dtype in types.items():
        if dtype.is_nested() or dtype in (pl.Binary, pl.Duration, pl.Object):
            raise refusal(path, f"cells of type {dtype} cannot be read", column=name)


def _check_prefixed_text(scan: pl.LazyFrame, height: int, chunk_bytes: int, path: Path) -> None:
    """Measure text a slice at a time, since with shared prefixes each row may be as long as its chunk."""
    step = max(MAX_BYTES // chunk_bytes // 4, height // _MOST_SLICES, 1)
    text_bytes = 0
    for first in range(0, height, step):
        text_bytes += sum(map(_text_bytes, scan.slice(first, step).select(pl.col(pl.String)).collect()))
        check_unpacked(path, text_bytes)


def _columns(scan: pl.LazyFrame, height: int, path: Path) -> tuple[pl.Series, ...]:
    """The file's columns, with text trimmed. What a dictionary repeats is measured before it is copied."""
    types = list(scan.collect_schema().values())
    if not any(dtype in _TEXT_TYPES for dtype in types):
        return tuple(scan.collect())
    columns: list[pl.Series] = []
    blank = blank_column(height)
    text_bytes = 0
    for batch in column_batches(height, len(types)):
        frame = scan.select(pl.nth(batch)).collect()
        words = [column for column in frame if column.dtype in _TEXT_TYPES]
        text_bytes += sum(map(_text_bytes, words))
        check_unpacked(path, text_bytes)
        columns += trimmed(frame.cast({column.name: pl.String for column in words}), blank)
    return tuple(columns)


def _text_bytes(column: pl.Series) -> int:
    if column.dtype == pl.Null:
        return 0
    if column.dtype == pl.String:
        return int(column.str.len_bytes().cast(pl.Int64).sum())
    # A category is cast to text once, and not once for each of its rows.
    counts = column.alias("text").value_counts()
    return int((counts["text"].cast(pl.String).str.len_bytes().cast(pl.Int64) * counts["count"]).sum())
