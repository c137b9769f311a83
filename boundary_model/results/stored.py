"""Stored results, opened as polars frames."""

import shutil
import weakref
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.faults import refusal, unknown
from boundary_model.results.manifest import read_manifest

# The CSV files are for people and spreadsheets. Exact copies, with their types, are kept here.
TABLES_FOLDER = "tables"
HOURLY_FOLDER = "hourly"
# A lazy frame of temporary results carries its compressed files with it, up to this size.
_MOST_BYTES_CARRIED = 100_000_000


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
        chosen = (pl.col(key) == value for key, value in only.items())
        return pl.scan_parquet(self._hourly_files(name), glob=False).filter(*chosen, True).collect()

    def scan_hourly(self, name: str) -> pl.LazyFrame:
        """An hourly table as a lazy frame, for results that are too large to read whole."""
        return pl.scan_parquet(self._hourly_files(name), glob=False)

    def _hourly_files(self, name: str) -> list[Path]:
        if name not in self.manifest["hourly"]:
            raise refusal(self.folder, unknown("hourly table", name, self.manifest["hourly"]))
        prefix = f"{HOURLY_FOLDER}/{name}/"
        parts = [self.folder / file for file in self.manifest["files"] if file.startswith(prefix)]
        for part in parts:
            if not part.is_file():
                raise refusal(part, "is missing")
        return parts

    def __getattr__(self, name: str) -> pl.DataFrame:
        if name not in self.__dict__.get("manifest", {}).get("tables", ()):
            raise AttributeError(f"these results have no table '{name}'")
        return self.table(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        return f"<Results of {self.manifest['command']} in {self.folder}: {', '.join(self.tables)}>"


class TemporaryFolder:
    """A folder that is deleted when the last reference to this object goes, or else when Python ends."""

    def __init__(self, path: Path) -> None:
        self.path = path
        weakref.finalize(self, shutil.rmtree, path, ignore_errors=True)


_KEPT_UNTIL_EXIT: set[TemporaryFolder] = set()


class TemporaryResults(Results):
    """The results of a job that had no `out`. Their files go when this object and its copies do."""

    def __init__(self, folder: Path, home: TemporaryFolder) -> None:
        super().__init__(folder)
        self._home = home

    def keep_until_exit(self) -> None:
        """Keep the files until Python ends, for something that needs them and may outlive this object."""
        _KEPT_UNTIL_EXIT.add(self._home)

    def scan_hourly(self, name: str) -> pl.LazyFrame:
        """An hourly table as a lazy frame. It, and any frame derived from it, may outlive these results."""
        files = self._hourly_files(name)
        if sum(file.stat().st_size for file in files) <= _MOST_BYTES_CARRIED:
            return pl.scan_parquet([file.read_bytes() for file in files])
        self.keep_until_exit()
        return super().scan_hourly(name)


def open_results(folder: Path | str) -> Results:
    """Open the results that any command stored in `folder`."""
    return Results(folder)


def results_of(given: Results | Path | str, command: str) -> Results:
    """Results, or their folder, which must be those of `command`."""
    results = given if isinstance(given, Results) else Results(given)
    if (held := results.manifest["command"]) != command:
        raise refusal(results.folder, f"holds the results of `{held}`, not of `{command}`")
    return results
