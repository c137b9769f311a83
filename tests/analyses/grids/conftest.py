import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def grids():
    """The folder of published grids, which is not part of the project."""
    beside = Path(__file__).parents[4] / "shared" / "data"
    folder = Path(os.environ.get("BOUNDARY_MODEL_DATA", beside)) / "grids"
    if not folder.is_dir():
        pytest.skip("needs the published grids: set BOUNDARY_MODEL_DATA to the folder that holds grids/")
    return folder
