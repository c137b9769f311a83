"""Stored results, opened as polars frames."""

from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.faults import refusal, unknown
from boundary_model.results.manifest import read_manifest

# The CSV files are for people and spreadsheets. Exact copies, with their types, are kept here.
TABLES_FOLDER = "tables"
HOURLY_FOLDER = "hourly"


class Results:
    """A folder of results. Each table is an attribute: `results.summary`, `results.boundaries`."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder)
        self.manifest: dict[str, Any] = read_manifest(self.folder)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of the tables."""
        return tuple(self.manifest["tables"])

    def table(self, name: str) -> pl.DataFrame:
        if name not in self.tables:
            raise refusal(self.folder, unknown("table", name, self.tables))
        path = self.folder / TABLES_FOLDER / f"{name}.parquet"
        try:
            return pl.read_parquet(path, glob=False)
        except (OSError, pl.exceptions.PolarsError) as error:
            raise refusal(path, f"is missing or damaged: {error}") from None

    def hourly(self, name: str, /, **only: str | int) -> pl.DataFrame:
        """An hourly table, or the part of it that is chosen: `hourly("units", year=2030, zone="fife")`."""
        return (
            self.scan_hourly(name)
            .filter(*(pl.col(key) == value for key, value in only.items()), True)
            .collect()
        )

    def scan_hourly(self, name: str) -> pl.LazyFrame:
        """An hourly table as a lazy frame, for results that are too large to read whole."""
        if name not in self.manifest["hourly"]:
            raise refusal(self.folder, unknown("hourly table", name, self.manifest["hourly"]))
        prefix = f"{HOURLY_FOLDER}/{name}/"
        parts = [self.folder / file for file in self.manifest["files"] if file.startswith(prefix)]
        for part in parts:
            if not part.is_file():
                raise refusal(part, "is missing")
        return pl.scan_parquet(parts, glob=False)

    def __getattr__(self, name: str) -> pl.DataFrame:
        if name not in self.__dict__.get("manifest", {}).get("tables", ()):
            raise AttributeError(f"these results have no table '{name}'")
        return self.table(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        return f"<Results of {self.manifest['command']} in {self.folder}: {', '.join(self.tables)}>"


def open_results(folder: Path | str) -> Results:
    """Open the results that any command stored in `folder`."""
    return Results(folder)


def results_of(given: Results | Path | str, command: str) -> Results:
    """Results, or their folder, which must be those of `command`."""
    results = given if isinstance(given, Results) else Results(given)
    if (held := results.manifest["command"]) != command:
        raise refusal(results.folder, f"holds the results of `{held}`, not of `{command}`")
    return results
