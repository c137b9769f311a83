"""Tracks, case collections and scenarios, combined into a system for each run."""
