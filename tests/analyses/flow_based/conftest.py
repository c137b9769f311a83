import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def flow_data():
    """The folder of published flow-based data, which is not part of the project."""
    default = Path(__file__).parents[4] / "shared" / "data"
    folder = Path(os.environ.get("BOUNDARY_MODEL_DATA", default)) / "flow_based"
    if not folder.is_dir():
        pytest.skip("needs published domains: set BOUNDARY_MODEL_DATA to the folder that holds flow_based/")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write
