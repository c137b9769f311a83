"""Files of one kind, through that kind's importer."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

from boundary_model.faults import refusal, unknown
from boundary_model.importers import KINDS
from boundary_model.importers.common.import_job import Imported, ImportJob
from boundary_model.study.study import StudyLike
from boundary_model.tables import ReadOptions, name_key
from boundary_model.tables.settings import read_settings


def importer_of(kind: str) -> tuple[Callable[[ImportJob], Imported], type[ReadOptions]]:
    """The function that converts a kind of file, and its settings. Raises InputError for an unknown kind."""
    module = KINDS.get(name_key(kind).replace("_", "-"))
    if module is None:
        raise refusal("import", unknown("kind", kind, KINDS))
    convert = import_module(f"boundary_model.importers.{module}").convert
    return convert, get_args(get_type_hints(convert)["job"])[0]


def convert_files(
    kind: str, paths: Sequence[Path], settings: Mapping[str, object], study: StudyLike
) -> Imported:
    """The tables in these files. Nothing is written. Raises InputError."""
    convert, group = importer_of(kind)
    return convert(ImportJob(paths, read_settings(group, settings), study))
