"""Find the study that a job should use: a folder on disk, or one that is held in memory."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from boundary_model.bundled import EXAMPLES, GB_STUDY, STUDY_FOLDERS
from boundary_model.faults import refusal, unknown
from boundary_model.tables import in_any_case
from boundary_model.tables.memory import MemoryPath

SCENARIOS_FILE = Path("inputs", "scenarios.yaml")


@dataclass(frozen=True, eq=False, repr=False)
class StudyFolder:
    """A study's files, with what its results record of where they came from."""

    _folder: Path  # on disk, or a `MemoryPath`
    _source: Path | None  # the folder on disk from which they were read, if any
    name: str
    changes: tuple[str, ...] = ()


def bundled_study() -> Path:
    """The GB study: inside the package once installed, and at the root of a checkout."""
    return GB_STUDY


def example_folder(name: str) -> Path:
    """One of the examples that come with the package."""
    folders = {path.name: path for path in sorted(EXAMPLES.glob("[!._]*")) if path.is_dir()}
    if name.casefold() not in folders:
        raise refusal("--example", unknown("example", name, folders))
    return folders[name.casefold()]


def open_study(study: StudyFolder | Path | str | None) -> StudyFolder:
    """The study given, else the current folder if it is one, else the bundled GB study."""
    if isinstance(study, StudyFolder):
        return study
    if study is None:
        # A study that has lost its scenarios file gets a message, not the GB study in its place.
        here = in_any_case(SCENARIOS_FILE).is_file() or all(Path(name).is_dir() for name in STUDY_FOLDERS[:2])
        study = Path() if here else bundled_study()
    if not isinstance(study, str | PathLike):
        how = "give a folder or a Study, which Study.from_tables(...) makes from tables"
        raise refusal("study", f"{type(study).__name__} is not a study; {how}")
    folder = Path(study)
    if not folder.is_dir():
        raise refusal(folder, "no such folder")
    if not in_any_case(folder / SCENARIOS_FILE).is_file():
        raise refusal(
            folder / SCENARIOS_FILE, "not found, so this is no study; `boundary-model init DIR` makes one"
        )
    name = "the bundled GB study" if folder == bundled_study() else folder.resolve().name
    return StudyFolder(folder, folder.resolve(), name)


def find_study(study: StudyFolder | Path | str | None = None) -> Path:
    """The folder of that study. For one in memory it is a `MemoryPath`, which only `tables` can read."""
    return open_study(study)._folder


def folder_on_disk(study: StudyFolder, folder: Path) -> Path | None:
    """Where one of the study's folders is on disk, or was when it was read."""
    if not isinstance(folder, MemoryPath):
        return folder
    return study._source and study._source.joinpath(*folder.place)
