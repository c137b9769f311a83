"""Open a domain file of any format as a grid. JSON and XML records are flattened first."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from boundary_model.faults import Findings, refusal
from boundary_model.tables.encodings import decode, read_bytes
from boundary_model.tables.files import read_headed
from boundary_model.tables.grid import CellGrid, Recogniser
from boundary_model.tables.limits import check_xml
from boundary_model.tables.options import ReadOptions, options_for, remedy
from boundary_model.tables.portal import parse_json, records_grid


def open_grid(path: Path, findings: Findings, options: ReadOptions | None, recognise: Recogniser) -> CellGrid:
    """The cells of a table, or of JSON or XML records, which are numbered from 1. Raises InputError."""
    data = read_bytes(path)
    start = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not re.match(rb'<[?!\w]|(\[\s*)?\{\s*"', start):
        return read_headed(path, findings, options, recognise)
    options = options_for(path, options, findings)
    declared = re.match(
        rb"""<\?xml[^>]*encoding=["'](iso-8859-1|iso-8859-15|windows-125\d)["']""", start.lower()
    )
    encoding = options.encoding or (declared[1].decode() if declared else None)
    text = decode(data, path, findings, encoding, remedy=remedy(path, "encoding", "cp1252"))
    records = _from_xml(text, path) if start.startswith(b"<") else _from_json(text, path)
    return records_grid(records, path, options).reporting_to(findings)


def rejection(reply: Any) -> str | None:
    """JAO's reasons, if this reply is a refusal. One can come with HTTP 200."""
    if not isinstance(reply, dict) or not reply.get("rejected"):
        return None
    messages = reply.get("messages") or "no reason given"
    return "; ".join(map(str, messages if isinstance(messages, list) else [messages]))[:300]


def _from_json(text: str, path: Path) -> list[dict[str, Any]]:
    """The records of a reply that is complete and not a refusal."""
    reply = parse_json(text, path)
    if why := rejection(reply):
        raise refusal(path, f"this is JAO's refusal of a request, not data: {why}")
    records = reply.get("data") if isinstance(reply, dict) else reply
    if not isinstance(records, list) or not records or not all(isinstance(row, dict) for row in records):
        raise refusal(path, "the JSON holds no list of records, alone or under `data`")
    total = str(reply.get("totalRowsWithFilter")) if isinstance(reply, dict) else ""
    if total.isdecimal() and len(total) < 15 and int(total) > len(records):
        message = (
            f"this is one page of a reply, {len(records):,} of {int(total):,} rows, so limits are missing"
        )
        raise refusal(path, f"{message}; `boundary-model download` fetches them all")
    return records


def _from_xml(text: str, path: Path) -> list[dict[str, Any]]:
    """The records of an XML file: each element with a field for the RAM or Fmax, whatever its name."""
    # Entities can only be declared in a document type, so without one nothing expands and nothing is fetched.
    if re.search(r"<!(DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise refusal(path, "this is a web page, or XML with a document type, which is not read")
    check_xml(path, text)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise refusal(path, f"the XML is damaged or cut short: {error}", error.position[0]) from None
    records = []
    for element in root.iter():
        if len(element) or element.attrib:
            fields = [
                *element.attrib.items(),
                *((child.tag, child.text) for child in element if not len(child)),
            ]
            record = {name.rpartition("}")[2]: value for name, value in fields}
            if any(name.lower() in ("ram", "fmax") for name in record):
                records.append(record)
    if not records:
        raise refusal(path, "the XML has no element with a field named ram or fmax")
    return records
