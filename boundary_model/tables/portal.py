"""JSON, as a data portal's API replies: a list of records, alone or under `result.records` or `data`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.tables.grid import CellGrid, trimmed
from boundary_model.tables.limits import MAX_JSON_VALUES, check_count, check_json, check_size
from boundary_model.tables.names import tidy
from boundary_model.tables.options import ReadOptions


def portal_grid(text: str, path: Path, options: ReadOptions, findings: Findings) -> CellGrid:
    """The reply's records as cells, in rows that are numbered from 1."""
    reply = parse_json(text, path)
    if isinstance(reply, dict) and reply.get("success") is False:
        raise refusal(path, "this is the portal's report of an error, not data; fetch it again")
    result = reply.get("result", reply) if isinstance(reply, dict) else reply
    records = result.get("records", result.get("data")) if isinstance(result, dict) else result
    if not isinstance(records, list) or not records or not all(isinstance(row, dict) for row in records):
        raise refusal(path, "the JSON holds no list of records, alone or under `result.records` or `data`")
    total = str(result.get("total", "")) if isinstance(result, dict) else ""
    if total.isdecimal() and len(total) < 15 and int(total) > len(records):
        findings.note(path, f"this is one page of a reply: {len(records):,} of its {int(total):,} records")
    for number, record in enumerate(records, 1):
        for name, value in record.items():
            if isinstance(value, list | dict):
                raise refusal(path, "a list or a mapping cannot be read as a cell", number, name)
    return records_grid(records, path, options)


def parse_json(text: str, path: Path) -> Any:
    """The JSON's value, with its numbers left as the text that was written."""
    check_json(path, text)
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise refusal(path, f"the JSON is damaged or cut short: {error.msg}", error.lineno) from None
    except RecursionError:
        raise refusal(path, "the JSON is nested too deeply to be a table") from None


def records_grid(records: Sequence[Mapping[str, Any]], path: Path, options: ReadOptions) -> CellGrid:
    """A column for each field that any record has. A list or a mapping gives an empty cell."""
    names = list(dict.fromkeys(name for record in records for name in record))
    check_size(path, len(records), len(names))
    # Records that share no fields make a table that is far larger than their file.
    check_count(path, len(records) * len(names), "cells", MAX_JSON_VALUES)
    cells = ([_cell(record.get(name)) for record in records] for name in names)
    frame = pl.DataFrame([pl.Series(str(index), column, pl.String) for index, column in enumerate(cells)])
    rows = pl.int_range(1, len(records) + 1, eager=True)
    options = options.changed(decimal="point")
    return CellGrid(path, options, trimmed(frame), rows, tuple(map(tidy, names))).without_empty_rows()


def _cell(value: Any) -> str | None:
    return None if value is None or isinstance(value, list | dict) else str(value)
