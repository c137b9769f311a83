import numpy as np
import pytest
from scipy.optimize import linprog

from boundary_model.optimise import polytope


@pytest.mark.parametrize("by_highs", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_polytope_agrees_with_scipy(seed, by_highs, monkeypatch):
    """Whole numbers give ties, duplicates, flat and unbounded polytopes, and an origin that lies outside."""
    if by_highs:
        monkeypatch.setattr(polytope, "_primal_simplex", lambda *arguments: None)
    random = np.random.default_rng(seed)
    rows = random.integers(-1, 2, (6 + 3 * seed, 4)).astype(float)
    limits = random.integers(0, 3, len(rows)) + rows @ random.integers(-2, 3, 4)
    objectives = random.integers(-2, 3, (8, 4)).astype(float)
    expected = []
    for objective in objectives:
        best = linprog(-objective, rows, limits, bounds=(-1e6, 1e6))
        expected.append(np.inf if -best.fun > 1e4 else -best.fun)
    found = polytope.Polytope(rows, limits)
    assert found.maximise(objectives)[0] == pytest.approx(expected, abs=1e-6)
    kept = np.flatnonzero(found.prune())
    assert found.maximise(objectives)[0] == pytest.approx(expected, abs=1e-6)
    for row in kept:
        others = kept[kept != row]
        assert -linprog(-rows[row], rows[others], limits[others], bounds=(-1e6, 1e6)).fun > limits[row] + 1e-6
