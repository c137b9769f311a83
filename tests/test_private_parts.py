"""A few private parts of numba and Pyomo make the model quicker. Without them it gives the same answer.

Each case has its own process, since both are settled when the package is imported.
"""

import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from boundary_model import compiled

# The storage example costs 19,900, and the small simplex must prove that without HiGHS.
SOLVE = """
from boundary_model.market import clear_market
from boundary_model.optimise.simplex import SimplexSolver
from boundary_model.redispatch import redispatch
from tests.support.studies import EXAMPLES, system_of

system = system_of(EXAMPLES / "storage")
solver = SimplexSolver()
cost = redispatch(system, clear_market(system, solver), solver).cost.sum()
assert abs(cost - 19_900) < 1e-6, cost
assert solver.handed_over == 0
"""

NUMBA_WITHOUT_NRT = """
import numba
import pytest
from numba.core.cpu import CPUTargetOptions

CPUTargetOptions._nrt = None
with pytest.raises(KeyError, match="_nrt"):
    numba.njit(_nrt=False)(lambda: 1)()
"""

PYOMO_THAT_REFUSES = """
from pyomo.common import dependencies

class Indicator(type(dependencies.scipy_available)):
    def __setattr__(self, name, value):
        if name == "_callback":
            raise AttributeError("read-only")
        super().__setattr__(name, value)

dependencies.scipy_available.__class__ = Indicator
"""

# Pyomo then has a plain True in place of the object that holds the callback.
PYOMO_WITHOUT_CALLBACK = """
import scipy
from pyomo.common import dependencies

assert not hasattr(dependencies.scipy_available, "_callback")
"""


def run(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[1],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_this_numba_takes_the_private_option():
    assert compiled.bare_helper(lambda: 1).targetoptions["_nrt"] is False


def test_the_options_are_dropped_if_numba_has_moved_what_checks_them(monkeypatch):
    monkeypatch.delattr(numba.core.cpu, "CPUTargetOptions")
    assert compiled._if_accepted(_nrt=False) == {}


def test_the_kernels_give_the_same_cost_if_numba_refuses_the_private_option(tmp_path):
    compiled_with = "from boundary_model.optimise.simplex.pivots import iterate\nprint(iterate.targetoptions)"
    # An empty cache, so that the kernels are really compiled that way.
    options = run(NUMBA_WITHOUT_NRT + SOLVE + compiled_with, NUMBA_CACHE_DIR=str(tmp_path))
    assert "error_model" in options
    assert "_nrt" not in options


@pytest.mark.parametrize(
    ("before", "loads_stats"),
    [("", False), (PYOMO_THAT_REFUSES, True), (PYOMO_WITHOUT_CALLBACK, True)],
    ids=["switched off", "refused", "missing"],
)
def test_pyomos_callback_changes_only_what_is_imported(before, loads_stats, tmp_path):
    script = before + SOLVE + "import sys\nprint('scipy.stats' in sys.modules)"
    assert run(script, BOUNDARY_MODEL_MATRIX_DIR=str(tmp_path)) == str(loads_stats)


def test_only_the_first_run_says_that_it_is_compiling_or_loads_numbas_compiler(tmp_path):
    script = """
import sys
sys.stderr = sys.stdout
import numpy as np
from boundary_model.compiled import kernel

def doubled(values):
    return np.concatenate((values, values))

doubled.__module__ = "boundary_model.compiled"
print(kernel(doubled)(np.ones(2)).sum(), "numba.np.linalg" in sys.modules)
"""
    (tmp_path / "job.py").write_text(script)
    first, second = (run(f"import runpy; runpy.run_path({str(tmp_path / 'job.py')!r})") for _ in range(2))
    assert first.startswith("Compiling") and first.endswith("4.0 True")
    assert second == "4.0 False"
