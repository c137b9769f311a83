"""Start a study from a copy of the GB one."""

import shutil
from pathlib import Path

from boundary_model.faults import refusal
from boundary_model.study.locate import STUDY_FOLDERS, bundled_study


def init(folder: Path | str) -> Path:
    """Copy the bundled GB study into `folder`, which must not hold a study already. Returns the folder."""
    folder, source = Path(folder), bundled_study()
    if folder.exists() and not folder.is_dir():
        raise refusal(folder, "is a file; a study is a folder")
    for name in STUDY_FOLDERS:
        if (folder / name).exists():
            raise refusal(folder / name, "already exists, and would be overwritten; choose another folder")
    try:
        for name in STUDY_FOLDERS:
            # Contents alone are copied: an installed study may be read-only, and this one is for editing.
            for path in (source / name).rglob("*"):
                if path.is_file():
                    target = folder / path.relative_to(source)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, target)
    except BaseException:
        for name in STUDY_FOLDERS:
            shutil.rmtree(folder / name, ignore_errors=True)
        raise
    return folder
