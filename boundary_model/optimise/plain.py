"""The plain route: a window's numbers go back into the Pyomo model, and Pyomo calls the solver."""

import threading

import numpy as np
import pyomo.environ as pyo

from boundary_model.faults import SolverError, refusal
from boundary_model.optimise.highs_threads import own_scheduler
from boundary_model.optimise.program import Problem, Solution

# Stands for a limit that is not in force. Not every solver or file format takes infinity.
_NO_LIMIT = 1e12
# Runs of the same shape share one Pyomo model, and this route writes into it.
_ONE_AT_A_TIME = threading.Lock()
_INFEASIBLE = (pyo.TerminationCondition.infeasible, pyo.TerminationCondition.infeasibleOrUnbounded)


def to_pyomo(problem: Problem) -> pyo.ConcreteModel:
    """The program's model, holding this problem's bounds, right-hand sides and objective."""
    program, model = problem.program, problem.program.model
    for variable, lower, upper in zip(
        program.variables, problem.lower.tolist(), problem.upper.tolist(), strict=True
    ):
        variable.bounds = lower, upper
    for name, rows in program.rows.items():
        if (parameters := model.component(f"{name}_rhs")) is not None:
            for parameter, row in zip(parameters.values(), rows.ravel(), strict=True):
                parameter.value = min(float(problem.rhs[row]), _NO_LIMIT)
    costs = zip(problem.cost.tolist(), program.variables, strict=True)
    model.del_component("cost")
    model.cost = pyo.Objective(expr=pyo.quicksum(cost * variable for cost, variable in costs))
    return model


class PyomoSolver:
    """Any solver that Pyomo knows and that returns duals. It settles ties in its own way."""

    def __init__(self, name: str = "highs") -> None:
        if name not in pyo.SolverFactory or not pyo.SolverFactory(name).available(exception_flag=False):
            raise refusal("solver", f"Pyomo finds no solver '{name}' on this machine")
        self._name = name

    def load(self, problem: Problem) -> None:
        self._problem = problem

    def solve(self, nudged: bool) -> Solution | None:
        problem, program = self._problem, self._problem.program
        with _ONE_AT_A_TIME:
            model = to_pyomo(problem)
            whole = [program.variables[column] for column in np.flatnonzero(program.integer)]
            model.del_component("dual")
            if whole and not self._run(model):
                return None
            # Prices come from the LP that is left when the integers are fixed.
            domains = [variable.domain for variable in whole]
            for variable in whole:
                variable.domain, variable.bounds = pyo.Reals, (round(variable.value),) * 2
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            try:
                feasible = self._run(model)
            finally:
                for variable, domain in zip(whole, domains, strict=True):
                    variable.domain = domain
            if not feasible:
                return None
            values = np.array([variable.value for variable in program.variables])
            return Solution(problem, values, np.array([model.dual[row] for row in program.constraints]))

    def _run(self, model: pyo.ConcreteModel) -> bool:
        with own_scheduler():
            outcome = pyo.SolverFactory(self._name).solve(model, load_solutions=False)
        ending = outcome.solver.termination_condition
        if ending in _INFEASIBLE:
            return False
        if ending != pyo.TerminationCondition.optimal:
            raise SolverError(f"{self._name} ended with status '{ending}'")
        model.solutions.load_from(outcome)
        return True
