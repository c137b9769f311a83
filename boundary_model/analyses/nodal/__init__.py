"""Dispatch on a nodal grid: every bus has its own price."""
