"""Other tools' series: a row for each hour and a column for each component, whose names may be numbers."""

from pathlib import Path

import polars as pl

from boundary_model.faults import Findings
from boundary_model.system import Floats
from boundary_model.tables.files import named_columns, read_headed
from boundary_model.tables.numbers import parse_numbers


def read_wide(path: Path, findings: Findings, indexed: bool) -> tuple[list[str], dict[str, Floats]]:
    """A file's first column as text, and its numbers by header, without the first if it is `indexed`."""
    grid = read_headed(path, findings, header_first=indexed)
    names = named_columns(grid, skip=(0,) * indexed)
    numbers = parse_numbers(grid, names)
    grid.require(names, "blank")
    for header in names.values():
        if list(names.values()).count(header) > 1:
            findings.fault(path, "two columns have this name", column=header)
    findings.raise_faults()
    labels = grid.columns[0].cast(pl.String).to_list()
    return labels, {header: numbers[index].to_numpy() for index, header in names.items()}
