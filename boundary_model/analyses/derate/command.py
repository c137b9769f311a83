"""The command `derate`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command

if TYPE_CHECKING:
    from boundary_model.results import Results


def _show(results: "Results") -> None:
    from boundary_model.analyses.derate.page import factor_table, range_table, risk_table
    from boundary_model.cli.terminal import show_table

    tables = [risk_table(results.adequacy)]
    if results.adequacy.height == 1:
        tables.append(factor_table(results.derating, results.firm_capacity))
    if results.sensitivity_adequacy.height > 1:
        tables.append(range_table(results.ranges))
    for table in tables:
        if table.rows:
            show_table(table.headers, table.rows, table.text_columns)


derate = appraisal_command(
    "derate", "Find how much of each interconnector can be counted on when GB is short.", _show
)
