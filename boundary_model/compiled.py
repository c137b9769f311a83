"""The decorators for numba kernels."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numba

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R], **options: Any) -> Callable[P, R]:
    """Compile on first use, and keep the machine code on disk if there is anywhere to keep it."""
    try:
        return numba.njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # numba found no folder that it may write to
        return numba.njit(nogil=True, **options)(function)


def bare_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that makes no arrays. It counts no references, which would cost more than its arithmetic."""
    return kernel(function, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)


def bare_helper(function: Callable[P, R]) -> Callable[P, R]:
    """A bare kernel that only other kernels call. It compiles sooner for having no way in from Python."""
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    return numba.njit(forceinline=True, **options)(function)


def summing_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A bare kernel that only other kernels call. It may add up a sum in whichever order is quickest."""
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    return numba.njit(fastmath={"reassoc", "contract", "nsz"}, **options)(function)
