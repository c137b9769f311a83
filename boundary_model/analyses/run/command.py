"""The command `run`."""

from boundary_model.cli.options import study_command

run = study_command("run", "Work out the constraint cost, by boundary.")
