"""The command `reinforce`."""

from boundary_model.cli.options import study_command

reinforce = study_command(
    "reinforce", "Decide which reinforcements to build and when, by least-worst regret."
)
