"""Choose the solver for a run."""

from boundary_model.optimise.program import Solver
from boundary_model.system import System

# Below this many unit-steps, HiGHS has finished before numba would have started.
_LONG_RUN = 100_000


def solver_for(system: System) -> Solver:
    """Each is imported only if it is chosen, since each takes a moment to load."""
    name = system.settings.solver
    if name == "auto":
        units = len(system.plants.names) + 10 * len(system.stores.names) + 10
        name = "simplex" if units * system.clock.steps >= _LONG_RUN else "highs"
    if name == "simplex":
        from boundary_model.optimise.simplex import SimplexSolver

        return SimplexSolver()
    if name == "highs":
        from boundary_model.optimise.highs import HighsSolver

        return HighsSolver()
    from boundary_model.optimise.plain import PyomoSolver

    return PyomoSolver(name.removeprefix("pyomo:"))
