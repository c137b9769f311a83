"""An Excel workbook of a result's tables, a sheet for each."""

import math
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from boundary_model.results import Results

WORKBOOK = "results.xlsx"
_MOST_ROWS = 1_048_575  # Excel's limit, less the header


def write_workbook(results: Results, path: Path) -> None:
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        left_out = []
        for name in results.tables:
            if (frame := results.table(name)).height > _MOST_ROWS:
                left_out.append(("left out", f"{name}.csv has more rows than a sheet holds"))
            else:
                _add_sheet(book, name, frame)
        keys = ("command", "study", "currency", "created", "package_version")
        about = [(key, str(results.manifest[key])) for key in keys if key in results.manifest]
        for name, case in results.manifest.get("case_collections", {}).items():
            about.append((f"case collection {name}", case["description"]))
        _add_sheet(book, "about", pl.DataFrame(about + left_out, schema=["item", "value"], orient="row"))


def _add_sheet(book: Any, name: str, frame: pl.DataFrame) -> None:
    sheet = book.add_worksheet(name[:31])
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#F3F6F9"})
    columns, writers = [], []
    for index, series in enumerate(frame):
        cells, method, pattern, width = _column(series)
        style = book.add_format({"num_format": pattern})
        sheet.set_column(index, index, min(max(width, len(series.name) + 2) + 2, 80), style)
        sheet.write_string(0, index, series.name, header)
        columns.append(cells.to_list())
        writers.append(getattr(sheet, method))
    for row, values in enumerate(zip(*columns, strict=True), start=1):
        for index, value in enumerate(values):
            if isinstance(value, float) and not math.isfinite(value):
                sheet.write_string(row, index, str(value))
            elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
                # xlsxwriter would take this for its own rich text, and write it as raw XML.
                sheet.write_rich_string(row, index, value[0], value[1], value[2:])
            elif value is not None:
                writers[index](row, index, value)
    sheet.freeze_panes(1, 0)
    if frame.width:
        sheet.autofilter(0, 0, frame.height, frame.width - 1)


def _column(series: pl.Series) -> tuple[pl.Series, str, str, int]:
    """The cells, the method that writes them, their number format and their width.

    The method follows the column's type, never a cell's look, so no name becomes a formula or a link.
    """
    dtype = series.dtype
    if dtype.is_float():
        sizes = series.filter(series.is_finite()).abs().to_numpy()
        largest = float(sizes.max(initial=0))
        pattern = "#,##0" if largest >= 1000 or not largest else "#,##0.00" if largest >= 1 else "0.0000"
        return series, "write_number", pattern, len(f"{-largest:,.2f}")
    if dtype.is_integer():
        return series, "write_number", "0", 8
    if dtype == pl.Boolean:
        return series, "write_boolean", "General", 6
    if dtype == pl.Date:
        return series, "write_datetime", "yyyy-mm-dd", 10
    if isinstance(dtype, pl.Datetime):
        utc = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None) if dtype.time_zone else series
        return utc, "write_datetime", "yyyy-mm-dd hh:mm", 16
    text = series.cast(pl.String)
    return text, "write_string", "@", int(text.str.len_chars().fill_null(0).to_numpy().max(initial=0))
