import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from bench.backcast import run_period
from bench.history.anchor import BoundaryHeadroom, anchored_mw
from bench.history.limits import filled_limit
from bench.history.period import Period, local_hours

from boundary_model import InputError, open_results

ROOT = Path(__file__).parents[2]


def test_days_are_british():
    assert len(local_hours(date(2023, 3, 26), date(2023, 3, 26))) == 23
    assert len(local_hours(date(2023, 10, 29), date(2023, 10, 29))) == 25
    assert len(local_hours(date(2020, 1, 1), date(2020, 12, 31))) == 8784


def test_only_gaps_inside_the_period_are_reported():
    period = Period(date(2020, 1, 2), date(2020, 1, 3))
    values = pl.Series("demand", np.arange(len(period.time)) % 24, pl.Float64)
    holed = values.clone().scatter([5, 30, 31, *range(50, 60)], None)
    assert period.complete(holed) == pytest.approx(values.to_numpy())
    assert period.fallbacks == {
        ("demand", "a straight line across the gap"): 2,
        ("demand", "the same hour of the day before"): 10,
    }


def test_limits_fall_back_by_the_length_of_the_gap():
    period = Period(date(2020, 1, 1), date(2025, 12, 31))
    year, month, day = (getattr(period.days.dt, part)().to_numpy() for part in ("year", "month", "day"))
    true_mw = 1000.0 * month
    missing = (year == 2020) | (year == 2022) & (month == 3) | (year == 2023) & (month == 5) & (day == 9)
    published = pl.Series("B6 limit", np.where(missing, np.nan, true_mw), nan_to_null=True)
    limit_mw = filled_limit(published, np.full(len(year), 77.0), period)
    assert limit_mw == pytest.approx(np.where(year == 2020, 77, true_mw))
    assert list(period.fallbacks.values()) == [24, 31 * 24 - 1, 8784]


def anchor(weather_mw, metered_mw, room_mw):
    """A northern and a southern farm, each of 100 MW."""
    weather_mw = np.array(weather_mw, dtype=float)
    network = BoundaryHeadroom(np.array([[1.0, 0.0]]), np.full((1, len(metered_mw)), room_mw))
    return anchored_mw(weather_mw, np.full_like(weather_mw, 100), np.array(metered_mw), network)


def test_with_room_to_spare_available_wind_is_metered_wind():
    # Twice the odds of 1/2 and 1/5 gives loads of 2/3 and 1/3.
    assert anchor([[50], [20]], [100], 1000)[:, 0] == pytest.approx([200 / 3, 100 / 3], abs=0.05)


def test_curtailed_wind_is_added_back():
    # The meters see 30 MW from the north, so the south made 75, where the weather said 50.
    assert anchor([[50], [50]], [105], 30)[:, 0] == pytest.approx([75, 75], abs=0.05)


def test_one_hours_meters_do_not_move_wind_that_they_cannot_see():
    north, south = anchor([[50] * 2000] * 2, [80] * 1000 + [60] + [80] * 999, 30)[:, 1000]
    assert (north, south) == pytest.approx((50, 30), abs=0.1)


@pytest.mark.parametrize(
    ("start", "end"), [(date(2019, 12, 31), date(2020, 1, 5)), (date(2021, 2, 1), date(2021, 1, 1))]
)
def test_dates_must_be_in_order_and_in_range(tmp_path, start, end):
    with pytest.raises(InputError, match="2020-01-01 to 2025-12-31"):
        run_period(start, end, tmp_path, tmp_path / "out")


def test_new_year_runs_with_no_outturn_cost_in_the_data(gb_data, tmp_path):
    """So cost and volume cannot be among the model's inputs."""
    for file in gb_data.glob("*/*"):
        if not file.name.startswith(("constraint_breakdown", "thermal_constraint")):
            link = tmp_path / "gb" / file.relative_to(gb_data)
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(file)
    script = [sys.executable, ROOT / "bench/backcast.py", "2020-12-26", "2021-01-04"]
    done = subprocess.run(
        [*script, "--data", tmp_path, "--out", "out"], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert "no outturn constraint cost" in done.stdout
    summary = open_results(tmp_path / "out").summary.row(0, named=True)
    assert (summary["hours"], summary["shed_mwh"], summary["spill_mwh"]) == (240, 0, 0)
    assert summary["constraint_cost"] > 0
    mix = dict(open_results(tmp_path / "out/comparison").generation.select("fuel", "error").rows())
    assert abs(mix["gas"]) < 0.1
    assert abs(mix["wind"]) < 0.05
    fallbacks = pl.read_csv(tmp_path / "out/study/fallbacks.csv")
    assert fallbacks.filter(series="wind speeds")["hours"].item() == 6 * 24
