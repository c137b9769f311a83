"""A study as a Python object."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias


@dataclass(frozen=True)
class Study:
    """A study's tables, profiles, scenarios and settings."""

    folder: Path


# A study, or its folder. None is the current folder if that is a study, and otherwise the GB study.
StudyLike: TypeAlias = Study | Path | str | None
