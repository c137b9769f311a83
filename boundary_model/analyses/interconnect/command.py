"""The command `interconnect`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command
from boundary_model.cli.terminal import show

if TYPE_CHECKING:
    from boundary_model.analyses.interconnect.outputs import InterconnectResults


def _show(results: "InterconnectResults") -> None:
    from boundary_model.analyses.interconnect.page import block_table, totals_table

    show("Money is in present values. Net benefit is welfare gained, less added constraint cost and capital.")
    for title, table in (
        ("Blocks added", block_table(results.additions, results.currency)),
        ("Next blocks, which do not pay", block_table(results.passed_over, results.currency)),
        ("In all", totals_table(results)),
    ):
        show(f"\n{title}:{'' if table.rows else ' none'}", table)


interconnect = appraisal_command(
    "interconnect", "Add blocks of interconnection while welfare, less their costs, rises.", _show
)
