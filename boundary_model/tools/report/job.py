"""Draw the page of stored results again."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import polars as pl

from boundary_model.faults import refusal
from boundary_model.report.document import PAGE, write_page
from boundary_model.report.workbook import WORKBOOK, write_workbook
from boundary_model.results import Results, open_results
from boundary_model.results.manifest import MANIFEST, manifest_bytes
from boundary_model.results.saving import save_files
from boundary_model.results.stored import keep_until_exit


def draw_report(results: Results | Path | str) -> Path:
    """Draw the page of stored results again, and restore their workbook if it is missing.

    Args:
        results: The results of any analysis, or their folder.

    Returns:
        The path of `report.html`.

    Raises:
        InputError: The results are damaged, or a file that is not theirs is in the page's place.
    """
    if isinstance(results, Results):
        keep_until_exit(results)
    stored = open_results(results.folder if isinstance(results, Results) else results)
    page = stored.folder / PAGE
    workbook = stored.folder / WORKBOOK
    files = stored.manifest["files"]
    if page.exists() and PAGE not in files:
        raise refusal(page, "is no earlier result, and would be overwritten; move it")
    writers: dict[Path, Callable[[Path], object]] = {page: partial(write_page, stored)}
    if not workbook.exists():
        writers[workbook] = partial(write_workbook, stored)
    if added := {path.name for path in writers} - set(files):
        manifest = manifest_bytes(stored.manifest | {"files": sorted({*files, *added})})
        writers[stored.folder / MANIFEST] = lambda path: path.write_bytes(manifest)
    try:
        save_files(writers)
    except (KeyError, pl.exceptions.PolarsError) as error:
        raise refusal(stored.folder, f"the results are damaged or incomplete: {error}") from error
    return page
