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
    from boundary_model.analyses.backcast.job import backcast
    from boundary_model.analyses.common.publish import draw_report
    from boundary_model.analyses.compare.job import compare
    from boundary_model.analyses.couple.job import couple
    from boundary_model.analyses.derate.job import derate
    from boundary_model.analyses.domain.job import domain
    from boundary_model.analyses.interconnect.job import interconnect
    from boundary_model.analyses.nodal.job import nodal
    from boundary_model.analyses.reinforce.job import reinforce
    from boundary_model.analyses.review.job import review
    from boundary_model.analyses.run.job import run
    from boundary_model.analyses.site.job import site
    from boundary_model.results import Results, open_results
    from boundary_model.system.parts import Extension
    from boundary_model.tools.check.job import check
    from boundary_model.tools.import_file.job import import_file
    from boundary_model.tools.init.job import init
    from boundary_model.tools.profiles.job import synthetic_profiles, weather_profiles
    from boundary_model.tools.window_model.job import window_model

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
    "backcast": "analyses.backcast.job",
    "check": "tools.check.job",
    "compare": "analyses.compare.job",
    "domain": "analyses.domain.job",
    "derate": "analyses.derate.job",
    "couple": "analyses.couple.job",
    "draw_report": "analyses.common.publish",
    "import_file": "tools.import_file.job",
    "init": "tools.init.job",
    "interconnect": "analyses.interconnect.job",
    "nodal": "analyses.nodal.job",
    "open_results": "results",
    "reinforce": "analyses.reinforce.job",
    "review": "analyses.review.job",
    "run": "analyses.run.job",
    "site": "analyses.site.job",
    "synthetic_profiles": "tools.profiles.job",
    "weather_profiles": "tools.profiles.job",
    "window_model": "tools.window_model.job",
}


def __getattr__(name: str) -> Any:
    if name == "charts":
        return import_module(f"{__name__}.charts")
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
