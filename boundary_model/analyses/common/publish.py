"""Draw the page and the workbook of any command, from its stored results."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model.faults import refusal
from boundary_model.report.document import write_page
from boundary_model.report.workbook import write_workbook
from boundary_model.results import Results, ResultWriter
from boundary_model.results.manifest import MANIFEST, manifest_bytes
from boundary_model.results.saving import save_files
from boundary_model.results.stored import TemporaryResults

PAGE, WORKBOOK = "report.html", "results.xlsx"

# For each command, the module whose `page(results)` returns its `Page`. It is imported only when needed.
PAGES = {
    "nodal": "boundary_model.analyses.nodal.page",
    "backcast": "boundary_model.analyses.backcast.page",
    "review": "boundary_model.analyses.review.page",
    "run": "boundary_model.analyses.run.page.page",
    "domain": "boundary_model.analyses.domain.page",
    "couple": "boundary_model.analyses.couple.page",
    "compare": "boundary_model.analyses.compare.page",
    "derate": "boundary_model.analyses.derate.page",
    "reinforce": "boundary_model.analyses.reinforce.page",
    "site": "boundary_model.analyses.site.page",
    "interconnect": "boundary_model.analyses.interconnect.page",
}


def publish_with_report(writer: ResultWriter, details: Mapping[str, Any]) -> Results:
    """A job's last step: add the page and the workbook to its results, and publish them all."""
    draft = writer.draft(details)
    with writer.writing():
        _draw(draft, writer.folder / PAGE)
        write_workbook(draft, writer.folder / WORKBOOK)
    return writer.publish(details)


def draw_report(results: Results | Path | str) -> Path:
    """Draw the page of stored results again, and return its path. A missing workbook is also restored."""
    if isinstance(results, TemporaryResults):
        results.keep_until_exit()
    stored = Results(results.folder if isinstance(results, Results) else results)
    page, workbook, files = stored.folder / PAGE, stored.folder / WORKBOOK, stored.manifest["files"]
    if stored.manifest["command"] not in PAGES:
        raise refusal(
            stored.folder, f"holds the results of `{stored.manifest['command']}`, which has no page"
        )
    if page.exists() and PAGE not in files:
        raise refusal(page, "is no earlier result, and would be overwritten; move it")
    writers: dict[Path, Callable[[Path], object]] = {page: partial(_draw, stored)}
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


def _draw(results: Results, path: Path) -> None:
    page = import_module(PAGES[results.manifest["command"]]).page(results)
    write_page(page, results.manifest, path)
