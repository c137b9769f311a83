"""Write results so that they appear whole or not at all."""

import io
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import polars as pl

from boundary_model.faults import refusal
from boundary_model.results.manifest import MANIFEST, new_manifest, write_manifest
from boundary_model.results.replace import check_replaceable, replace_results
from boundary_model.results.stored import HOURLY_FOLDER, TABLES_FOLDER, Results
from boundary_model.tables import write_csv

# In a worker's answer, a part of an hourly table is named hourly/TABLE, or hourly/TABLE/PART.
HOURLY = "hourly/"


def parquet_bytes(frame: pl.DataFrame) -> bytes:
    """A worker hands back its hourly tables like this, so that it needs no shared disk.

    An enum is far quicker to write than text, and Parquet stores the two alike. It is read back as text.
    """
    buffer, metadata = io.BytesIO(), None
    if any(isinstance(dtype, pl.Enum) for dtype in frame.dtypes):
        as_text = frame.clear().cast({pl.selectors.enum(): pl.String})
        metadata = pl.read_parquet_metadata(parquet_bytes(as_text))
    frame.write_parquet(buffer, compression="zstd", compression_level=1, metadata=metadata)
    return buffer.getvalue()


class ResultWriter:
    """Gathers files in a hidden folder, and moves them into `out` on `publish`.

    With no `out`, the results live in a temporary folder for as long as their `Results` object does.
    """

    def __init__(self, out: Path | str | None, command: str) -> None:
        self._out = None if out is None else Path(out)
        self._command = command
        self._tables: list[str] = []
        self._parts: dict[str, int] = {}
        self._kept = False
        home = None
        if self._out is not None:
            check_replaceable(self._out, command)
            home = next(folder for folder in (self._out, *self._out.absolute().parents) if folder.exists())
        try:
            self._scratch = Path(tempfile.mkdtemp(prefix=".boundary-model-", dir=home))
        except OSError as error:
            raise refusal(out or "the temporary folder", f"cannot be written: {error.strerror}") from None
        self.folder = self._scratch / "new"
        (self.folder / TABLES_FOLDER).mkdir(parents=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if not self._kept:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def add_table(self, name: str, frame: pl.DataFrame) -> None:
        write_csv(frame, self.folder / f"{name}.csv")
        frame.write_parquet(self.folder / TABLES_FOLDER / f"{name}.parquet")
        self._tables.append(name)

    def add_hourly(self, name: str, part: bytes) -> None:
        self._parts[name] = self._parts.get(name, 0) + 1
        folder = self.folder / HOURLY_FOLDER / name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{self._parts[name]:05}.parquet").write_bytes(part)

    def take_hourly(self, answer: Mapping[str, bytes]) -> dict[str, pl.DataFrame]:
        """Add the hourly parts of a worker's answer, and return its other tables."""
        for name, part in answer.items():
            if name.startswith(HOURLY):
                self.add_hourly(name.split("/")[1], part)
        return {name: pl.read_parquet(part) for name, part in answer.items() if not name.startswith(HOURLY)}

    def draft(self, details: Mapping[str, Any]) -> Results:
        """The results so far, from which pages can be drawn into `folder` before they are published."""
        files = (
            path.relative_to(self.folder).as_posix() for path in self.folder.rglob("*") if path.is_file()
        )
        contents = {
            "tables": self._tables,
            "hourly": list(self._parts),
            "files": sorted({*files} - {MANIFEST}),
        }
        write_manifest(new_manifest(self._command, {**details, **contents}), self.folder)
        return Results(self.folder)

    def publish(self, details: Mapping[str, Any]) -> Results:
        """`details` go into the manifest."""
        results = self.draft(details)
        if self._out is None:
            self._kept = True
            weakref.finalize(results, shutil.rmtree, self._scratch, ignore_errors=True)
            return results
        replace_results(self.folder, self._out, self._scratch / "old")
        return Results(self._out)
