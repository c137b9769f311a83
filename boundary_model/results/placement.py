"""Keep results and caches out of the folders from which tables are read."""

import os
from collections.abc import Iterable
from pathlib import Path

from boundary_model.faults import InputError, refusal
from boundary_model.study.locate import SCENARIOS_FILE, STUDY_FOLDERS


def check_outside_studies(folder: Path, flag: str) -> None:
    """Refuse a folder that lies among the tables of any study, whether by its name or through a link."""
    for path in (Path(os.path.abspath(folder)), folder.resolve()):  # noqa: PTH100 (it must not follow links)
        for above in (path, *path.parents):
            if above.name.casefold() in STUDY_FOLDERS and (above.parent / SCENARIOS_FILE).is_file():
                raise _among_tables(folder, flag, above)


def check_apart_from(
    table_folders: Iterable[Path], out: Path | str | None, cache: Path | str | None = None
) -> None:
    """Refuse an `out` or a `cache` that is one of the folders from which this job reads tables."""
    read = {folder.resolve(): folder for folder in table_folders}
    for flag, given in (("--out", out), ("--cache", cache)):
        if given is not None and (folder := read.get(Path(given).resolve())):
            raise _among_tables(given, flag, folder)


def _among_tables(given: Path | str, flag: str, read: Path) -> InputError:
    return refusal(flag, f"{given} is in {read}, from which tables are read; choose a folder outside it")
