"""Dispatch on a nodal grid: every bus has its own price."""

# Before anything here loads scipy: Pyomo would then also load scipy.stats, which takes a second.
import boundary_model.optimise  # noqa: F401
