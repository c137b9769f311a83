"""The command `site`."""

from typing import TYPE_CHECKING

from boundary_model.analyses.common.appraisal.command import appraisal_command
from boundary_model.cli.terminal import show

if TYPE_CHECKING:
    from boundary_model.analyses.site.outputs import SiteResults


def _show(results: "SiteResults") -> None:
    from boundary_model.analyses.site.page import choice_table, regret_table

    show(
        "Money is in present values. "
        "Net cost is capital and added constraint cost, less the gain in welfare.",
        regret_table(results),
        choice_table(results),
    )


site = appraisal_command(
    "site", "Try a plant or link in several zones: capital against constraint cost.", _show
)
