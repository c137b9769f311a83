"""Reading a table against its schema."""

from functools import cache
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, unknown
from boundary_model.tables.cells import DTYPES, typed_columns
from boundary_model.tables.files import named_columns, read_headed
from boundary_model.tables.grid import CellGrid, shown
from boundary_model.tables.headers import REMARKS, Match, header_key, match_header
from boundary_model.tables.names import name_key
from boundary_model.tables.options import ReadOptions
from boundary_model.tables.schema import Schema


def read_table(
    path: Path | str, schema: Schema, findings: Findings, options: ReadOptions | None = None
) -> pl.DataFrame:
    """Every column of the schema, typed and with its defaults, then `row`, as the user's editor counts.

    Bad input never raises: each fault goes to `findings`, a bad cell becomes null, and a file that
    cannot be read gives no rows.
    """
    is_header = cache(lambda cell: bool(match_header(cell, schema.columns)))
    with findings.gathering():
        grid = read_headed(path, findings, options, is_header)
        return table_from_grid(grid, schema)
    return empty_table(schema)


def table_from_grid(grid: CellGrid, schema: Schema) -> pl.DataFrame:
    """`read_table`, for a grid whose header has been found."""
    if not any(match_header(header, schema.columns) for header in grid.headers or ()):
        _report_no_header(grid, schema)
        return empty_table(schema)
    matches = _match_columns(grid, schema)
    usable = {index: match for index, match in matches.items() if match.shift is not None}
    typed = typed_columns(grid, usable)
    index_of = {match.column.name: index for index, match in matches.items()}
    columns = []
    for column in schema.columns:
        index = index_of.get(column.name)
        dtype = DTYPES[column.kind]
        default = pl.Series([None if column.required else column.default]).cast(dtype)
        if index is None:
            values = default.new_from_index(0, grid.height)
        elif index not in typed:
            values = default.clear(grid.height)
        else:
            values = typed[index]
            if grid.columns[index].null_count():
                blank = grid.columns[index].is_null()
                if column.required:
                    grid.require([index])
                elif column.default is not None:
                    values = default.new_from_index(0, grid.height).zip_with(blank, values)
        columns.append(values.alias(column.name))
    frame = pl.DataFrame([*columns, grid.rows.alias("row")])
    _report_duplicates(grid, frame, schema, index_of)
    return frame


def empty_table(schema: Schema) -> pl.DataFrame:
    """What `read_table` gives for a table with no rows."""
    return pl.DataFrame(
        schema={**{column.name: DTYPES[column.kind] for column in schema.columns}, "row": pl.Int64}
    )


def _report_no_header(grid: CellGrid, schema: Schema) -> None:
    names = [column.name for column in schema.columns]
    for header in [] if schema.allow_extra else list(filter(None, grid.headers or ()))[:5]:
        grid.fault(unknown("column", header[:60], names), column=header[:60])
    required = [column.name for column in schema.columns if column.required] or names
    grid.fault(f"the header is missing: no row names the columns {', '.join(required)}")


def _match_columns(grid: CellGrid, schema: Schema) -> dict[int, Match]:
    """The schema's column at each position. Unknown, repeated and missing ones are faults."""
    matches: dict[int, Match] = {}
    seen: dict[str, str] = {}
    for index, header in named_columns(grid).items():
        match = match_header(header, schema.columns)
        if match is None:
            if not schema.allow_extra and header_key(header) not in REMARKS:
                message = unknown("column", header[:200], [column.name for column in schema.columns])
                grid.fault(message, column=header[:200])
            continue
        column = match.column
        if column.name in seen:
            message = f"{column.name} is given twice: it is also the column '{seen[column.name]}'"
            grid.fault(message, column=header)
            continue
        seen[column.name] = header
        matches[index] = match
        if match.shift is None:
            wanted = column.unit or "plain numbers"
            message = f"that unit cannot be converted; give the values in {wanted}, under '{column.name}'"
            grid.fault(message, column=header)
    for column in schema.columns:
        if column.required and column.name not in seen:
            meaning = f" ({column.meaning.rstrip('.')})" if column.meaning else ""
            grid.fault(f"the required column '{column.name}' is missing{meaning}")
    return matches


def _report_duplicates(grid: CellGrid, frame: pl.DataFrame, schema: Schema, index_of: dict[str, int]) -> None:
    """A fault for each row whose key an earlier row has."""
    if not schema.key:
        return
    required = {column.name for column in schema.columns if column.required}

    def is_faulty(name: str, position: int) -> bool:
        return name in required or (name in index_of and grid.columns[index_of[name]][position] is not None)

    keys = list(zip(*(frame[name].to_list() for name in schema.key), strict=True))
    first: dict[tuple[object, ...], int] = {}
    repeats = {}
    for position, key in enumerate(keys):
        if any(
            part is None and is_faulty(name, position) for name, part in zip(schema.key, key, strict=True)
        ):
            continue
        folded = tuple(name_key(part) if isinstance(part, str) else part for part in key)
        if first.setdefault(folded, position) != position:
            repeats[position] = first[folded]

    def message(position: int) -> str:
        parts = zip(schema.key, keys[position], strict=True)
        key = ", ".join(f"{name} {shown(part)}" for name, part in parts if part is not None)
        return f"duplicate: {key} is already on row {grid.rows[repeats[position]]}"

    grid.report(None, repeats, message)
