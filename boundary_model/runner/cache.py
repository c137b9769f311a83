"""Finished runs, kept under a hash of their inputs and of the code that decides them.

Nothing here is unpickled, so opening someone else's cache runs none of their code.
"""

import hashlib
import io
import pickle
import re
import time
import uuid
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from boundary_model.registry import ANALYSES
from boundary_model.results.saving import writing_to
from boundary_model.version import __version__

# What a task hands back: named parts, each already turned into bytes.
Answer = dict[str, bytes]

# A file that has been half written for this long was left by a job that was killed.
_ABANDONED_SECONDS = 3600


_PACKAGE = Path(__file__).parent.parent
# Modules that show results, or that are a way in to the jobs. No kept answer depends on them.
_NOT_DECIDING = re.compile(
    r"(report|cli|tools)/.*|charts\.py|__main__\.py|analyses/.*/(page/.*|(\w*page|command|publish)\.py)"
)


def deciding_modules(analysis: str | None = None) -> list[str]:
    """The files of the code that can bear on an answer of this analysis, or of any. A new file counts."""
    others = tuple(f"analyses/{name}/" for name in ANALYSES if analysis not in (None, name))
    return [name for name in _modules() if not (_NOT_DECIDING.fullmatch(name) or name.startswith(others))]


def _modules() -> list[str]:
    return sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.py"))


def _fingerprint(modules: list[str]) -> str:
    """A hash of the version and of this source, since a checkout changes without a new version."""
    digest = hashlib.sha256(f"{__version__} {version('highspy')}".encode())
    for name in modules:
        digest.update((_PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def package_fingerprint() -> str:
    """A hash of the whole package."""
    return _fingerprint(_modules())


@cache
def _deciding_fingerprint(analysis: str | None) -> str:
    return _fingerprint(deciding_modules(analysis))


def key_of(*inputs: str | bytes, analysis: str | None = None) -> str:
    """The key of an answer to these inputs. If its `analysis` is named, no other's code bears on the key."""
    parts = (_deciding_fingerprint(analysis), *inputs)
    digests = (hashlib.sha256(part.encode() if isinstance(part, str) else part).digest() for part in parts)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:32]


def key_of_whole(task: object) -> str:
    """The key of a task with no hash of its own, from all that a worker would be sent."""
    buffer = io.BytesIO()
    _ByValue(buffer).dump(task)
    return key_of(buffer.getvalue())


class _ByValue(pickle.Pickler):
    """A pickler that gives equal bytes for equal values, in any process and however they lie in memory."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.fast = True  # an object that is met twice is written twice

    def persistent_id(self, value: Any) -> object:
        if isinstance(value, set | frozenset):
            return sorted(map(repr, value))
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return value.dtype.str, value.shape, value.tobytes()
        if isinstance(value, pl.DataFrame):
            return repr(value.schema), value.write_csv(quote_style="non_numeric")
        return None


class RunCache:
    """A folder of finished answers, each a zip file that is named by its key."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        with suppress(OSError):
            for partial in folder.glob(f"{'[0-9a-f]' * 32}.partial"):
                if time.time() - partial.stat().st_mtime > _ABANDONED_SECONDS:
                    partial.unlink()

    def __contains__(self, key: str) -> bool:
        return self.get(key) is not None

    def get(self, key: str) -> Answer | None:
        """The answer, or None if it is absent or damaged: either way it is solved again."""
        try:
            with zipfile.ZipFile(self._folder / f"{key}.zip") as archive:
                return {name: archive.read(name) for name in archive.namelist()}
        except (OSError, zipfile.BadZipFile):
            return None

    def put(self, key: str, answer: Answer) -> None:
        """Keep an answer. It appears whole or not at all."""
        with writing_to(self._folder):
            self._write(key, answer)

    def _write(self, key: str, answer: Answer) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        partial = self._folder / f"{uuid.uuid4().hex}.partial"
        try:
            with zipfile.ZipFile(partial, "w") as archive:
                for name, content in answer.items():
                    archive.writestr(name, content)
            partial.replace(self._folder / f"{key}.zip")
        except PermissionError:
            # On Windows, another job that shares the cache may be reading the same answer.
            if key not in self:
                raise
        finally:
            partial.unlink(missing_ok=True)


def pack(arrays: Mapping[str, Any]) -> bytes:
    """Named arrays as compressed bytes. Each is laid out column by column, as the large ones already are."""
    columns = {}
    for name, array in arrays.items():
        columns[name] = pl.Series(np.ravel(array, order="F")).implode()
        columns[f"{name} shape"] = pl.Series(np.shape(array), dtype=pl.Int64).implode()
    buffer = io.BytesIO()
    pl.DataFrame(columns).write_ipc(buffer, compression="lz4")
    return buffer.getvalue()


def unpack(content: bytes) -> dict[str, Any]:
    """The arrays that `pack` was given."""
    frame = pl.read_ipc(io.BytesIO(content))
    return {
        name: frame[name][0].to_numpy().reshape(frame[f"{name} shape"][0].to_list(), order="F")
        for name in frame.columns[::2]
    }
