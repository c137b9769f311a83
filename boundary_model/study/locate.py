"""Find the study that a command should use."""

from pathlib import Path

from boundary_model.bundled import EXAMPLES, GB_STUDY, STUDY_FOLDERS
from boundary_model.faults import refusal, unknown
from boundary_model.study.study import Study, StudyLike
from boundary_model.tables import in_any_case

SCENARIOS_FILE = Path("inputs", "scenarios.yaml")


def bundled_study() -> Path:
    """The GB study: inside the package once installed, and at the root of a checkout."""
    return GB_STUDY


def example_folder(name: str) -> Path:
    """One of the examples that come with the package."""
    folders = {path.name: path for path in sorted(EXAMPLES.glob("[!._]*")) if path.is_dir()}
    if name.casefold() not in folders:
        raise refusal("--example", unknown("example", name, folders))
    return folders[name.casefold()]


def find_study(folder: StudyLike = None) -> Path:
    """The folder given, else the current one if it is a study, else the bundled GB study."""
    if isinstance(folder, Study):
        return folder.folder
    if folder is None:
        # A study that has lost its scenarios file gets a message, not the GB study in its place.
        here = in_any_case(SCENARIOS_FILE).is_file() or all(Path(name).is_dir() for name in STUDY_FOLDERS[:2])
        folder = Path() if here else bundled_study()
    folder = Path(folder)
    if not folder.is_dir():
        raise refusal(folder, "no such folder")
    if not in_any_case(folder / SCENARIOS_FILE).is_file():
        raise refusal(
            folder / SCENARIOS_FILE, "not found, so this is no study; `boundary-model init DIR` makes one"
        )
    return folder
