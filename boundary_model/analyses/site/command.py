"""The command `site`."""

from boundary_model.cli.options import study_command

site = study_command("site", "Try a plant or link in several zones: capital against constraint cost.")
