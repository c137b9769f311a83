"""A lock on a file, which the operating system releases however its process ends."""

import sys
from typing import BinaryIO


def try_lock(file: BinaryIO) -> bool:
    """Lock the file until it is closed. False if another holds it, or if the disk has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
