"""Analyses: thin layers over the market, the re-dispatch and their results."""
