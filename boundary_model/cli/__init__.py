"""The `boundary-model` command. Each subcommand imports its work only when it runs."""

import gc
import logging
import os
import signal
import sys
import traceback
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import Annotated

import typer

from boundary_model.analyses.backcast import command as backcast
from boundary_model.analyses.compare import command as compare
from boundary_model.analyses.couple import command as couple
from boundary_model.analyses.derate import command as derate
from boundary_model.analyses.domain import command as domain
from boundary_model.analyses.interconnect import command as interconnect
from boundary_model.analyses.nodal import command as nodal
from boundary_model.analyses.reinforce import command as reinforce
from boundary_model.analyses.review import command as review
from boundary_model.analyses.run import command as run
from boundary_model.analyses.site import command as site
from boundary_model.faults import ClusterError, InputError, SolverError
from boundary_model.tools.check import command as study
from boundary_model.tools.download import command as download
from boundary_model.tools.import_file import command as import_file
from boundary_model.tools.profiles import command as profiles
from boundary_model.tools.report import command as report
from boundary_model.version import __version__
from boundary_model.wording import on_command_line

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("run")(run.run)
app.command("reinforce")(reinforce.reinforce)
app.command("site")(site.site)
app.command("interconnect")(interconnect.interconnect)
app.command("couple")(couple.couple)
app.command("domain")(domain.domain)
app.command("download")(download.download)
app.command("nodal")(nodal.nodal)
app.command("derate")(derate.derate)
app.command("review")(review.review)
app.command("init")(study.init)
app.command("check")(study.check)
app.command("import")(import_file.import_file)
app.command("backcast")(backcast.backcast)
app.command("compare")(compare.compare)
app.command("report")(report.report)
app.add_typer(profiles.app, name="profiles")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"boundary-model {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Great Britain's electricity constraint cost, by transmission boundary."""
    context.with_resource(on_command_line())


def _clean_up_on_signals() -> None:
    """A request to end, or the closing of the terminal, unwinds the job as Ctrl-C does."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:  # nohup ignores SIGHUP
            signal.signal(number, lambda received, frame: sys.exit(128 + received))


def _with_place(error: OSError) -> str:
    """One line for a failure of the machine, with the file or folder where that is known."""
    if error.filename:
        return f"{error.filename}: {error.strerror}"
    # numba saves what it compiles, and names no file if it cannot. A worker's traceback arrives as text.
    if str(Path("numba", "core", "caching.py")) in "".join(traceback.format_exception(error)):
        folder = os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).parent.parent
        return f"{folder}: cannot be written: {error.strerror}. NUMBA_CACHE_DIR moves compiled code elsewhere"
    return str(error)


def main() -> None:
    """Bad input exits with 2, and a failure of the machine with 1. Neither shows a traceback."""
    gc.set_threshold(200_000)  # Pyomo and numba make many objects that last, and searching them is time lost
    # A worker that is stopped leaves Pyomo's lock behind. Python's tracker frees it, and need not say so.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an old Windows console cannot show every name
    _clean_up_on_signals()
    # Dask logs a traceback for each broken connection. The runner's one message says what happened.
    for name in ("distributed.client", "distributed.batched", "distributed.core"):
        logging.getLogger(name).disabled = True
    try:
        app(prog_name="boundary-model")
    except InputError as error:
        if len(error.faults) > 1:
            print(f"{len(error.faults)} faults:", file=sys.stderr)
        print(error, file=sys.stderr)
        sys.exit(2)
    except SolverError as error:
        sys.exit(f"The solver failed: {error}. Another may succeed: try --set solver=highs or pyomo:NAME.")
    except ClusterError as error:
        sys.exit(str(error))
    except (BrokenExecutor, MemoryError):
        sys.exit("A process ran out of memory or was killed. Try fewer --workers.")
    except OSError as error:
        print(_with_place(error), file=sys.stderr)
        sys.exit(1)
    finally:
        gc.freeze()  # or Python would search every object once more on its way out
