"""A folder of the product's own grid tables."""

from pathlib import Path

import numpy as np

from boundary_model.faults import Findings
from boundary_model.importers.grids.tables import SCHEMAS, ClimateYear, GridTables
from boundary_model.tables import find_table, list_tables, read_series, table_stem


def read_own(folder: Path, findings: Findings) -> GridTables:
    """The grid of a folder of the product's own tables, with its climate years."""
    tables = GridTables(folder)
    for stem in ("buses", "branches", "generators", "loads", "storage", "hvdc"):
        required = stem not in ("storage", "hvdc")
        tables.records[stem] = tables.find(folder, stem, SCHEMAS[stem], findings, required)
    for path in list_tables(folder):
        if not any(find_table(folder, stem, findings) == path for stem in SCHEMAS):
            findings.note(path, f"was not read: a grid's tables are {', '.join(SCHEMAS)}")
    years = {}
    for stem in dict.fromkeys(map(table_stem, list_tables(folder / "climate_years"))):
        file = find_table(folder / "climate_years", stem, findings) or folder
        tables.files.add(file)
        frame = read_series(file, findings)
        if "time" not in frame.columns:
            findings.fault(file, "a climate year needs a `time` column, with a row for each hour")
        elif frame.height:
            start = np.datetime64(frame["time"][0].replace(tzinfo=None), "h")
            profiles = {series.name: series.to_numpy() for series in frame.drop("time")}
            years[stem] = ClimateYear(start, frame.height, profiles)
    tables.climate_years = years or tables.climate_years
    return tables
