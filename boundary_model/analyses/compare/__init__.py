"""`compare`: what changed between two results of `run`."""
