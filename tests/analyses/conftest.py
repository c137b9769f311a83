import os
from pathlib import Path

import pytest


def published(name):
    """A folder of published data, which is not part of the project."""
    beside = Path(__file__).parents[3] / "shared" / "data"
    folder = Path(os.environ.get("BOUNDARY_MODEL_DATA", beside)) / name
    if not folder.is_dir():
        pytest.skip(f"needs published data: set BOUNDARY_MODEL_DATA to the folder that holds {name}/")
    return folder


@pytest.fixture(scope="session")
def flow_data():
    return published("flow_based")


@pytest.fixture(scope="session")
def grids():
    return published("grids")


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write
