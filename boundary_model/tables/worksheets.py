"""One worksheet as a grid. fastexcel reads the values; the sheet's XML shows what it would pass over."""

import html
import io
import zipfile
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import polars as pl
from xlsxwriter.utility import xl_col_to_name

from boundary_model.faults import refusal
from boundary_model.tables.grid import CellGrid, blank_column, trimmed
from boundary_model.tables.limits import MAX_WORKBOOK_CELLS, check_count, check_size, check_unpacked
from boundary_model.tables.options import ReadOptions

UNCALCULATED = "#UNCALCULATED"  # stands for a formula that was saved without its result

_CELL = r"<(?:\w+:)?c\s[^>]*[^/]>(?s:.*?)</(?:\w+:)?c>"
_SHARED_STRING = r"<(?:\w+:)?si\s*/>|<(?:\w+:)?si[\s>](?s:.*?)</(?:\w+:)?si>"
_SHARED_STRINGS_PART = "xl/sharedstrings.xml"
# A sheet is closed up if the rectangle round its cells is larger than this, and mostly empty.
_SMALL_RECTANGLE = 100_000


@dataclass
class SheetReader:
    """The reader of one workbook's sheets, which share the limits on cells and text."""

    data: bytes
    archive: zipfile.ZipFile
    percent_styles: list[str]
    path: Path
    options: ReadOptions

    def __post_init__(self) -> None:
        self._shared_bytes = _shared_string_bytes(self.archive, self.path)
        self._book = _opened(self.data)
        self._cells_read = 0
        self._text_bytes_read = 0

    def grid(self, name: str, part: str) -> CellGrid:
        """The sheet of that name, whose XML is that part of the archive."""
        xml = self.archive.read(part).decode("utf-8", "replace")
        check_count(self.path, xml.count("</c>") + xml.count(":c>"), "cells", MAX_WORKBOOK_CELLS)
        cells = _cells(xml, self.percent_styles)
        del xml
        if cells.is_empty():
            return CellGrid(self.path, self.options, (), pl.Series(dtype=pl.Int64))
        rows = cells["row"].drop_nulls().unique().sort()
        columns = cells["column"].drop_nulls().unique().sort()
        self._check_limits(cells, rows, columns)
        rectangle = rows[-1] * columns[-1] if len(rows) and len(columns) else 0
        if rectangle <= max(_SMALL_RECTANGLE, 2 * len(rows) * len(columns)):
            return self._read(self._book, name, cells).without_empty_rows()
        return self._read_closed_up(name, part, cells, rows, columns).without_empty_rows()

    def _check_limits(self, cells: pl.DataFrame, rows: pl.Series, columns: pl.Series) -> None:
        check_size(self.path, len(rows), len(columns))
        self._cells_read += len(rows) * len(columns)
        check_count(self.path, self._cells_read, "cells", MAX_WORKBOOK_CELLS)
        # A shared string is stored once, and copied into every cell that uses it.
        used = cells["shared"].filter(cells["shared"].is_between(0, len(self._shared_bytes) - 1))
        self._text_bytes_read += int(self._shared_bytes.gather(used).sum())
        check_unpacked(self.path, self._text_bytes_read)

    def _read(self, book: Any, name: str, cells: pl.DataFrame) -> CellGrid:
        """The sheet's values, with the errors and percentages that only its XML shows."""
        # fastexcel starts at the first column that holds a value.
        left = cells.filter("valued").select(pl.col("column").min()).item() or 1
        text, numbers = (
            book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind).to_polars()
            for kind in ("string", "float")
        )
        columns = list(trimmed(text))
        stored = {}
        places = cells.select("row", "column", "number")
        for index in range(text.width):
            # As text, a number is rounded to nine places. As a float, text and truth values are converted.
            is_number = places.filter((pl.col("column") == left + index) & pl.col("number"))["row"] - 1
            keep = pl.int_range(text.height, eager=True).is_in(is_number.implode())
            stored[index] = numbers.to_series(index).set(~keep, None)
        marked = cells.filter(pl.col("error").is_not_null() | pl.col("percent"))
        for row, column, error, row_shown in marked.select("row", "column", "error", "row_shown").iter_rows():
            index = (column or 0) - left
            position = (row or 0) - 1
            if not (0 <= index < text.width and 0 <= position < text.height):
                cause = f"a formula has no result ({error})" if error else "a cell has no address"
                message = f"{cause}; open the workbook in a spreadsheet and save it again"
                raise refusal(self.path, message, row_shown)
            if error:
                columns[index][position] = html.unescape(error)
            elif stored[index][position] is not None:
                columns[index][position] = f"{Decimal(repr(stored[index][position])).scaleb(2):f}%"
        rows = pl.int_range(1, text.height + 1, eager=True)
        return CellGrid(self.path, self.options, tuple(columns), rows, stored=stored, left=left)

    def _read_closed_up(
        self, name: str, part: str, cells: pl.DataFrame, rows: pl.Series, columns: pl.Series
    ) -> CellGrid:
        """The sheet, read from a copy that lacks its empty rows and columns.

        fastexcel allocates the whole rectangle, so one stray cell far away would take gigabytes.
        """
        if cells["row"].has_nulls() or cells["column"].has_nulls():
            message = "a cell has no address; open the workbook in a spreadsheet and save it again"
            raise refusal(self.path, message)
        cells = cells.with_columns(pl.col("row", "column").rank("dense").cast(pl.Int64))
        close = self._read(_opened(_with_part(self.archive, part, _sheet_xml(cells))), name, cells)
        if not close.columns:
            return close
        numbers = columns.slice((close.left or 1) - 1, len(close.columns)).to_list()
        spread = [blank_column(close.height)] * (numbers[-1] - numbers[0] + 1)
        stored = {}
        for index, number in enumerate(numbers):
            spread[number - numbers[0]] = close.columns[index]
            stored[number - numbers[0]] = close.stored[index]
        return CellGrid(
            self.path, self.options, tuple(spread), rows.head(close.height), stored=stored, left=numbers[0]
        )


