"""A case collection's hours, dated in the model year."""

from datetime import UTC, datetime, timedelta

import polars as pl
import pytest

import boundary_model
from boundary_model import charts
from boundary_model.results.model_time import model_time
from tests.support.studies import limit, write_study


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("start", "hours", "year", "expected"),
    [
        ("2023-01-01", 8760, 2035, {0: "2035-01-01", -1: "2035-12-31T23"}),
        ("2030-01-01", 8760, 2025, {0: "2025-01-01", -1: "2025-12-31T23"}),
        ("2024-01-01", 8784, 2032, {59 * 24: "2032-02-29", -1: "2032-12-31T23"}),
        (
            "2023-01-01",
            8760,
            2032,
            {59 * 24 - 1: "2032-02-28T23", 59 * 24: "2032-03-01", -1: "2032-12-31T23"},
        ),
        ("2024-01-01", 8784, 2030, {59 * 24: "2030-03-01", 60 * 24: "2030-03-02", -1: "2031-01-01T23"}),
        ("2024-02-29T05", 2, 2030, {0: "2030-03-01T05"}),
        ("2024-06-01", 24, 2030, {0: "2030-06-01"}),
        ("2022-10-01", 8760, 2030, {0: "2030-10-01", -1: "2031-09-30T23"}),
        ("2022-12-31T22", 4, 2030, {0: "2030-12-31T22", -1: "2031-01-01T01"}),
        ("2022-12-31T23", 8760, 2030, {0: "2029-12-31T23", -1: "2030-12-31T22"}),
        ("2020-01-01", 8784 + 2 * 8760, 2030, {8784: "2031-01-02", -1: "2032-12-31T23"}),
    ],
)
def test_hours_keep_their_dates_and_never_repeat(start, hours, year, expected):
    time = pl.datetime_range(at(start), at(start) + timedelta(hours=hours - 1), "1h", eager=True)
    moved = model_time(time, year)
    assert {hour: moved[hour] for hour in expected} == {hour: at(text) for hour, text in expected.items()}
    assert moved.diff().min() == timedelta(hours=1)
    assert moved.dtype == time.dtype


def test_charts_show_the_model_year_and_leave_its_leap_day_blank(tmp_path):
    # B6 binds on the last day of February and the first of March, and on no other.
    outage = [1] * 24 * 13 + [0.5] * 48 + [1] * 24 * 5
    limits = [limit(1000, outage_profile="out")]
    study = write_study(tmp_path, {"out": outage}, years=[2032], start="2023-02-15", limits=limits)
    results = boundary_model.run(study)
    (heat,) = charts.shadow_prices(results, "B6").data
    assert heat.x0 == "2032-02-15"
    assert [day[0] for day in heat.z[12:17]] == [0, 130, None, 130, 0]
    assert charts.dearest_week(results).data[0].x[-1] == "2032-03-01 23:30"


def test_results_keep_the_collections_time_beside_the_model_years(tmp_path):
    study = write_study(tmp_path, {"flat": [1] * 3}, {"block_hours": 2}, years=[2030, 2035])
    hourly = boundary_model.run(study, workers=1).hourly("system", year=2035)
    expected = [(at(f"2023-01-01T0{hour}"), at(f"2035-01-01T0{hour}")) for hour in range(3)]
    assert hourly.select("time", "model_time").rows() == expected
