"""The repeated pattern against Pyomo's own matrix of the whole window, and the cache of patterns."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from boundary_model.optimise import matrix_cache, plain_window
from boundary_model.optimise.blocks.base import MoveAttributes, WindowStructure
from boundary_model.optimise.plain_window import compiled_whole, plain_program
from tests.support.studies import EXAMPLES


def random_structure(seed: int) -> WindowStructure:
    random = np.random.default_rng(seed)
    zones = random.integers(1, 6)
    moves, stores, links, limits = random.integers([1, 0, 0, 0], [12, 7, 3, 4])
    return WindowStructure(
        move_zone=random.integers(zones, size=moves),
        attributes=MoveAttributes.none(moves),
        store_zone=random.integers(zones, size=stores),
        store_efficiency=random.choice([0.75, 0.9, 1.0], stores),
        transfer_zones=random.integers(zones, size=(2, links)),
        transfer_loss=random.choice([0, 0.03], links),
        home=np.ones(zones),
        balance=np.arange(zones) % random.integers(1, 3),
        sensitivity=random.choice([-1.0, 0.0, 1.0, 0.37], (limits, zones)),
    )


def assert_is_pyomos_own(steps: int, structure: WindowStructure) -> None:
    found, whole = plain_program(steps, structure), compiled_whole(steps, structure)
    np.testing.assert_array_equal(found.by_row.toarray(), whole.by_row.toarray(), strict=True)
    np.testing.assert_array_equal(found.by_column.toarray(), whole.by_column.toarray(), strict=True)
    assert found.by_row.nnz == whole.by_row.nnz
    for name in ("equality", "integer", "stated", "columns", "rows", "states"):
        np.testing.assert_equal(getattr(found, name), getattr(whole, name))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(matrix_cache.FOLDER_VARIABLE, str(tmp_path / "matrices"))
    return tmp_path / "matrices"


@pytest.fixture
def compilations(monkeypatch):
    """The steps of each model that the product has Pyomo compile."""
    seen = []
    monkeypatch.setattr(plain_window, "compiled_whole", lambda *of: seen.append(of[0]) or compiled_whole(*of))
    return seen


@pytest.mark.parametrize("seed", range(30))
def test_the_repeated_pattern_is_pyomos_own_matrix(seed, folder, compilations):
    for steps in (5, 1, 2):
        assert_is_pyomos_own(steps, random_structure(seed))
    assert compilations == [2]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[:-9], lambda whole: whole[:-1] + b"\x07", lambda whole: whole + b"0"],
)
def test_a_damaged_file_is_compiled_again_and_mended(damage, folder, compilations):
    plain_program(3, random_structure(0))
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    for _ in range(2):
        assert_is_pyomos_own(3, random_structure(0))
    assert len(compilations) == 2


def test_one_structures_file_cannot_stand_in_for_anothers(folder):
    for seed in (0, 1):
        plain_program(3, random_structure(seed))
    first, second = folder.iterdir()
    first.write_bytes(second.read_bytes())
    for seed in (0, 1):
        assert_is_pyomos_own(3, random_structure(seed))


def test_other_code_compiles_its_own(folder, compilations, monkeypatch):
    plain_program(3, random_structure(0))
    monkeypatch.setattr(matrix_cache, "_code_fingerprint", lambda: b"other")
    plain_program(3, random_structure(0))
    assert len(compilations) == 2


def test_a_folder_that_cannot_be_made_only_costs_time(folder):
    folder.write_text("a file")
    assert_is_pyomos_own(3, random_structure(0))


def test_threads_share_a_folder_that_stays_small_and_keeps_others_files(folder, monkeypatch):
    monkeypatch.setattr(matrix_cache, "_MOST_FILES", 3)
    folder.mkdir()
    (folder / "mine.matrix").write_text("mine")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda seed: assert_is_pyomos_own(3, random_structure(seed // 2)), range(12)))
    plain_program(3, random_structure(20))
    assert len(list(folder.iterdir())) == 4 and (folder / "mine.matrix").exists()


def test_a_repeat_run_never_imports_pyomo(folder):
    script = "import sys, boundary_model as b; b.run(sys.argv[1], workers=1); print('pyomo' in sys.modules)"
    command = [sys.executable, "-c", script, str(EXAMPLES / "storage")]
    found = [subprocess.run(command, capture_output=True, text=True, check=True).stdout for _ in range(2)]
    assert found == ["True\n", "False\n"]
