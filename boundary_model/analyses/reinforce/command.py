"""The command `reinforce`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command
from boundary_model.cli.terminal import show

if TYPE_CHECKING:
    from boundary_model.analyses.reinforce.outputs import ReinforceResults


def _show(results: "ReinforceResults") -> None:
    from boundary_model.analyses.reinforce.page import overview_table, path_value_table

    scenarios = ", ".join(results.manifest["scenarios"])
    show(f"Best years are for: {scenarios}", overview_table(results), path_value_table(results))


reinforce = appraisal_command(
    "reinforce", "Decide which reinforcements to build and when, by least-worst regret.", _show
)
