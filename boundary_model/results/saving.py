"""Save files on a disk that may be full, over files that may be open in another program."""

import errno
import os
import re
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from boundary_model.faults import Fault, InputError

# On Windows, a virus scanner or the search index holds a new file for a moment.
_PAUSES_SECONDS = (0.05, 0.15, 0.4)
_DISK_FAILURES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.EPERM, errno.EIO)
_POLARS_ERRNO = re.compile(r"\(os error (\d+)\)")


class WriteError(OSError):
    """A folder cannot be written. `filename` is the folder, and `strerror` says why."""

    def __str__(self) -> str:
        return f"{self.filename}: {self.strerror}"


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turns a failure of the disk, in whichever library's error it comes, into a `WriteError`."""
    try:
        yield
    except WriteError:
        raise
    except Exception as error:
        number = _error_number(error)
        if number is None or not (isinstance(error, OSError) or number in _DISK_FAILURES):
            raise
        raise WriteError(number, f"cannot be written: {os.strerror(number)}", str(folder)) from None


def _error_number(error: BaseException | None) -> int | None:
    """The operating system's number for the failure behind an error. polars gives it only in its text."""
    while error is not None:
        if isinstance(error, OSError) and error.errno:
            return error.errno
        if found := _POLARS_ERRNO.search(str(error)):
            return int(found[1])
        error = error.__context__
    return None


def patiently(move: Callable[[Path], object], target: Path) -> None:
    """Call `move(target)`, and again after a pause if a file is in use."""
    for pause in _PAUSES_SECONDS:
        with suppress(PermissionError):
            move(target)
            return
        time.sleep(pause)
    move(target)


def free_name(path: Path) -> Path:
    """`path`, or else the first of `path-2`, `path-3` and so on that does not exist."""
    numbered = (path.with_name(f"{path.name}-{number}") for number in count(2))
    return next(name for name in chain([path], numbered) if not name.exists())


def cannot_replace(path: Path, error: OSError) -> Fault:
    """The fault for a file that would not give way to a new one."""
    return Fault(str(path), f"cannot be replaced ({error.strerror}); if it is open, close it")


def save_files(writers: Mapping[Path, Callable[[Path], object]]) -> None:
    """Write each file with its function. None is replaced until all have been written.

    A new file whose place is locked goes into a subfolder, where no study reads it. An `InputError` then says
    where, once the others are saved.
    """
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}{path.suffix}") for path in writers}
    faults = []
    try:
        for path, write in writers.items():
            with writing_to(path.parent):
                path.parent.mkdir(parents=True, exist_ok=True)
                write(drafts[path])
        for path, draft in drafts.items():
            try:
                patiently(draft.replace, path)
            except OSError as error:
                kept = Fault(str(path), f"is unchanged. The new file is {_set_aside(draft, path)}")
                faults += [cannot_replace(path, error), kept]
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    if faults:
        raise InputError(faults)


def _set_aside(draft: Path, path: Path) -> Path:
    with writing_to(path.parent):
        folder = free_name(path.parent / "new")
        folder.mkdir()
        return draft.rename(folder / path.name)
