"""What every importer takes and gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import polars as pl

from boundary_model.faults import Findings
from boundary_model.importers.common.choices import Choices
from boundary_model.tables import ReadOptions


@dataclass(frozen=True)
class Imported:
    """The outcome of an import. `read`, `left_out` and `notes` are sentences for the user."""

    tables: Mapping[str, pl.DataFrame]  # by the name of the file that each is written to
    read: tuple[str, ...]
    left_out: tuple[str, ...] = ()  # each with its reason
    details: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # more from the files; not written
    notes: tuple[str, ...] = ()  # how the files were understood
    written: tuple[Path, ...] = ()


class Importer(Protocol):
    """The module of one kind of file."""

    SETTINGS: tuple[str, ...]  # the keys of `--set` that it takes, beside the reader's options

    def convert(
        self, files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings
    ) -> Imported:
        """Raises InputError, with every fault, if the files cannot be used."""
