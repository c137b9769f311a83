"""How the main job grows, and what coarser time buys: pytest bench/test_scaling.py"""

import statistics
import timeit
from pathlib import Path

import polars as pl
import pytest

import boundary_model
from bench.processes import Measured, measure
from boundary_model.market import clear_market
from boundary_model.results.cases import headline_rows
from boundary_model.results.outcome import solve_run
from tests.support.studies import EXAMPLES, system_of

ROOT = Path(__file__).parent.parent
TIMES = 10


def run(study: Path, out: Path, *flags: object, years: str = "2030", cores: int = 1) -> Measured:
    choice = ["--scenario", "holistic_transition", "--year", years, "--workers", cores]
    return measure(["-m", "boundary_model", "run", study, "--out", out, *choice, *flags], cores)


def cost(out: Path) -> float:
    return headline_rows(boundary_model.open_results(out).summary)["constraint_cost"].item()


@pytest.fixture(scope="module")
def one_year(tmp_path_factory):
    out = tmp_path_factory.mktemp("one") / "out"
    return sorted((run(ROOT, out) for _ in range(3)), key=lambda found: found.seconds)[1], cost(out)


def edit(study: Path, pattern: str, change) -> None:
    for path in study.glob(pattern):
        change(pl.read_csv(path, infer_schema=False)).write_csv(path)


def copies(table: pl.DataFrame, name: str, *sizes: str) -> pl.DataFrame:
    """Each row ten times over, with a tenth of its size."""
    return table.join(pl.DataFrame({"copy": range(TIMES)}), how="cross").with_columns(
        pl.format("{} {}", name, "copy").alias(name),
        pl.selectors.by_name(sizes, require_all=False).cast(float) / TIMES,
    )


def more_plants(study: Path) -> None:
    """No two copies cost the same, so that none is pooled away."""
    vom = dict(
        pl.read_csv(study / "inputs/technologies.csv").select("technology", pl.col("vom").fill_null(0)).rows()
    )

    def split(table: pl.DataFrame) -> pl.DataFrame:
        given = pl.col("vom").cast(float) if "vom" in table.columns else pl.lit(None, float)
        own = given.fill_null(pl.col("technology").replace_strict(vom, return_dtype=float)) + 0.1 * pl.col(
            "copy"
        )
        return copies(table, "plant", "capacity_mw").with_columns(vom=own).drop("copy")

    edit(study, "tracks/plants/*.csv", split)


def more_zones(study: Path) -> None:
    """Demand is split evenly, and each asset goes to one of its zone's ten parts."""
    edit(study, "inputs/zones.csv", lambda table: copies(table, "zone").drop("copy", "latitude", "longitude"))
    edit(
        study,
        "tracks/demand/*.csv",
        lambda table: copies(table, "zone", "peak_mw", "annual_twh").drop("copy"),
    )
    parts = pl.concat_str([pl.element() + f" {copy}" for copy in range(TIMES)], separator="|")
    inside = pl.col("zones").str.split("|").list.eval(parts).list.join("|")
    edit(study, "inputs/boundaries.csv", lambda table: table.with_columns(inside))
    for kind in ("plants", "storage", "interconnectors", "hydro", "flexibility"):
        part = pl.nth(0).hash() % TIMES
        edit(
            study,
            f"tracks/{kind}/*.csv",
            lambda table, part=part: table.with_columns(zone=pl.format("{} {}", "zone", part)),
        )


@pytest.mark.parametrize("grow", [more_plants, more_zones], ids=["plants", "zones"])
def test_ten_times_the(benchmark, finding, tmp_path, one_year, grow):
    study = boundary_model.init(tmp_path / "study")
    grow(study)
    small, large = one_year[0], benchmark.pedantic(run, (study, tmp_path / "out"))
    finding(
        f"{grow.__name__}: {large.seconds:.1f} s and {large.peak_mb:.0f} MB, against "
        f"{small.seconds:.1f} s and {small.peak_mb:.0f} MB"
    )
    assert large.seconds < TIMES * small.seconds and large.peak_mb < 4 * small.peak_mb


def test_ten_years_on_one_core_and_on_two(benchmark, finding, tmp_path, one_year):
    small, years = one_year[0], "2026-2035"
    alone = benchmark.pedantic(run, (ROOT, tmp_path / "out"), {"years": years})
    together = run(ROOT, tmp_path / "out", years=years, cores=2)
    finding(
        f"ten years: {alone.seconds:.1f} s and {alone.peak_mb:.0f} MB; on two cores "
        f"{together.seconds:.1f} s, {alone.seconds / together.seconds:.2f} times as fast"
    )
    assert alone.seconds < TIMES * small.seconds and alone.peak_mb < 2 * small.peak_mb


@pytest.mark.parametrize("hours", [2, 3, 4, 6])
def test_blocks(benchmark, finding, tmp_path, one_year, hours):
    found = benchmark.pedantic(run, (ROOT, tmp_path / "out", "--set", f"block_hours={hours}"))
    finding(
        f"blocks of {hours} h: {found.seconds:.1f} s, cost "
        f"{cost(tmp_path / 'out') / one_year[1] - 1:+.2%} against hourly"
    )
    assert found.seconds < one_year[0].seconds


def test_case_collections(benchmark, finding, tmp_path):
    def with_cases(count: int) -> tuple[float, float]:
        flags = [word for number in range(1, count + 1) for word in ("--case", f"synthetic_{number}")]
        return run(ROOT, tmp_path / "out", *flags).seconds, cost(tmp_path / "out")

    found = [*map(with_cases, range(1, 5)), benchmark.pedantic(with_cases, (5,))]
    for count, (seconds, mean) in enumerate(found, start=1):
        finding(
            f"{count} case collections: {seconds:.1f} s, cost {mean / found[-1][1] - 1:+.1%} against all five"
        )
    each = boundary_model.open_results(tmp_path / "out").summary["constraint_cost"][:5] / found[-1][1] - 1
    finding(f"single case collections lie from {each.min():+.1%} to {each.max():+.1%}")
    assert found[-1][0] < 5 * found[0][0]


def test_weekly_windows_against_one_problem_for_the_whole_year(benchmark, finding):
    choice = {"scenarios": "holistic_transition", "years": 2030}
    weekly = clear_market(system_of(ROOT, **choice)).cost.sum()
    system = system_of(ROOT, **choice, settings={"look_ahead_hours": 8760})
    whole = benchmark.pedantic(clear_market, (system,)).cost.sum()
    finding(f"weekly windows cost {weekly / whole - 1:.4%} more than one problem")
    # Where stores must be held to one direction, neither is proven the best.
    assert -1e-4 <= weekly / whole - 1 < 0.002


def test_late_runs_are_as_quick_as_early_ones(benchmark, finding):
    system = system_of(EXAMPLES / "storage")

    def fifty_runs() -> float:
        return statistics.median(timeit.repeat(lambda: solve_run(system), number=1, repeat=50))

    early, _, _, late = fifty_runs(), fifty_runs(), fifty_runs(), benchmark.pedantic(fifty_runs)
    finding(f"200 small runs: {early * 1e3:.1f} ms each at first, {late * 1e3:.1f} ms at last")
    assert late < 1.25 * early
