"""The analysis `backcast`: the results of `run` against outturn, day by day."""
