"""Tables that are given in Python: polars or pandas frames, lists of dicts, and dicts of lists.

Each becomes a Parquet file in memory, so that the one reader checks it as it checks any file.
"""

import math
from collections.abc import Iterable, Mapping
from datetime import date
from numbers import Real
from typing import Any, Protocol, TypeAlias

import numpy as np
import polars as pl

from boundary_model.faults import refusal
from boundary_model.tables.headers import match_header
from boundary_model.tables.memory import MemoryPath
from boundary_model.tables.parquet import check_types
from boundary_model.tables.schema import Schema
from boundary_model.tables.write import table_bytes


class PandasLike(Protocol):
    """A pandas frame or series. It is known by its methods, since pandas is not a dependency."""

    def isna(self) -> Any: ...


TableLike: TypeAlias = (
    pl.DataFrame | pl.LazyFrame | PandasLike | Mapping[str, Any] | Iterable[Mapping[str, Any] | str]
)

_WANTED = "give a polars or pandas frame, a list of dicts, or a dict"


def as_frame(table: TableLike, label: str, schema: Schema | None = None) -> pl.DataFrame:
    """The table's cells, unchecked. `label` names it in faults, and `schema` says what names its rows."""
    if isinstance(table, pl.Series):
        table = table.to_frame()
    if isinstance(table, pl.DataFrame | pl.LazyFrame):
        frame = table.lazy().collect()
        return pl.DataFrame(
            [_series(cells.name, cells) if cells.dtype == pl.List else cells for cells in frame]
        )
    if hasattr(table, "isna"):
        columns = _pandas_columns(table, label, schema)
    elif isinstance(table, Mapping):
        columns = _mapping_columns(table, label, schema)
    elif is_list(table):
        columns = _record_columns(list(table), label, schema)
    else:
        raise refusal(label, f"{type(table).__name__} is not a table; {_WANTED}")
    names = [str(name) for name, _ in columns]
    for name in names:
        if names.count(name) > 1:
            raise refusal(label, "this column is given twice", column=name)
    return pl.DataFrame([_series(str(name), cells) for name, cells in columns])


def as_file(frame: pl.DataFrame, label: str) -> MemoryPath:
    """The frame as a file in memory, for `read_table` or `read_series`."""
    check_types(frame.schema, label)
    return MemoryPath.lone_file(table_bytes(frame, ".parquet"), label)


def is_list(value: object) -> bool:
    """Whether the value holds several others, as a list, a range or an array does."""
    single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not single


def listed(given: Any) -> list[Any]:
    """One value, several or none, as a list."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _pandas_columns(table: Any, label: str, schema: Schema | None) -> list[tuple[object, Any]]:
    """Its columns, after its index if that says more than the order of the rows."""
    frame = table.to_frame() if table.ndim == 1 else table
    if frame.columns.nlevels > 1:
        raise refusal(label, "the columns have several levels; give each column one name")
    columns = list(frame.items())
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if (name := _index_name(index, frame.columns, schema)) and name not in frame.columns:
            columns.insert(0, (name, index))
    return [(name, _pandas_cells(cells)) for name, cells in columns]


def _index_name(index: Any, headers: Iterable[object], schema: Schema | None) -> str | None:
    """The column that an index stands for. As in PyPSA, it may hold the rows' names or their times."""
    if schema is None:
        counts_from_zero = list(index) == list(range(len(index)))
        return None if counts_from_zero else index.name or ("time" if isinstance(index[0], date) else None)
    if index.name is not None and match_header(str(index.name), schema.columns):
        return index.name
    first = schema.columns[:1]
    is_named = any(match_header(str(header), first) for header in headers)
    only_counts = index.name is None and index.dtype.kind in "iu"
    return None if is_named or only_counts else first[0].name


def _pandas_cells(cells: Any) -> Any:
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "iuf":
        return cells.to_numpy()
    return [None if blank else cell for cell, blank in zip(cells.tolist(), cells.isna(), strict=True)]


def _mapping_columns(table: Mapping[str, Any], label: str, schema: Schema | None) -> list[tuple[object, Any]]:
    """A list is a column and a single value fills one, but a dict whose key holds no list is one row."""
    lists = {
        name: _pandas_cells(cells) if hasattr(cells, "isna") else list(cells)
        for name, cells in table.items()
        if is_list(cells)
    }
    if schema is not None:
        key = tuple(column for column in schema.columns if column.name in schema.key) or schema.columns[:1]
        if not any(match_header(str(name), key) for name in lists):
            return _record_columns([{**table, **lists}], label, schema)
    heights = {name: len(cells) for name, cells in lists.items()}
    if len(set(heights.values())) > 1:
        lengths = ", ".join(f"{name} has {height:,}" for name, height in heights.items())
        raise refusal(label, f"the columns differ in length: {lengths}")
    height = max(heights.values(), default=1)
    return [(name, lists.get(name, [cell] * height)) for name, cell in table.items()]


def _record_columns(records: list[Any], label: str, schema: Schema | None) -> list[tuple[object, Any]]:
    """A column for each key that any dict has. A bare name is a row that has nothing else."""
    if schema is not None:
        records = [{schema.columns[0].name: row} if isinstance(row, str) else row for row in records]
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise refusal(label, f"{type(record).__name__} is not a row; {_WANTED}", number)
        for name, cell in record.items():
            if isinstance(cell, Mapping):
                raise refusal(label, "a dict cannot be read as a cell", number, str(name))
    names = dict.fromkeys(name for record in records for name in record)
    return [(name, [record.get(name) for record in records]) for name in names]


def _series(name: str, values: Iterable[Any]) -> pl.Series:
    """Numbers if every cell is one, and otherwise text, which the reader then judges cell by cell."""
    cells = [None if _is_blank(cell) else cell for cell in values]
    if not all(cell is None or _is_number(cell) for cell in cells):
        return pl.Series(name, [None if cell is None else _text(cell) for cell in cells], pl.String)
    # Through text, so that a float32 of 0.55 does not become 0.550000012.
    floats = [None if cell is None else float(str(cell)) for cell in cells]
    numbers = pl.Series(name, floats, pl.Float64)
    # pandas holds whole numbers as floats if any is blank, and a zone called 1 must not become 1.0.
    return numbers.cast(pl.Int64) if ((numbers % 1 == 0) & (numbers.abs() < 1e15)).all() else numbers


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | np.integer | np.floating) and not isinstance(cell, bool)


def _is_blank(cell: Any) -> bool:
    """None, or one of the ways in which numpy and pandas mark a missing value."""
    is_nan = isinstance(cell, Real) and not isinstance(cell, int) and math.isnan(cell)
    return cell is None or is_nan or type(cell).__name__ in ("NAType", "NaTType")


def _text(cell: Any) -> str:
    return "|".join(map(str, cell)) if is_list(cell) else str(cell)
