"""What every appraisal prints before and after its own tables."""

from collections.abc import Callable
from typing import Any

from boundary_model.cli.study_command import study_command
from boundary_model.cli.terminal import say, show_ending


def appraisal_command(job: str, summary: str, show: Callable[[Any], None]) -> Callable[..., None]:
    """A command with the flags of `run`. It names the study, calls `show`, and ends with any caveats."""

    def show_all(results: Any) -> None:
        from boundary_model.analyses.common.appraisal.page import illustrative

        say(f"Study: {results.manifest['study']}")
        show(results)
        described = (table for table in map(results.table, results.tables) if "description" in table.columns)
        for caveat in (*results.manifest.get("caveats", ()), *illustrative(*described)):
            say(f"\n{caveat}")
        show_ending(results)

    return study_command(job, summary, show_all)
