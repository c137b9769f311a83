"""The decorators that compile the package's numba kernels."""

import inspect
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numba

P = ParamSpec("P")
R = TypeVar("R")


def _if_accepted(**options: Any) -> dict[str, Any]:
    """These options if this numba takes them, or else none.

    This is the one guard on numba's private parts. numba itself would refuse an option only when a kernel is
    first called. Without the options every kernel gives the same answer, more slowly.
    """
    try:
        from numba.core.compiler import Flags
        from numba.core.cpu import CPUTargetOptions

        CPUTargetOptions.parse_as_flags(Flags(), options)
    except Exception:  # whatever has changed in numba, its public options still work
        return {}
    return options


# No reference counts, which would cost more than the arithmetic, and no entry point that nothing calls.
_BARE = _if_accepted(_nrt=False, no_cfunc_wrapper=True) | {"error_model": "numpy"}
_INNER = _if_accepted(no_cpython_wrapper=True) | _BARE


def kernel(function: Callable[P, R], **options: Any) -> Callable[P, R]:
    """A function that is compiled on first use. Its machine code is kept on disk, if it can be."""
    # numba names its files after the function, and fails on an old one that mentions a class since renamed.
    # Nor does it notice a change in the options here.
    source = Path(inspect.getfile(function)).read_bytes() + Path(__file__).read_bytes()
    function.__qualname__ += f"_{zlib.crc32(source):08x}"
    try:
        return numba.njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # numba found no folder that it may write to
        return numba.njit(nogil=True, **options)(function)


def bare_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that makes no arrays, and so need count no references."""
    return kernel(function, **_BARE)


def bare_helper(function: Callable[P, R]) -> Callable[P, R]:
    """A bare kernel that only other kernels call. It compiles sooner for having no way in from Python."""
    return numba.njit(forceinline=True, **_INNER)(function)


def inner_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A helper that is too long to inline.

    No kernel uses `fastmath`. With it, code that has just been compiled rounds differently from cached code.
    """
    return numba.njit(**_INNER)(function)
