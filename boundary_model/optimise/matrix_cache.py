"""Compiled programs on disk, so that a repeat run need not import Pyomo.

A file holds plain arrays, and nothing is unpickled. One that is damaged, stale or out of reach only costs
the time to compile it again.
"""

import hashlib
import io
import json
import os
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np
from scipy import sparse

from boundary_model.optimise.program import Program

FOLDER_VARIABLE = "BOUNDARY_MODEL_MATRIX_DIR"
_MOST_FILES = 200
_MOST_BYTES_IN_A_FILE = 1_000_000
# This cache's files, whole or half written. Nothing else in the folder is ever removed.
_OWN_FILES = f"{'[0-9a-f]' * 32}.matrix"
_CHECK_BYTES = 32


def cache_folder() -> Path:
    """The folder that the environment names, or else the user's own folder for caches."""
    if given := os.environ.get(FOLDER_VARIABLE):
        return Path(given)
    caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(caches, "boundary-model", "matrices")


def kept_on_disk(structure: bytes, compile_it: Callable[[], Program]) -> Program:
    """The program of this structure: from the disk, or else compiled and kept there."""
    key = hashlib.sha256(_code_fingerprint() + structure).hexdigest()[:32]
    try:
        path = cache_folder() / f"{key}.matrix"
    except RuntimeError:  # the user has no home folder
        return compile_it()
    if content := _read(path):
        return _program_of(content, compile_it)
    program = compile_it()
    with suppress(OSError):
        _write(path, _content_of(program))
    return program


@cache
def _code_fingerprint() -> bytes:
    """A hash of the code that states, compiles and stores a matrix."""
    here = Path(__file__).parent
    modules = [here / f"{name}.py" for name in ("matrix_cache", "plain_window", "program")]
    sources = (path.read_bytes() for path in [*modules, *sorted(here.glob("blocks/*.py"))])
    return hashlib.sha256(version("pyomo").encode() + b"".join(sources)).digest()


def _check(path: Path, content: bytes) -> bytes:
    """What a file opens with. It covers the name too, so that no file can stand in for another."""
    return hashlib.sha256(path.name.encode() + content).digest()


def _read(path: Path) -> bytes | None:
    """A file's content, or None if it is absent or is not what was written."""
    try:
        with path.open("rb") as file:
            check = file.read(_CHECK_BYTES)
            content = file.read(_MOST_BYTES_IN_A_FILE)
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)  # the files that were used last are the last to go
    return content if check == _check(path, content) else None


def _write(path: Path, content: bytes) -> None:
    """Keep a file, which appears whole or not at all, and remove the oldest if there are too many."""
    if len(content) > _MOST_BYTES_IN_A_FILE:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_stem(uuid.uuid4().hex)
    try:
        partial.write_bytes(_check(path, content) + content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    by_age = sorted(path.parent.glob(_OWN_FILES), key=lambda file: file.stat().st_mtime)
    for old in by_age[:-_MOST_FILES]:
        old.unlink(missing_ok=True)


def _content_of(program: Program) -> bytes:
    """A line of names, and then each array in numpy's own format."""
    file = io.BytesIO()
    file.write(json.dumps([list(program.columns), list(program.rows), program.states]).encode() + b"\n")
    matrix = program.by_row
    numbers = matrix.data, matrix.indices, matrix.indptr, program.equality, program.integer, *program.stated
    for array in (*numbers, *program.columns.values(), *program.rows.values()):
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


def _program_of(content: bytes, compile_it: Callable[[], Program]) -> Program:
    """The program that `_content_of` was given."""
    file = io.BytesIO(content)
    variables, constraints, states = json.loads(file.readline())
    arrays = (np.load(file, allow_pickle=False) for _ in range(8 + len(variables) + len(constraints)))
    values, indices, starts, equality, integer, lower, upper, rhs, *places = arrays
    matrix = sparse.csr_array((values, indices, starts), shape=(len(rhs), len(lower)))
    return Program(
        state_model=lambda: compile_it().statement,
        by_row=matrix,
        by_column=sparse.csr_array(matrix.T),
        equality=equality,
        integer=integer,
        stated=(lower, upper, rhs),
        columns=dict(zip(variables, places[: len(variables)], strict=True)),
        rows=dict(zip(constraints, places[len(variables) :], strict=True)),
        states=states,
    )
