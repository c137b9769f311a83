"""The hidden folder in which a job gathers its results, and the clearing of those that killed jobs leave."""

import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from boundary_model.results.locks import try_lock
from boundary_model.results.manifest import MANIFEST
from boundary_model.results.replace import NEW, OLD, undo_swap

_PREFIX = ".boundary-model-"
# A job holds this file locked while it lives. It holds the path of `out`, from the staging folder's parent.
_LOCK = "lock"
# A job locks its folder at once, and then puts NEW in it. Until then, only its age tells that it is dead.
_STARTING_SECONDS = 60


class StagingFolder:
    """A hidden folder inside `out`, or else in its nearest parent, so that results arrive by renaming.

    It is an ordinary folder. One from `mkdtemp` is private, and on Windows its files would stay so.
    """

    def __init__(self, out: Path) -> None:
        self._out = out.resolve()
        home = next(folder for folder in (self._out, *self._out.parents) if folder.exists())
        self.path = home / f"{_PREFIX}{uuid.uuid4().hex[:8]}"
        self.path.mkdir()
        try:
            (self.path / _LOCK).write_bytes(os.fsencode(self._out.relative_to(home)))
            self._lock = (self.path / _LOCK).open("r+b")
            try_lock(self._lock)
            (self.path / NEW).mkdir()
        except BaseException:
            shutil.rmtree(self.path, ignore_errors=True)
            raise

    def remove(self) -> None:
        """Delete the folder, unless it holds earlier results that only the next job can put back."""
        with suppress(OSError):
            with self._lock:
                undo_swap(self.path, self._out)
            _delete(self.path)


def clear_abandoned(out: Path) -> list[str]:
    """Remove the staging folders of dead jobs in and above `out`, and undo any swap that was cut short.

    Returns a note for each folder that has to be left.
    """
    out = out.resolve()
    notes = []
    for staging in _staging_folders(out):
        try:
            cleared = _clear(staging, out)
        except OSError:
            cleared = not staging.exists()
        if not cleared and staging.parent in (out, out.parent):
            where = "in" if staging.parent == out else "beside"
            notes.append(
                f"{staging.name}, {where} the results, is another job's; delete it if that has ended"
            )
    return notes


def _staging_folders(out: Path) -> Iterator[Path]:
    for home in (out, *out.parents):
        with suppress(OSError):
            for path in sorted(home.glob(f"{_PREFIX}*")):
                if path.is_dir() and not path.is_symlink() and (home == out or _is_mine(path)):
                    yield path


def _is_mine(path: Path) -> bool:
    return sys.platform == "win32" or path.stat().st_uid == os.getuid()


def _clear(staging: Path, out: Path) -> bool:
    """Remove a dead job's staging folder. False if it may be one, but is not safe to remove."""
    has_begun = (staging / NEW).exists() or (staging / OLD).exists()
    if not has_begun and time.time() - staging.stat().st_mtime < _STARTING_SECONDS:
        return True
    if (staging / _LOCK).exists():
        with (staging / _LOCK).open("r+b") as lock:
            if not try_lock(lock):
                return staging.parent != out  # jobs often run side by side, each into its own folder
            if staging.parent / os.fsdecode(lock.read()) == out:
                undo_swap(staging, out)
            elif (staging / OLD).exists():
                return False  # the next job into that other folder needs it
    elif staging.parent == out:
        undo_swap(staging, out)
    elif has_begun:
        return False
    _delete(staging)
    return not staging.exists()


def _delete(staging: Path) -> None:
    # Without the manifests, what is left by a kill at this point cannot be taken for half a swap.
    for side in (NEW, OLD):
        (staging / side / MANIFEST).unlink(missing_ok=True)
    for side in (NEW, OLD):
        shutil.rmtree(staging / side, ignore_errors=True)
    shutil.rmtree(staging, ignore_errors=True)
