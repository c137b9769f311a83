"""A sparse dual simplex in numba, for long runs of windows in which thousands of constraints bind.

Committed units and weeks of coupled markets have too many tight rows for the dense inverse of `simplex`.
Each answer is checked against the compiled matrix, and any window that fails the check is handed to HiGHS.
"""

from boundary_model.optimise.sparse_simplex.solver import SparseSimplexSolver

__all__ = ["SparseSimplexSolver"]
