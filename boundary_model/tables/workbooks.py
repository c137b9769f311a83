"""Excel workbooks. fastexcel reads the values; the sheet's XML shows what it would pass over in silence."""

import html
import io
import re
import zipfile
import zlib
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import polars as pl

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.tables.encodings import MAX_BYTES, read_bytes
from boundary_model.tables.folders import table_stem
from boundary_model.tables.grid import Grid, Recogniser, check_size, recognised, trimmed
from boundary_model.tables.names import name_key
from boundary_model.tables.options import ReadOptions, remedy

UNCALCULATED = "#UNCALCULATED"  # stands for a formula that was saved without its result

_CELL = r"<(?:\w+:)?c\s[^>]*[^/]>(?s:.*?)</(?:\w+:)?c>"


def workbook_grid(
    data: bytes, path: Path, options: ReadOptions, recognise: Recogniser | None, findings: Findings
) -> Grid:
    import fastexcel

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise refusal(path, f"larger than the limit of {MAX_BYTES / 1e6:g} MB once unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            raise refusal(path, "this is a zip file but not an xlsx workbook; unzip it, or save it as xlsx")
        sheets, visible = _sheets(archive)
        book, percent_styles = fastexcel.read_excel(data), _percent_styles(archive)

        def load(name: str) -> Grid:
            cells = _cells(archive.read(sheets[name]).decode("utf-8", "replace"), percent_styles)
            return _grid(book, name, cells, path, options)

        if options.sheet:
            named = [name for name in sheets if name_key(name) == name_key(options.sheet)]
            if not named:
                raise refusal(path, unknown("sheet", options.sheet, sheets))
            return load(named[0])
        return _choose({name: load(name) for name in visible}, path, recognise, findings)
    except (
        fastexcel.FastExcelError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        KeyError,
        RuntimeError,
    ):
        raise refusal(path, "the workbook is damaged or cut short; open it and save it again") from None


def sheet_names(path: Path) -> list[str]:
    """The sheets that are not hidden. Empty if the file is no sound workbook: reading it will say why."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                return []
            return _sheets(archive)[1]
    except (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, RuntimeError):
        return []


def _choose(grids: dict[str, Grid], path: Path, recognise: Recogniser | None, findings: Findings) -> Grid:
    filled = {name: grid for name, grid in grids.items() if grid.height}
    if not filled:
        raise refusal(path, "the workbook is empty")
    if len(filled) == 1:
        return next(iter(filled.values()))
    known = {name: max(recognised(row, recognise) for row in grid.top()) for name, grid in filled.items()}
    if recognise and not any(known.values()):
        names = ", ".join(f"'{name}'" for name in filled)
        raise refusal(path, f"none of the sheets ({names}) has the headers that this table needs")
    likely = [name for name in filled if 2 * known[name] > max(known.values())] or list(filled)
    likely = [name for name in likely if name_key(name) == name_key(table_stem(path))] or likely
    if len(likely) > 1:
        names = ", ".join(f"'{name}'" for name in likely)
        how = remedy(path, "sheet", likely[0])
        raise refusal(path, f"the table could be on any of the sheets {names}; to choose, {how}")
    findings.note(path, f"read the sheet '{likely[0]}', and none of the other {len(filled) - 1}")
    return filled[likely[0]]


def _grid(book: Any, name: str, cells: pl.DataFrame, path: Path, options: ReadOptions) -> Grid:
    if cells.is_empty():
        return Grid(path, options, (), pl.Series(dtype=pl.Int64))
    # The reader allocates the whole rectangle, so one stray cell far away must be refused first.
    height, right = cells.select(pl.col("row", "column").max()).row(0)
    check_size(path, height or 0, right or 0)
    # It starts at the first column that holds a value.
    left = cells.filter("valued").select(pl.col("column").min()).item() or 1
    text, numbers = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind).to_polars()
        for kind in ("string", "float")
    )
    columns, stored = list(trimmed(text)), {}
    marked = cells.filter(pl.col("error").is_not_null() | pl.col("percent"))
    for index in range(text.width):
        # As text, a number is rounded to nine places. As a float, text and truth values are converted.
        is_number = cells.filter((pl.col("column") == left + index) & pl.col("number"))["row"] - 1
        keep = pl.int_range(text.height, eager=True).is_in(is_number.implode())
        stored[index] = numbers.to_series(index).set(~keep, None)
    for row, column, error in marked.select("row", "column", "error").iter_rows():
        index, position = (column or 0) - left, (row or 0) - 1
        if not (0 <= index < text.width and 0 <= position < text.height):
            cause = f"a formula has no result ({error})" if error else "a cell has no address"
            raise refusal(path, f"{cause}; open the workbook in a spreadsheet and save it again", row)
        if error:
            columns[index][position] = html.unescape(error)
        elif stored[index][position] is not None:
            columns[index][position] = f"{Decimal(repr(stored[index][position])).scaleb(2):f}%"
    rows = pl.int_range(1, text.height + 1, eager=True)
    return Grid(path, options, tuple(columns), rows, stored=stored).without_empty_rows()


def _cells(xml: str, percent_styles: list[str]) -> pl.DataFrame:
    """Each filled cell's row and column, from 1, and whether it is a number, a percentage or an error."""
    cell = pl.col("cell")
    kind = cell.str.extract(r'^[^>]*\st="(\w+)"').fill_null("n")
    value = cell.str.extract(r"<(?:\w+:)?v>([^<]+)<")
    letters = cell.str.extract(r'^[^>]*\sr="([A-Z]{1,3})\d').str.pad_start(3, "9")
    place = [letters.str.slice(at, 1).str.to_integer(base=36) - 9 for at in range(3)]
    uncalculated = cell.str.contains(r"<(\w+:)?f[\s>/]") & value.is_null() & (kind != "str")
    style = cell.str.extract(r'^[^>]*\ss="(\d+)"')
    found = pl.Series("cell", [xml]).str.extract_all(_CELL)[0].alias("cell").to_frame()
    return found.filter(cell.str.contains(r"<(\w+:)?(v|f|is)[\s>]")).select(
        row=cell.str.extract(r'^[^>]*\sr="[A-Z]+(\d+)"').cast(pl.Int64, strict=False),
        column=place[0] * 676 + place[1] * 26 + place[2],
        valued=value.is_not_null() | (kind == "str") | cell.str.contains(r"<(\w+:)?t[\s>/]"),
        number=kind == "n",
        percent=(kind == "n")
        & value.is_not_null()
        & style.is_in(pl.Series(percent_styles, dtype=pl.String).implode()),
        error=pl.when(uncalculated).then(pl.lit(UNCALCULATED)).when(kind == "e").then(value),
    )


def _sheets(archive: zipfile.ZipFile) -> tuple[dict[str, str], list[str]]:
    """Each worksheet's file in the archive, and the names of those that are not hidden."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.get("Id"): link.attrib["Target"] for link in links if link.get("Type", "").endswith("/worksheet")
    }
    sheets, visible = {}, []
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if target := targets.get(link):
            sheets[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
            if sheet.get("state", "visible") == "visible":
                visible.append(sheet.attrib["name"])
    return sheets, visible


def _percent_styles(archive: zipfile.ZipFile) -> list[str]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {"9", "10"} | {
        entry.get("numFmtId")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", entry.get("formatCode", ""))
    }
    entries = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [str(index) for index, entry in entries if entry.get("numFmtId") in formats]
