"""Great Britain's electricity constraint cost, by transmission boundary.

The names in `__all__` are the public interface, and keep working in every later release. The modules
below this package are not. Each name is imported when first used, so that `--help` is instant. Editors and
type checkers read `__init__.pyi`, which is generated from the same list.
"""

from importlib import import_module
from typing import Any

from boundary_model.registry import REGISTRY

# Each public name, with the module that defines it.
_HOMES = {
    "Extension": "boundary_model.system.plant_model",
    "Fault": "boundary_model.faults",
    "InputError": "boundary_model.faults",
    "Results": "boundary_model.results",
    "Study": "boundary_model.study.study",
    "__version__": "boundary_model.version",
    "open_results": "boundary_model.results",
    **{name: home for entry in REGISTRY for name, home in entry.public_names().items()},
}

__all__ = sorted([*_HOMES, "charts"])


def __getattr__(name: str) -> Any:
    if name == "charts":
        return import_module(f"{__name__}.charts")
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
