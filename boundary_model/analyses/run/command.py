"""The command `run`."""

from typing import TYPE_CHECKING

from boundary_model.cli.study_command import study_command

if TYPE_CHECKING:
    from boundary_model.results import Results


def _show(results: "Results") -> None:
    from boundary_model.analyses.run.terminal import show_run

    show_run(results)


run = study_command("run", "Work out the constraint cost, by boundary.", _show)