def _opened(data: bytes) -> Any:
    import fastexcel

    return fastexcel.read_excel(data)


def _matches(xml: str, pattern: str) -> pl.Series:
    return pl.Series([xml]).str.extract_all(pattern)[0]


def _shared_string_bytes(archive: zipfile.ZipFile, path: Path) -> pl.Series:
    """The length of each of the workbook's shared strings, without its markup."""
    part = next((name for name in archive.namelist() if name.lower() == _SHARED_STRINGS_PART), None)
    xml = archive.read(part).decode("utf-8", "replace") if part else ""
    check_count(path, xml.count("<si") + xml.count(":si") // 2, "shared strings", MAX_WORKBOOK_CELLS)
    return _matches(xml, _SHARED_STRING).str.replace_all("<[^>]*>", "").str.len_bytes().cast(pl.Int64)


def _cells(xml: str, percent_styles: list[str]) -> pl.DataFrame:
    """Each filled cell's XML, row and column from 1, and whether it is a number, a percentage or an error.

    `shared` is its position among the shared strings. `row_shown` stays as it is when rows are closed up.
    """
    cell = pl.col("cell")
    kind = pl.col("kind")
    value = pl.col("value")
    uncalculated = cell.str.contains(r"<(\w+:)?f[\s>/]") & value.is_null() & (kind != "str")
    row = cell.str.extract(r'^[^>]*\sr="[A-Z]+(\d+)"').cast(pl.Int64, strict=False)
    letters = cell.str.extract(r'^[^>]*\sr="([A-Z]{1,3})\d').str.pad_start(3, "9")
    place = [letters.str.slice(at, 1).str.to_integer(base=36) - 9 for at in range(3)]
    style = cell.str.extract(r'^[^>]*\ss="(\d+)"')
    found = _matches(xml, _CELL).alias("cell").to_frame()
    filled = found.filter(cell.str.contains(r"<(\w+:)?(v|f|is)[\s>]")).with_columns(
        kind=cell.str.extract(r'^[^>]*\st="(\w+)"').fill_null("n"),
        value=cell.str.extract(r"<(?:\w+:)?v>([^<]+)<"),
    )
    return filled.select(
        cell,
        row=row,
        column=place[0] * 676 + place[1] * 26 + place[2],
        valued=value.is_not_null() | (kind == "str") | cell.str.contains(r"<(\w+:)?t[\s>/]"),
        number=kind == "n",
        percent=(kind == "n")
        & value.is_not_null()
        & style.is_in(pl.Series(percent_styles, dtype=pl.String).implode()),
        error=pl.when(uncalculated).then(pl.lit(UNCALCULATED)).when(kind == "e").then(value),
        shared=pl.when(kind == "s").then(value.cast(pl.Int64, strict=False)),
    ).with_columns(row_shown="row")


def _sheet_xml(cells: pl.DataFrame) -> str:
    """A worksheet of these cells, each at its `row` and `column`."""
    letters = {number: xl_col_to_name(number - 1) for number in cells["column"].unique()}
    address = pl.format(' r="{}{}"', pl.col("column").replace_strict(letters), "row")
    parts = pl.col("cell").str.extract_groups(r'(?s)^([^>]*?)\sr="[A-Z]+\d+"(.*)').struct
    moved = cells.sort("row", "column").select(pl.concat_str(parts[0], address, parts[1]).str.join())
    return f"<worksheet><sheetData><row>{moved.item()}</row></sheetData></worksheet>"


def _with_part(archive: zipfile.ZipFile, part: str, xml: str) -> bytes:
    """A copy of the workbook with one part replaced, and without its other worksheets."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        target.writestr(part, xml)
        for name in set(archive.namelist()) - {part}:
            if not name.startswith(("xl/worksheets/", "xl/media/")):
                target.writestr(name, archive.read(name))
    return copy.getvalue()
