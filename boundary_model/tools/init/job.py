"""Start a study from a copy of the GB one, or of an example."""

import shutil
from pathlib import Path

from boundary_model.faults import refusal
from boundary_model.results.saving import writing_to
from boundary_model.study.locate import STUDY_FOLDERS, bundled_study, example_folder


def init(folder: Path | str, *, example: str | None = None) -> Path:
    """Copy the bundled GB study, or the named example, into `folder`, overwriting nothing. Returns it."""
    folder, source = Path(folder), bundled_study() if example is None else example_folder(example)
    names = STUDY_FOLDERS if example is None else sorted(path.name for path in source.iterdir())
    if folder.exists() and not folder.is_dir():
        raise refusal(folder, "is a file; a study is a folder")
    for name in names:
        if (folder / name).exists():
            raise refusal(folder / name, "already exists, and would be overwritten; choose another folder")
    try:
        for name in names:
            # Contents alone are copied: an installed study may be read-only, and this one is for editing.
            for path in (source / name, *(source / name).rglob("*")):
                if path.is_file():
                    target = folder / path.relative_to(source)
                    with writing_to(folder):
                        target.parent.mkdir(parents=True, exist_ok=True)
                        shutil.copyfile(path, target)
    except BaseException:
        for name in names:
            if (folder / name).is_file():
                (folder / name).unlink()
            shutil.rmtree(folder / name, ignore_errors=True)
        raise
    return folder
