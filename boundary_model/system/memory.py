"""Keeping down the memory that a run holds. Nothing here changes a figure."""

import ctypes
import mmap
import sys

import numpy as np

from boundary_model.system.arrays import Floats

# An array of fewer numbers than this gets small pages from numpy, and leaves little behind.
_LARGE = 2**19


def mostly_zeros(rows: int, columns: int) -> Floats:
    """An array of zeros in which only the rows that are written take memory.

    On Linux numpy asks for pages of 2 MB, and one row that is written would take a whole one.
    """
    if sys.platform != "linux" or rows * columns < _LARGE:
        return np.zeros((rows, columns))
    return np.frombuffer(mmap.mmap(-1, rows * columns * 8, flags=mmap.MAP_PRIVATE)).reshape(rows, columns)


def return_freed_memory(largest: Floats | None = None) -> None:
    """Hand back what freed arrays took, which glibc would keep. Not if the run's `largest` is small."""
    if largest is not None and largest.size < _LARGE:
        return
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
