"""The page of `run`, and the charts on it."""
