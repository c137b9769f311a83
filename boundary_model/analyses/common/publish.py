"""The last step of every analysis: its page and workbook, drawn from its stored results."""

from collections.abc import Mapping
from typing import Any

from boundary_model.report.document import PAGE, write_page
from boundary_model.report.workbook import WORKBOOK, write_workbook
from boundary_model.results.writer import OwnResults, ResultWriter


def publish_with_report(writer: ResultWriter[OwnResults], details: Mapping[str, Any]) -> OwnResults:
    """Add the page and the workbook to a job's results, and publish them with `details` in the manifest."""
    draft = writer.draft(details)
    with writer.writing():
        write_page(draft, writer.folder / PAGE)
        write_workbook(draft, writer.folder / WORKBOOK)
    return writer.publish(details)
