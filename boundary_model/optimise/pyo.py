"""Pyomo's names, such as `pyo.Var`. Pyomo is imported only when one of them is first used."""

import sys
from contextlib import suppress
from functools import cache
from types import ModuleType
from typing import Any, TypeAlias

# A `ConcreteModel`, for annotations.
Model: TypeAlias = Any


def __getattr__(name: str) -> Any:
    if name.startswith("_"):  # Python's own tools ask every module for such names
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    found = getattr(load(), name)
    setattr(sys.modules[__name__], name, found)
    return found


@cache
def load() -> ModuleType:
    """Import Pyomo."""
    # With scipy, Pyomo loads scipy.stats and much else, which takes longer than a year's market. Nothing here
    # uses those, and scipy loads each by itself when it is asked for. Pyomo has no public switch for that, so
    # this is the one use of its private parts. The switch exists only if Pyomo finds scipy not yet imported.
    scipy = sys.modules.pop("scipy", None)
    try:
        from pyomo.common import dependencies
    finally:
        if scipy is not None:
            sys.modules["scipy"] = scipy
    with suppress(AttributeError, TypeError):
        if dependencies.scipy_available._callback:
            dependencies.scipy_available._callback = None
    import pyomo.core

    return pyomo.core
