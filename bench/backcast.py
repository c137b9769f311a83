"""Run the model over a real period, and compare it with what Great Britain paid.

    python bench/backcast.py 2020-01-01 2020-12-31 --data DATA --out backcast_2020

The results of the run go straight into the folder, beside study/, outturn/ and comparison/.
"""

import argparse
import sys
from datetime import date
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))  # so that it runs as a script from anywhere

import polars as pl

from bench.history.build import build_study
from bench.history.metered import read_metered
from bench.history.outturn import write_outturn
from bench.history.period import FIRST_DAY, LAST_DAY, Period
from boundary_model import InputError, Results, backcast, run
from boundary_model.cli.terminal import say, show, show_results
from boundary_model.faults import refusal
from boundary_model.report.blocks import Table
from boundary_model.results import ResultWriter
from boundary_model.results.replace import check_replaceable

_COMMAND = "bench/backcast.py"


def run_period(start: date, end: date, data: Path, out: Path) -> tuple[Results, Results, pl.DataFrame]:
    """The run, its comparison with outturn, and each fallback used. Days are British and inclusive."""
    if not FIRST_DAY <= start <= end <= LAST_DAY:
        raise refusal(f"{start} to {end}", f"the dates must be in order, from {FIRST_DAY} to {LAST_DAY}")
    data = data / "gb" if (data / "gb").is_dir() else data
    if not (data / "generation").is_dir():
        raise refusal(data, "this is not the GB data: it holds neither generation/ nor gb/")
    check_replaceable(out, "run")
    period = Period(start, end)
    details = {"start": str(start), "end": str(end)}
    with ResultWriter(out / "study", _COMMAND) as study, ResultWriter(out / "outturn", _COMMAND) as outturn:
        metered = read_metered(data, period)
        build_study(data, period, metered, study.folder)
        write_outturn(data, period, metered, outturn.folder)
        rows = [(series, fallback, hours) for (series, fallback), hours in period.fallbacks.items()]
        fallbacks = pl.DataFrame(rows, schema=("series", "fallback", "hours"), orient="row")
        study.add_table("fallbacks", fallbacks)
        study.publish(details)
        outturn.publish(details)
    results = run(out / "study", out=out, workers=1)
    return results, backcast(results, out / "outturn", out=out / "comparison"), fallbacks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("start", type=date.fromisoformat, help="the first day, such as 2023-04-01")
    parser.add_argument("end", type=date.fromisoformat, help="the last day")
    parser.add_argument("--data", type=Path, required=True, help="the published GB data, or its parent")
    parser.add_argument("--out", type=Path, required=True, help="where to write the results")
    try:
        results, comparison, fallbacks = run_period(**vars(parser.parse_args()))
    except InputError as error:
        parser.exit(2, f"{error}\n")
    show_results(results)
    rows = [(series, fallback, f"{hours:,}") for series, fallback, hours in fallbacks.rows()]
    show(Table(("Gap in", "Filled with", "Hours"), rows, text_columns=2))
    show_results(comparison)
    if "constraint_cost" not in comparison.summary["quantity"]:
        say("The data has no outturn constraint cost or volume for these dates.")


if __name__ == "__main__":
    main()
