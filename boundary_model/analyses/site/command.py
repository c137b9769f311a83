"""The command `site`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command

if TYPE_CHECKING:
    from boundary_model.results import Results


def _show_sites(results: "Results") -> None:
    from boundary_model.analyses.site.page import choice_table, value_table
    from boundary_model.cli.terminal import say, show_table

    say(
        "Money is in present values. Net cost is capital and added constraint cost, less the gain in welfare."
    )
    for table in (value_table(results), choice_table(results)):
        show_table(table.headers, table.rows, table.text_columns)


site = appraisal_command(
    "site", "Try a plant or link in several zones: capital against constraint cost.", _show_sites
)
