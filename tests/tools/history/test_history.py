"""`history`, on an invented fortnight in the publishers' layouts, and on the real data."""

from datetime import UTC, datetime

import numpy as np
import polars as pl
import pytest

from boundary_model import InputError, backcast, history, run
from boundary_model.study.locate import bundled_study

DAYS = "2024-10-25", "2024-10-28"  # the clocks go back on the 27th
HOURS = 4 * 24 + 1


@pytest.fixture
def data(tmp_path):
    """Invented series. IFA imports 800 MW by day and exports 600 MW by night."""
    time = pl.datetime_range(
        datetime(2024, 10, 20, tzinfo=UTC), datetime(2024, 11, 3, tzinfo=UTC), "30m", eager=True
    )
    by_day = time.dt.hour().is_between(7, 18).to_numpy()
    breeze = 1 + 0.5 * np.sin(np.arange(len(time)) // 2 / 9)
    stamp = {"period_start_utc": time.dt.strftime("%Y-%m-%dT%H:%M:%SZ")}
    tables = {
        "generation/fuelhh_2024.csv": stamp
        | {"NUCLEAR": 4000, "WIND": 6000 * breeze, "BIOMASS": 1500, "NPSHYD": 300, "CCGT": 9000}
        | {"INTFR": np.where(by_day, 800, -600), "INDO": 24000 + 8000 * by_day},
        "generation/embedded_2024.csv": stamp
        | {"embedded_wind_mw": 1500 * breeze, "embedded_wind_capacity_mw": 6500}
        | {"embedded_solar_mw": 1000 * by_day},
        "prices/gas_sap_daily.csv": {"date": time.dt.date().unique().sort(), "price": 3.0},
    }
    for name, columns in tables.items():
        (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        pl.DataFrame(columns).write_csv(tmp_path / "data" / name)
    return tmp_path / "data"


def test_the_study_runs_and_follows_the_meters(data, tmp_path):
    study = history(*DAYS, data=data, out=tmp_path / "study")
    results = run(study, workers=1)
    assert results.summary["hours"].item() == HOURS
    units = {row["unit"]: row for row in results.units.to_dicts()}
    assert units["IFA"]["market_mwh"] == pytest.approx(48 * 800 - 49 * 600)
    nuclear = results.units.filter(pl.col("technology").str.starts_with("nuclear"))
    assert nuclear["market_mwh"].sum() == pytest.approx(4000 * HOURS, rel=1e-5)
    assert results.summary["demand_mwh"].item() > 24000 * HOURS + 9000 * 48
    assert any(name.startswith("battery") for name in units)
    mix = dict(backcast(results, study / "outturn").generation.select("fuel", "error").rows())
    assert abs(mix["wind"]) < 0.02
    for name in ("technologies.csv", "ladders.csv", "boundaries.csv", "price_bands.csv"):
        assert (study / "inputs" / name).read_bytes() == (bundled_study() / "inputs" / name).read_bytes()


def test_each_missing_file_that_has_a_fallback_is_named(data, tmp_path):
    text = (history(*DAYS, data=data, out=tmp_path / "study") / "fallbacks.csv").read_text()
    for name in (
        "outturn/da_constraint",
        "plant/repd",
        "_Wind",
        "prices/ember_daily",
        "constraint_breakdown",
    ):
        assert name in text


def test_unmetered_links_follow_prices(data, tmp_path):
    """France is given £1,000, so the link exports all that the meters show to be in service."""
    time = pl.datetime_range(datetime(2024, 10, 20), datetime(2024, 11, 3), "1h", eager=True)
    prices = pl.DataFrame({"datetime_utc": time, "France": 1000.0})
    prices.write_csv(data / "prices" / "europe_day_ahead_prices_GBP.csv")
    study = history(*DAYS, data=data, out=tmp_path / "study", settings={"metered": False})
    assert run(study, workers=1).units.filter(unit="IFA")["market_mwh"].item() == pytest.approx(-800 * HOURS)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("prices/gas_sap_daily.csv", r"no gas price\. It is read from prices/gas_sap\*"),
        ("generation/embedded_2024.csv", "no embedded wind output from 2024-10-25 to 2024-10-28.*demanddata"),
        ("generation/fuelhh_2024.csv", r"no metered wind output from .*generation/fuelhh\*"),
    ],
)
def test_a_file_that_is_needed_is_named(data, tmp_path, file, message):
    (data / file).unlink()
    with pytest.raises(InputError, match=message):
        history(*DAYS, data=data, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        ("2019-12-31", "2020-01-05", "not known before 2020-01-01"),
        ("2024-10-28", "2024-10-25", "before the first"),
        ("25/10/2024", "2024-10-28", "not a date"),
        ("2024-10-25", "2199-01-01", "still to come"),
        ("2024-10-25", "2024-11-30", "no metered wind output from 2024-11-03 to 2024-11-30"),
    ],
)
def test_bad_dates(data, tmp_path, first, last, message):
    with pytest.raises(InputError, match=message):
        history(first, last, data=data, out=tmp_path / "study")


def test_nothing_is_overwritten(data, tmp_path):
    (tmp_path / "study" / "tracks").mkdir(parents=True)
    with pytest.raises(InputError, match="already exists"):
        history(*DAYS, data=data, out=tmp_path / "study")


def test_new_year_runs_with_no_outturn_cost_in_the_data(gb_data, tmp_path):
    """So cost and volume cannot be among the model's inputs."""
    for file in gb_data.glob("*/*"):
        if not file.name.startswith(("constraint_breakdown", "thermal_constraint", "wind_bids")):
            link = tmp_path / "gb" / file.relative_to(gb_data)
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(file)
    study = history("2020-12-26", "2021-01-04", data=tmp_path, out=tmp_path / "study")
    results = run(study, workers=1)
    summary = results.summary.row(0, named=True)
    assert (summary["hours"], summary["shed_mwh"], summary["spill_mwh"]) == (240, 0, 0)
    assert summary["constraint_cost"] > 0
    mix = dict(backcast(results, study / "outturn").generation.select("fuel", "error").rows())
    assert abs(mix["gas"]) < 0.1
    assert abs(mix["wind"]) < 0.05
    fallbacks = pl.read_csv(study / "fallbacks.csv")
    assert fallbacks.filter(pl.col("series").str.starts_with("wind speeds"))["hours"].item() == 6 * 24
