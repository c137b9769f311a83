"""Turn a run's rows and profiles into the arrays of a system."""

from boundary_model.study.assemble.commitment import carries_over
from boundary_model.study.assemble.system import build_boundaries, build_coupled, build_system

__all__ = ["build_boundaries", "build_coupled", "build_system", "carries_over"]
