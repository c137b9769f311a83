import subprocess
import sys

MODULE = """
from typing import NamedTuple
from boundary_model.compiled import kernel

class {name}(NamedTuple):
    power_mw: float

@kernel
def doubled(unit):
    return 2 * unit.power_mw
"""


def test_code_compiled_by_an_earlier_release_does_not_break_a_later_one(tmp_path):
    for name in ("Old", "Renamed"):
        (tmp_path / "units.py").write_text(MODULE.format(name=name))
        script = f"import units; print(units.doubled(units.{name}(1.5)))"
        done = subprocess.run(
            [sys.executable, "-B", "-c", script], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.stdout == "3.0\n", done.stderr
