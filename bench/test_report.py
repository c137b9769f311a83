"""What the page and the workbook cost: pytest bench/test_report.py"""

from itertools import cycle, product
from pathlib import Path
from statistics import median

import polars as pl

import boundary_model
from bench.processes import measure
from boundary_model.results import ResultWriter
from boundary_model.results.writer import parquet_bytes

ROOT = Path(__file__).parent.parent
SCENARIO = "holistic_transition"

# A fresh process, which has imported what a run needs but nothing of the report.
DRAW = """
import sys, tempfile, time
from pathlib import Path
import boundary_model.results.outcome, boundary_model.study.reader
from boundary_model.results import Results
results, start = Results(sys.argv[1]), time.perf_counter()
from boundary_model import draw_report
from boundary_model.report.workbook import write_workbook
draw_report(results)
with tempfile.TemporaryDirectory() as folder:
    write_workbook(results, Path(folder) / "results.xlsx")
print(time.perf_counter() - start)
"""


def test_one_year(benchmark, finding, tmp_path):
    results = boundary_model.run(ROOT, scenarios=SCENARIO, years=2030, out=tmp_path / "out")
    seconds = []
    benchmark.pedantic(lambda: seconds.append(float(measure(["-c", DRAW, results.folder]).output)), rounds=5)
    megabytes = (results.folder / "report.html").stat().st_size / 1e6
    finding(f"One year: page and workbook add {median(seconds):.2f} s; the page is {megabytes:.1f} MB")
    assert median(seconds) < 1


def relabelled(source, out):
    """Repeat the runs as 4 scenarios × 20 years. The page packs each alone, so repeats save nothing."""
    names = [f"scenario_{number}" for number in range(4)]
    labels = list(zip(product(names, range(2025, 2045)), cycle(source.summary["scenario", "year"].rows())))

    def copies(read):
        for (name, year), (scenario, solved) in labels:
            rows = read().filter(scenario=scenario, year=solved)
            yield rows.with_columns(scenario=pl.lit(name), year=pl.lit(year, pl.Int64)).collect()

    with ResultWriter(out, "run") as writer:
        for table in source.tables:
            writer.add_table(table, pl.concat(copies(source.table(table).lazy)))
        for table in set(source.manifest["hourly"]) - {"units"}:
            for part in copies(source.scan_hourly(table).lazy):
                writer.add_hourly(table, parquet_bytes(part))
        each = {
            key: dict.fromkeys(names, source.manifest[key][SCENARIO]) for key in ("scenarios", "settings")
        }
        return writer.publish(source.manifest | each)


def test_four_scenarios_by_twenty_years(benchmark, finding, tmp_path):
    years = [2025, 2030, 2035, 2044]
    source = boundary_model.run(ROOT, scenarios=SCENARIO, years=years, settings={"hourly_units": False})
    folder = relabelled(source, tmp_path / "out").folder
    drawn = benchmark.pedantic(lambda: measure(["-m", "boundary_model", "report", folder]), rounds=1)
    megabytes = (folder / "report.html").stat().st_size / 1e6
    finding(f"80 runs: the page is {megabytes:.1f} MB, drawn in {drawn.seconds:.0f} s")
    assert megabytes < 15
