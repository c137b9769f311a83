"""The result of an import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl


@dataclass(frozen=True)
class Imported:
    """The tables that an import made, with sentences that say what it did.

    Attributes:
        tables: Each table, by the path under `out` to which it is written.
        read: What each file held.
        left_out: What was not imported, each with its reason.
        details: More tables from the files, which are not written.
        notes: How the files were understood, and what was assumed.
        written: The files that were written, if `out` was given.
    """

    tables: Mapping[str, pl.DataFrame]
    read: tuple[str, ...]
    left_out: tuple[str, ...] = ()
    details: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    written: tuple[Path, ...] = ()
