"""Great Britain's electricity constraint cost, by transmission boundary.

The names in `__all__` are the public interface, and keep working in every later release. The modules
below this package are not. Each name is imported when first used, so that `--help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from boundary_model.faults import Fault, InputError
from boundary_model.version import __version__

if TYPE_CHECKING:
    from boundary_model import charts
    from boundary_model.jobs.additions import interconnect, site
    from boundary_model.jobs.backcast import backcast
    from boundary_model.jobs.check import check
    from boundary_model.jobs.compare import compare
    from boundary_model.jobs.couple import couple
    from boundary_model.jobs.derate import derate
    from boundary_model.jobs.domain import domain
    from boundary_model.jobs.import_file import import_file
    from boundary_model.jobs.init import init
    from boundary_model.jobs.nodal import nodal
    from boundary_model.jobs.profiles import synthetic_profiles, weather_profiles
    from boundary_model.jobs.reinforce import reinforce
    from boundary_model.jobs.report import draw_report
    from boundary_model.jobs.review import review
    from boundary_model.jobs.run import run
    from boundary_model.jobs.window_model import window_model
    from boundary_model.results import Results, open_results
    from boundary_model.system.parts import Extension

__all__ = [
    "Extension",
    "Fault",
    "InputError",
    "Results",
    "__version__",
    "backcast",
    "charts",
    "check",
    "compare",
    "couple",
    "derate",
    "domain",
    "draw_report",
    "import_file",
    "init",
    "interconnect",
    "nodal",
    "open_results",
    "reinforce",
    "review",
    "run",
    "site",
    "synthetic_profiles",
    "weather_profiles",
    "window_model",
]

_HOMES = {
    "Extension": "system.parts",
    "Results": "results",
    "backcast": "jobs.backcast",
    "check": "jobs.check",
    "compare": "jobs.compare",
    "domain": "jobs.domain",
    "derate": "jobs.derate",
    "couple": "jobs.couple",
    "draw_report": "jobs.report",
    "import_file": "jobs.import_file",
    "init": "jobs.init",
    "interconnect": "jobs.additions",
    "nodal": "jobs.nodal",
    "open_results": "results",
    "reinforce": "jobs.reinforce",
    "review": "jobs.review",
    "run": "jobs.run",
    "site": "jobs.additions",
    "synthetic_profiles": "jobs.profiles",
    "weather_profiles": "jobs.profiles",
    "window_model": "jobs.window_model",
}


def __getattr__(name: str) -> Any:
    if name == "charts":
        return import_module(f"{__name__}.charts")
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
