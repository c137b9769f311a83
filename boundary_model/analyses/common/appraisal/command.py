"""What every appraisal prints before and after its own tables."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from boundary_model.cli.study_command import study_command

if TYPE_CHECKING:
    from boundary_model.results import Results


def appraisal_command(job: str, summary: str, show: Callable[["Results"], None]) -> Callable[..., None]:
    def show_all(results: "Results") -> None:
        from boundary_model.analyses.common.appraisal.page import illustrative
        from boundary_model.cli.terminal import say, show_ending

        say(f"Study: {results.manifest['study']}")
        show(results)
        described = (table for table in map(results.table, results.tables) if "description" in table.columns)
        for caveat in (*results.manifest.get("caveats", ()), *illustrative(*described)):
            say(f"\n{caveat}")
        show_ending(results, results.manifest["warnings"])

    return study_command(job, summary, show_all)
