"""The command `run`."""

from typing import Any

from boundary_model.cli.study_command import study_command


def _show(results: Any) -> None:
    from boundary_model.analyses.run.terminal import show_run

    show_run(results)


run = study_command("run", "Work out the constraint cost, by boundary.", _show)
