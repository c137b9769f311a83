"""The plain route: a window's numbers go back into the Pyomo model, and Pyomo calls the solver."""

import numpy as np
import pyomo.environ as pyo

from boundary_model.optimise.program import Problem, Solution, SolverError


def to_pyomo(problem: Problem) -> pyo.ConcreteModel:
    """The program's model, holding this problem's bounds, right-hand sides and objective."""
    program, model = problem.program, problem.program.model
    terms = []
    for name, columns in program.columns.items():
        for variable, column in zip(model.component(name).values(), columns.ravel(), strict=True):
            variable.bounds = float(problem.lower[column]), float(problem.upper[column])
            terms.append(float(problem.cost[column]) * variable)
    for name, rows in program.rows.items():
        for parameter, row in zip(model.component(f"{name}_rhs").values(), rows.ravel(), strict=True):
            parameter.value = float(problem.rhs[row])
    model.del_component("cost")
    model.cost = pyo.Objective(expr=pyo.quicksum(terms))
    return model


class PyomoSolver:
    """Any solver that Pyomo knows and that returns duals. It settles ties in its own way."""

    def __init__(self, name: str = "highs") -> None:
        self._name = name

    def load(self, problem: Problem) -> None:
        self._problem = problem

    def solve(self, nudged: bool) -> Solution | None:
        problem = self._problem
        model = to_pyomo(problem)
        model.del_component("dual")
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        outcome = pyo.SolverFactory(self._name).solve(model, load_solutions=False)
        ending = outcome.solver.termination_condition
        if ending in (pyo.TerminationCondition.infeasible, pyo.TerminationCondition.infeasibleOrUnbounded):
            return None
        if ending != pyo.TerminationCondition.optimal:
            raise SolverError(f"{self._name} ended with status '{ending}'")
        model.solutions.load_from(outcome)
        values, duals = np.zeros_like(problem.cost), np.zeros_like(problem.rhs)
        for name, columns in problem.program.columns.items():
            values[columns.ravel()] = [variable.value for variable in model.component(name).values()]
        for name, rows in problem.program.rows.items():
            duals[rows.ravel()] = [model.dual[row] for row in model.component(name).values()]
        return Solution(problem, values, duals)
