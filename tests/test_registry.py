"""An analysis is one folder and one line. The folder is the one that docs/code.md gives as its example."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from boundary_model.registry import REGISTRY
from tests.support.pages import page_text
from tests.support.studies import EXAMPLES

ROOT = Path(__file__).parent.parent
EXAMPLE_FILE = re.compile(r"^```python run=no\n# (analyses/headroom/\w+\.py)\n(.*?)^```", re.M | re.S)


def test_every_folder_has_its_line():
    folders = [path.parent for path in (ROOT / "boundary_model").glob("[at]*/*/job.py")]
    assert {(folder.parent.name, folder.name) for folder in folders} == {
        (entry.parent, entry.name) for entry in REGISTRY
    }


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of the package, with the analysis `headroom` added."""
    folder = tmp_path_factory.mktemp("checkout")
    package = shutil.copytree(ROOT / "boundary_model", folder / "boundary_model")
    shutil.copy(ROOT / "tests" / "support" / "reference.py", folder)
    (package / "analyses" / "headroom").mkdir()
    for path, source in EXAMPLE_FILE.findall((ROOT / "docs" / "code.md").read_text(encoding="utf-8")):
        (package / path).write_text(source, encoding="utf-8")
    registry = package / "registry.py"
    line = '    Analysis("headroom", "Constraint cost"),\n'
    registry.write_text(
        registry.read_text("utf-8").replace("REGISTRY = (\n", f"REGISTRY = (\n{line}"), "utf-8"
    )
    return folder


def python(checkout, *arguments):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_new_analysis_gets_its_command_and_page(checkout):
    assert "Find each boundary's least headroom" in python(checkout, "-m", "boundary_model", "--help")
    python(checkout, "-m", "boundary_model", "run", EXAMPLES / "one_boundary")
    printed = python(checkout, "-m", "boundary_model", "headroom", "results")
    assert re.search(r"Boundary +Headroom \(MW\).* B6 +-200\b", printed, re.DOTALL)  # 800 MW against 600

    (checkout / "results-headroom" / "report.html").unlink()
    python(checkout, "-m", "boundary_model", "report", "results-headroom")
    assert "Boundary Headroom (MW) B6 -200" in page_text(checkout / "results-headroom")
    script = (
        "from boundary_model import *; results = open_results('results-headroom');"
        "print(type(results) is HeadroomResults, results.figure('Least headroom').data[0].x)"
    )
    assert python(checkout, "-c", script) == "True (-200,)\n"


def test_a_new_analysis_gets_its_reference(checkout):
    written = python(checkout, "-c", "import reference; print(*(f() for f in reference.GENERATED.values()))")
    assert "| `headroom_mw` | Float64 | MW | Capability less the market's flow, at its least. |" in written
    assert "| `results` | The results of `run`, or their folder. |" in written.split("## `headroom`")[1][:900]
    assert "from boundary_model.analyses.headroom.job import headroom as headroom" in written
