"""The command `derate`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command
from boundary_model.cli.terminal import show

if TYPE_CHECKING:
    from boundary_model.analyses.derate.outputs import DerateResults


def _show(results: "DerateResults") -> None:
    from boundary_model.analyses.derate.page import factor_table, range_table, risk_table

    show(risk_table(results.adequacy))
    if results.adequacy.height == 1:
        show(factor_table(results.derating, results.firm_capacity))
    if results.sensitivity_adequacy.height > 1:
        show(range_table(results.ranges))


_HELP = "Find how much of each interconnector can be counted on when GB is short."
derate = appraisal_command("derate", _HELP, _show)
