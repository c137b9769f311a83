"""The plain route: a window's numbers go back into the Pyomo model, and Pyomo calls the solver."""

import threading

import numpy as np
import pyomo.environ as pyo

from boundary_model.faults import SolverError, refusal
from boundary_model.optimise.highs_threads import own_scheduler
from boundary_model.optimise.program import Problem, Solution
from boundary_model.system import Floats

# Stands for a limit that is not in force. Not every solver or file format takes infinity.
_NO_LIMIT = 1e12
_SAME_COST = 1e-4
# Runs of the same shape share one Pyomo model, and this route writes into it.
_ONE_AT_A_TIME = threading.Lock()
_INFEASIBLE = (pyo.TerminationCondition.infeasible, pyo.TerminationCondition.infeasibleOrUnbounded)


def to_pyomo(problem: Problem, nudge_cost: bool = False, nudge_rhs: bool = False) -> pyo.ConcreteModel:
    """The program's model, holding this problem's bounds, right-hand sides and objective."""
    program, model = problem.program, problem.program.model
    rhs = problem.rhs + nudge_rhs * problem.rhs_nudge
    cost = problem.cost + nudge_cost * problem.cost_nudge
    for variable, lower, upper in zip(
        program.variables, problem.lower.tolist(), problem.upper.tolist(), strict=True
    ):
        variable.bounds = lower, upper
    for name, rows in program.rows.items():
        if (parameters := model.component(f"{name}_rhs")) is not None:
            for parameter, row in zip(parameters.values(), rows.ravel(), strict=True):
                parameter.value = min(float(rhs[row]), _NO_LIMIT)
    costs = zip(cost.tolist(), program.variables, strict=True)
    model.del_component("cost")
    model.cost = pyo.Objective(expr=pyo.quicksum(price * variable for price, variable in costs))
    return model


class PyomoSolver:
    """Any solver that Pyomo knows and that returns duals."""

    def __init__(self, name: str = "highs") -> None:
        if name not in pyo.SolverFactory or not pyo.SolverFactory(name).available(exception_flag=False):
            raise refusal("solver", f"Pyomo finds no solver '{name}' on this machine")
        self._name = name

    def load(self, problem: Problem) -> None:
        self._problem = problem
        self._whole: Floats | None = None

    def solve(self, nudged: bool) -> Solution | None:
        """Such a solver keeps no basis. So each nudge is taken off in a solve of its own."""
        problem = self._problem
        if nudged:
            self._whole = None
            return self._solve(nudge_cost=True, nudge_rhs=True)
        priced = self._solve(nudge_cost=False, nudge_rhs=True)
        found = self._solve(nudge_cost=True, nudge_rhs=False)
        if priced is None or found is None:
            return self._solve(nudge_cost=False, nudge_rhs=False)
        if found.cost > priced.cost - priced.duals @ problem.rhs_nudge + _SAME_COST:
            found = self._solve(nudge_cost=False, nudge_rhs=False) or found
        return Solution(problem, found.values, priced.duals)

    def _solve(self, nudge_cost: bool, nudge_rhs: bool) -> Solution | None:
        problem, program = self._problem, self._problem.program
        with _ONE_AT_A_TIME:
            whole = [program.variables[column] for column in np.flatnonzero(program.integer)]
            program.model.del_component("dual")
            if whole and self._whole is None:
                if not self._run(to_pyomo(problem, nudge_cost)):
                    return None
                self._whole = np.round([variable.value for variable in whole])
            model = to_pyomo(problem, nudge_cost, nudge_rhs)
            # Prices come from the LP that is left when the integers are fixed.
            domains = [variable.domain for variable in whole]
            for variable, value in zip(whole, () if self._whole is None else self._whole, strict=True):
                variable.domain = pyo.Reals
                variable.bounds = value, value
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
