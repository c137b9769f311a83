"""The command `derate`."""

from typing import TYPE_CHECKING

from boundary_model.cli.study_command import study_command
from boundary_model.cli.terminal import show, show_ending

if TYPE_CHECKING:
    from boundary_model.analyses.derate.outputs import DerateResults


def _show(results: "DerateResults") -> None:
    from boundary_model.analyses.derate.page import factor_table, range_table, risk_table

    show(f"Study: {results.manifest['study']}", risk_table(results.adequacy))
    if results.adequacy.height == 1:
        show(factor_table(results.derating, results.firm_capacity))
    if results.sensitivity_adequacy.height > 1:
        show(range_table(results.ranges))
    show(*(f"\n{caveat}" for caveat in results.manifest["caveats"]))
    show_ending(results)


derate = study_command(
    "derate", "Find how much of each interconnector can be counted on when GB is short.", _show
)
