"""The tool `init`, which starts a study from a copy of a bundled one."""
