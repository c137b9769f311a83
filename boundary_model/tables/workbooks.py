"""Excel workbooks: their sheets, and which of them holds the table."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.tables.encodings import read_bytes
from boundary_model.tables.folders import table_stem
from boundary_model.tables.grid import CellGrid, Recogniser, recognised
from boundary_model.tables.limits import check_unpacked
from boundary_model.tables.names import name_key
from boundary_model.tables.options import ReadOptions, remedy
from boundary_model.tables.worksheets import SheetReader

_DAMAGE = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, RuntimeError)
_MAX_PART_BYTES = 50_000_000  # of the styles and the lists of sheets, which are parsed whole


def workbook_grid(
    data: bytes, path: Path, options: ReadOptions, recognise: Recogniser | None, findings: Findings
) -> CellGrid:
    """The cells of the sheet that the options name, or else of the one that holds the table."""
    import fastexcel

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_unpacked(path, sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" not in archive.namelist():
            raise refusal(path, "this is a zip file but not an xlsx workbook; unzip it, or save it as xlsx")
        sheets, visible = _sheets(archive, path)
        reader = SheetReader(data, archive, _percent_styles(archive, path), path, options)

        if options.sheet:
            named = [name for name in sheets if name_key(name) == name_key(options.sheet)]
            if not named:
                raise refusal(path, unknown("sheet", options.sheet, sheets))
            return reader.grid(named[0], sheets[named[0]])
        return _choose({name: reader.grid(name, sheets[name]) for name in visible}, path, recognise, findings)
    except (fastexcel.FastExcelError, *_DAMAGE):
        raise refusal(path, "the workbook is damaged or cut short; open it and save it again") from None


def sheet_names(path: Path) -> list[str]:
    """The sheets that are not hidden. Empty if the file is no sound workbook: reading it will say why."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            return _sheets(archive, path)[1]
    except _DAMAGE:
        return []


def _choose(
    grids: dict[str, CellGrid], path: Path, recognise: Recogniser | None, findings: Findings
) -> CellGrid:
    """The sheet with the most known headers. A tie goes to the one named as the file is."""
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


def _parsed(archive: zipfile.ZipFile, part: str, path: Path) -> ElementTree.Element:
    if archive.getinfo(part).file_size > _MAX_PART_BYTES:
        raise refusal(
            path, f"its part {part} is over the limit of {_MAX_PART_BYTES / 1e6:g} MB once unpacked"
        )
    return ElementTree.fromstring(archive.read(part))


def _sheets(archive: zipfile.ZipFile, path: Path) -> tuple[dict[str, str], list[str]]:
    """Each worksheet's file in the archive, and the names of those that are not hidden."""
    links = _parsed(archive, "xl/_rels/workbook.xml.rels", path)
    targets = {
        link.get("Id"): link.attrib["Target"] for link in links if link.get("Type", "").endswith("/worksheet")
    }
    sheets = {}
    visible = []
    for sheet in _parsed(archive, "xl/workbook.xml", path).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if target := targets.get(link):
            sheets[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
            if sheet.get("state", "visible") == "visible":
                visible.append(sheet.attrib["name"])
    return sheets, visible


def _percent_styles(archive: zipfile.ZipFile, path: Path) -> list[str]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = _parsed(archive, "xl/styles.xml", path)
    formats = {"9", "10"} | {
        entry.get("numFmtId")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", entry.get("formatCode", ""))
    }
    entries = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [str(index) for index, entry in entries if entry.get("numFmtId") in formats]
