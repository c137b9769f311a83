"""Start a study from a copy of the GB one, or of an example."""

from pathlib import Path

from boundary_model.results.saving import writing_to
from boundary_model.study.locate import STUDY_FOLDERS, bundled_study, example_folder
from boundary_model.tables.write import write_new_files


def init(folder: Path | str, *, example: str | None = None) -> Path:
    """Copy the bundled GB study, or an example, into a folder, to edit. Nothing is overwritten.

    Args:
        folder: Where to put the copy. It is made if need be.
        example: The example to copy instead, `nordic` or `grid`.

    Returns:
        The folder.

    Raises:
        InputError: If the example is unknown, or the folder already has a file or folder of the copy's.
        OSError: If the disk fails. Nothing of the copy is then left.
    """
    source = bundled_study() if example is None else example_folder(example)
    tops = [source / name for name in STUDY_FOLDERS] if example is None else [source]
    # Contents alone are copied: an installed study may be read-only, and this one is for editing.
    paths = (path for top in tops for path in top.rglob("*") if path.is_file())
    files = {path.relative_to(source): path.read_bytes() for path in paths}
    with writing_to(Path(folder)):
        return write_new_files(Path(folder), files)
