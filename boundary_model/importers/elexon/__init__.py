"""Elexon's data from the GB market and the balancing mechanism, and tables that are laid out like it."""
