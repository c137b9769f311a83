import subprocess
import sys

import numpy as np
import pytest

from boundary_model.profiles.demand import shape_demand


@pytest.mark.parametrize(
    ("profile", "peak_mw", "mean_mw", "expected"),
    [
        ([1, 2, 3], 60, None, [20, 40, 60]),
        ([1, 2, 3], None, 10, [5, 10, 15]),
        ([1, 2, 3], 60, 50, [40, 50, 60]),
        ([1, 2, 3], 60, 60, [60, 60, 60]),
        ([7, 7], 5, 5, [5, 5]),
        ([1, 2, 3], 0, 0, [0, 0, 0]),
        ([0, 0], 0, None, [0, 0]),
        ([0, 0], None, 0, [0, 0]),
        # A straight stretch would take the first hour below zero; the squares have this mean.
        ([1, 2, 4], 16, 7, [1, 4, 16]),
        ([1, 2, 4], 12, 4, [0, 0, 12]),
    ],
)
def test_worked_cases(profile, peak_mw, mean_mw, expected):
    assert shape_demand(np.array(profile), peak_mw, mean_mw) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_both_targets_are_met_and_hours_keep_their_rank(seed):
    random = np.random.default_rng(seed)
    profile = random.gamma(random.uniform(0.5, 30), size=500)
    mean_mw = random.uniform(5, 999)
    demand = shape_demand(profile, 1000, mean_mw)
    assert demand.max() == pytest.approx(1000, rel=1e-12)
    assert demand.mean() == pytest.approx(mean_mw, rel=1e-9)
    assert demand.min() >= 0
    assert (np.diff(demand[np.argsort(profile)]) >= 0).all()


@pytest.mark.parametrize(
    ("profile", "peak_mw", "mean_mw", "cause"),
    [
        ([1, 2], 10, 11, "above the peak"),
        ([1, 2], 0, 1, "above the peak"),
        ([2, 2], 10, 5, "flat"),
        ([0, 0], 10, None, "zero in every hour"),
        ([1, 2, 2], 9, 5, "2 of 3 hours"),
        ([1, 2], 9, 0, "too low"),
        ([-1, 2], 9, None, "below zero"),
        ([np.nan, 2], 9, None, "every hour"),
        ([1, 2], -9, None, "zero or more"),
        ([1, 2], None, None, "needs a peak"),
    ],
)
def test_impossible_targets_say_why(profile, peak_mw, mean_mw, cause):
    with pytest.raises(ValueError, match=cause):
        shape_demand(np.array(profile), peak_mw, mean_mw)


def test_shaping_demand_does_not_load_numba():
    code = "import sys, boundary_model.profiles.demand; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
