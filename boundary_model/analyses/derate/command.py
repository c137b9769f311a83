"""The command `derate`."""

from boundary_model.cli.options import study_command

derate = study_command("derate", "Find how much of each interconnector can be counted on when GB is short.")
