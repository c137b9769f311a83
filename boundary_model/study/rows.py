"""The rows of a study's tables, each of which remembers where it came from."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from boundary_model.faults import Findings, unknown
from boundary_model.tables import Schema, name_key, read_table
from boundary_model.tables.memory import origin_of


class Row(dict[str, Any]):
    """A row's cells by column. A blank cell is None."""

    file: str
    number: int

    def changed(self, **cells: Any) -> "Row":
        """A copy with these cells, from the same place."""
        row = Row(self, **cells)
        row.file = self.file
        row.number = self.number
        return row

    def fault(self, findings: Findings, column: str | None, message: str) -> None:
        findings.fault(self.file, message, self.number, column)


def read_rows(path: Path, schema: Schema, findings: Findings) -> list[Row]:
    """A table's rows, without their notes. Faults go to `findings`."""
    rows = []
    for cells in read_table(path, schema, findings).iter_rows(named=True):
        row = Row(cells)
        row.file, row.number = origin_of(path, row.pop("row"))
        row.pop("notes", None)
        rows.append(row)
    return rows


class Names:
    """The names that one table defines, by which others refer to it in any letter case."""

    def __init__(self, kind: str, names: Iterable[str | None], trusted: bool = True) -> None:
        self._kind = kind
        self._by_key = {name_key(name): name for name in names if name is not None}
        # A table that could not be read would make every reference to it a second fault.
        self._trusted = trusted

    def find(self, name: str) -> str | None:
        """The name as its table spells it, or None."""
        return self._by_key.get(name_key(name))

    def complaint(self, name: str) -> str:
        """The message for a name that is not there."""
        return unknown(self._kind, name, self._by_key.values())

    def resolve(self, name: str, row: Row, column: str, findings: Findings) -> str:
        """The name as its own table spells it."""
        found = self.find(name)
        if found is None and self._trusted:
            row.fault(findings, column, self.complaint(name))
        return found or name

    def respell(self, rows: Iterable[Row], column: str, findings: Findings) -> None:
        """Spell each row's cell as the table does. An unknown name is a fault."""
        for row in rows:
            if row.get(column) is not None:
                row[column] = self.resolve(row[column], row, column, findings)
