import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def gb_data():
    """The folder of published GB data, which is not part of the project."""
    folder = Path(os.environ.get("BOUNDARY_MODEL_DATA", ROOT.parent / "shared" / "data")) / "gb"
    if not folder.is_dir():
        pytest.skip("needs the published GB data: set BOUNDARY_MODEL_DATA to the folder that holds gb/")
    return folder
