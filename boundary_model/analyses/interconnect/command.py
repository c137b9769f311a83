"""The command `interconnect`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command

if TYPE_CHECKING:
    from boundary_model.results import Results


def _show_additions(results: "Results") -> None:
    from boundary_model.analyses.interconnect.page import block_table, totals_table
    from boundary_model.cli.terminal import say, show_table

    currency = results.manifest["currency"]
    say("Money is in present values. Net benefit is welfare gained, less added constraint cost and capital.")
    for title, table in (
        ("Blocks added", block_table(results.additions, currency)),
        ("Next blocks, which do not pay", block_table(results.passed_over, currency)),
        ("In all", totals_table(results)),
    ):
        say(f"\n{title}:{'' if table.rows else ' none'}")
        if table.rows:
            show_table(table.headers, table.rows, table.text_columns)


interconnect = appraisal_command(
    "interconnect", "Add blocks of interconnection while welfare, less their costs, rises.", _show_additions
)
