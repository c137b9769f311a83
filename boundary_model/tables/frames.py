"""Tables that are given in Python: polars or pandas frames, lists of dicts, and dicts of lists.

Each becomes a Parquet file in memory, so that the one reader checks it as it checks any file.
"""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, Protocol, TypeAlias

import numpy as np
import polars as pl

from boundary_model.faults import refusal
from boundary_model.tables.headers import match_header
from boundary_model.tables.memory import MemoryPath
from boundary_model.tables.parquet import check_types
from boundary_model.tables.schema import Schema
from boundary_model.tables.series import is_time_header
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
        table = table.to_frame(schema.columns[0].name if schema and not table.name else table.name)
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
    if table.ndim == 1:
        if schema is not None and _holds_names(table, schema):
            return [(schema.columns[0].name, _pandas_cells(table))]
        if not _is_series(table) or table.name is None:
            raise refusal(label, "these values have no column name; give them as {'name': values}")
        table = table.to_frame()
    if table.columns.nlevels > 1:
        raise refusal(label, "the columns have several levels; give each column one name")
    columns = [(name, _pandas_cells(cells)) for name, cells in table.items()]
    return [*_index_columns(table.index, list(table.columns), schema), *columns]


def _is_series(cells: Any) -> bool:
    """Whether it is a pandas series, whose cells have labels. Those of an index or an array have none."""
    return hasattr(cells, "iloc") and cells.ndim == 1


def _holds_names(cells: Any, schema: Schema) -> bool:
    """Whether a pandas index, array or series is only the names of the rows."""
    if not _is_series(cells):
        return getattr(cells, "nlevels", 1) == 1
    if cells.name is not None and match_header(str(cells.name), schema.columns):
        return False
    return not _index_columns(cells.index, [], schema) or list(map(str, cells.index)) == list(map(str, cells))


def _index_columns(index: Any, headers: list[Any], schema: Schema | None) -> list[tuple[object, Any]]:
    """The columns that an index adds to those with these headers."""
    levels = map(index.get_level_values, range(index.nlevels))
    named = [(_index_name(level, headers, schema), level) for level in levels]
    return [(name, _pandas_cells(level)) for name, level in named if name and name not in headers]


def _index_name(index: Any, headers: Iterable[object], schema: Schema | None) -> str | None:
    """The column that an index stands for. As in PyPSA, it may hold the rows' names or their times."""
    if schema is None:
        if index.dtype.kind in "iuf" or is_time_header(str(index.name)):
            return None if _counts_from_zero(index) else index.name
        # The reader refuses labels that are not times. The index's name may state their time zone.
        return "time" if index.name is None or "time" in headers else f"time ({index.name})"
    if index.name is not None and match_header(str(index.name), schema.columns):
        return index.name
    first = schema.columns[:1]
    is_named = any(match_header(str(header), first) for header in headers)
    only_counts = index.name is None and index.dtype.kind in "iu"
    return None if is_named or only_counts else first[0].name


def _counts_from_zero(index: Any) -> bool:
    return list(index) == list(range(len(index)))


def _pandas_cells(cells: Any) -> Any:
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "iuf":
        return cells.to_numpy()
    return [None if blank else cell for cell, blank in zip(cells.tolist(), cells.isna(), strict=True)]


def _mapping_columns(table: Mapping[str, Any], label: str, schema: Schema | None) -> list[tuple[object, Any]]:
    """A list is a column and a single value fills one, but a dict whose key holds no list is one row."""
    for name, cells in table.items():
        if getattr(cells, "ndim", 1) > 1:
            raise refusal(label, "a table cannot be read as one column", column=str(name))
    lists: dict[Any, Any] = {
        name: _pandas_cells(cells) if hasattr(cells, "isna") else list(cells)
        for name, cells in table.items()
        if is_list(cells)
    }
    if indexes := {name: cells.index for name, cells in table.items() if _is_series(cells)}:
        keys = [name for name in lists if _is_key(name, schema)]
        if keys and indexes.keys().isdisjoint(keys):
            # The rows are named by plain lists, which the labels must match.
            labelled = {name: index for name, index in indexes.items() if not _counts_from_zero(index)}
            lists |= _aligned(lists, labelled, {key: list(lists[key]) for key in keys}, label)
        else:
            first, index = next(iter(indexes.items()))
            # Beside a plain list, series in different orders leave no telling which order it has.
            may_reorder = len(indexes) == len(lists)
            lists |= _aligned(lists, indexes, {first: list(index)}, label, may_reorder)
            lists = dict(_index_columns(index, list(table), schema)) | lists
    if schema is not None and not any(_is_key(name, schema) for name in lists):
        return _record_columns([{**table, **lists}], label, schema)
    heights = {name: len(cells) for name, cells in lists.items()}
    if len(set(heights.values())) > 1:
        lengths = ", ".join(f"{name} has {height:,}" for name, height in heights.items())
        raise refusal(label, f"the columns differ in length: {lengths}")
    height = max(heights.values(), default=1)
    return [(name, lists.get(name, [cell] * height)) for name, cell in {**table, **lists}.items()]


def _is_key(header: object, schema: Schema | None) -> bool:
    """Whether the column tells the rows apart, by name or by time."""
    if schema is None:
        return is_time_header(str(header))
    key = tuple(column for column in schema.columns if column.name in schema.key) or schema.columns[:1]
    return match_header(str(header), key) is not None


def _aligned(
    lists: Mapping[str, Any],
    indexes: Mapping[str, Any],
    orders: Mapping[str, list[Any]],
    label: str,
    may_reorder: bool = True,
) -> dict[str, list[Any]]:
    """The cells of each column that has an index, in the first of the `orders` that has the same labels."""
    aligned = {}
    for name, index in indexes.items():
        labels = list(index)
        if labels in orders.values():
            continue
        order = next((order for order in orders.values() if set(order) == set(labels)), None)
        if order is None or not index.is_unique or not may_reorder:
            others = " or ".join(map(str, orders))
            how = "give them the same labels in the same order, or use .to_list() to pair them by position"
            raise refusal(label, f"its index does not match the rows of {others}; {how}", column=str(name))
        by_label = dict(zip(labels, lists[name], strict=True))
        aligned[name] = [by_label[row] for row in order]
    return aligned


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
