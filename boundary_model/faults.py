"""Faults in users' input: gathered while reading, and raised together."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from boundary_model.wording import for_caller, place_for_caller


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `row` is counted as an editor or a spreadsheet shows it."""

    file: str
    message: str
    row: int | None = None
    column: str | None = None

    @property
    def place(self) -> str:
        """The file, with the row and the column where they are known."""
        row = "" if self.row is None else f", row {self.row}"
        column = "" if self.column is None else f", column {self.column}"
        return f"{self.file}{row}{column}"

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class InputError(Exception):
    """The error for input that cannot be used. `faults` holds everything that was found wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(
            replace(fault, file=place_for_caller(fault.file), message=for_caller(fault.message))
            for fault in faults
        )
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class SolverError(RuntimeError):
    """A solver ended without an optimal answer."""


class ClusterError(RuntimeError):
    """A Dask cluster failed while it had a job."""


def refusal(file: Path | str, message: str, row: int | None = None, column: str | None = None) -> InputError:
    """The error for a single fault, after which nothing more can be read."""
    return InputError([Fault(str(file), message, row, column)])


@dataclass
class Findings:
    """The faults found so far, which stop a job, and the notes, which say how input was understood."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def fault(
        self, file: Path | str, message: str, row: int | None = None, column: str | None = None
    ) -> None:
        """Record a fault."""
        self.faults.append(Fault(str(file), message, row, column))

    def note(self, file: Path | str, message: str) -> None:
        """Record a note, once, in the caller's terms."""
        text = f"{place_for_caller(str(file))}: {for_caller(message)}"
        if text not in self.notes:
            self.notes.append(text)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """An InputError ends this block only, and its faults are recorded with the others."""
        try:
            yield
        except InputError as error:
            self.faults.extend(error.faults)

    def raise_faults(self) -> None:
        """Raise InputError if any fault has been recorded."""
        if self.faults:
            raise InputError(dict.fromkeys(self.faults))


def unknown(kind: str, name: str, valid: Iterable[str]) -> str:
    """The message for a name that is not among the valid ones, with the nearest that is."""
    names = {str(option).casefold(): str(option) for option in valid}
    if not names:
        return f"unknown {kind} '{name}'; none is defined"
    nearest = difflib.get_close_matches(name.casefold(), names, n=1, cutoff=0)[0]
    return f"unknown {kind} '{name}'; the nearest is '{names[nearest]}'"
