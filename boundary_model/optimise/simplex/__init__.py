"""A small dual simplex in numba, for long runs of windows in which few constraints bind.

It reads the same compiled Pyomo model as HiGHS. Each answer is checked against that model's optimality
conditions, and any window that fails the check is handed to HiGHS.
"""

from boundary_model.optimise.simplex.solver import SimplexSolver

__all__ = ["SimplexSolver"]
