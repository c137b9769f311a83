"""The command `interconnect`."""

from boundary_model.cli.options import study_command

interconnect = study_command(
    "interconnect", "Add blocks of interconnection while welfare, less their costs, rises."
)
