"""The size limits on users' files. Each is checked before the memory that it guards is spent."""

from pathlib import Path

from boundary_model.faults import refusal

MAX_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 100_000_000
# These formats take several times more memory for each cell. Real files reach MAX_BYTES first.
MAX_WORKBOOK_CELLS = 20_000_000
MAX_JSON_VALUES = 30_000_000
MAX_XML_NODES = 15_000_000


def check_count(path: Path, count: int, what: str, limit: int) -> None:
    """Refuse a file that has more of something than the limit."""
    if count > limit:
        raise refusal(path, f"{count:,} {what} is over the limit of {limit:,}")


def check_size(path: Path, rows: int, columns: int, qualifier: str = "") -> None:
    """Refuse a table of too many rows, columns or cells. `qualifier` follows that word in the message."""
    check_count(path, rows, f"rows{qualifier}", MAX_ROWS)
    check_count(path, columns, f"columns{qualifier}", MAX_COLUMNS)
    check_count(path, rows * columns, f"cells{qualifier}", MAX_CELLS)


def check_unpacked(path: Path, size_bytes: int, limit: int = MAX_BYTES) -> None:
    """Refuse a file that unpacks to more than the limit."""
    if size_bytes > limit:
        raise refusal(path, f"larger than the limit of {limit / 1e6:g} MB once unpacked")


def check_json(path: Path, text: str) -> None:
    """Refuse JSON of too many records or values, which are counted by their punctuation."""
    check_count(path, text.count("{") + text.count("["), "JSON records and lists", MAX_ROWS)
    check_count(path, text.count(","), "JSON values", MAX_JSON_VALUES)


def check_xml(path: Path, text: str) -> None:
    """Refuse XML of too many elements and attributes, which are counted by their punctuation."""
    elements = text.count("<") - text.count("</")
    check_count(path, elements + text.count("="), "XML elements and attributes", MAX_XML_NODES)
