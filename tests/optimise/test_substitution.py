import numpy as np
from pyomo.core import ConcreteModel, RangeSet, Var
from pytest import approx

from boundary_model.optimise.blocks.base import constrain
from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.program import Problem, compile_model


def test_an_output_that_is_substituted_out_gets_its_value_and_its_dual():
    """It starts at 10, and 2 × output ≤ 50 holds it to 25. A higher start loses moves worth 3 each."""
    m = ConcreteModel()
    m.steps, m.plants = RangeSet(0, 0), RangeSet(0, 0)
    each = m.steps, m.plants
    m.move, m.output = Var(*each), Var(*each)
    constrain(m, "output_is", *each, body=lambda t, p: m.output[t, p] - m.move[t, p], equal=True)
    constrain(m, "ceiling", *each, body=lambda t, p: 2 * m.output[t, p])
    problem = Problem(compile_model(m, {"move", "output", "output_is", "ceiling"}, {}), 1)
    problem.set_columns("move", upper=100, cost=-3)
    problem.set_columns("output", upper=200)
    problem.set_rows("output_is", rhs=10)
    problem.set_rows("ceiling", rhs=50, likely=True)
    solver = HighsSolver()
    solver.load(problem)
    found = solver.solve(perturbed=True)
    assert np.ravel([found.value("move"), found.value("output")]) == approx([15, 25])
    assert np.ravel([found.dual("ceiling"), found.dual("output_is")]) == approx([-1.5, 3])
