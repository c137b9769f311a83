"""Bundled files are named without the path at which they are installed."""

from pathlib import Path

import pytest

from boundary_model.bundled import EXAMPLES, GB_STUDY, without_installed_paths


@pytest.mark.parametrize(
    ("path", "name"),
    [
        (GB_STUDY / "inputs" / "zones.csv", f"the bundled GB study's {Path('inputs/zones.csv')}"),
        (EXAMPLES / "grid", "the bundled grid example"),
        (EXAMPLES / "grid" / "buses.csv", "the bundled grid example's buses.csv"),
        (GB_STUDY / "mine" / "inputs", str(GB_STUDY / "mine" / "inputs")),
        (GB_STUDY / "inputs_old", str(GB_STUDY / "inputs_old")),
    ],
)
def test_a_path_anywhere_in_a_message(path, name):
    assert without_installed_paths(f"{path}: it is also in {path}") == f"{name}: it is also in {name}"
