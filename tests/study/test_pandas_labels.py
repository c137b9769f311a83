"""The labels of pandas objects say which row or hour a value belongs to, and are never passed over."""

from datetime import UTC, datetime

import polars as pl
import pytest

from boundary_model import InputError, Study

pd = pytest.importorskip("pandas")

ZONES = ["north", "south"]
HOURS = pd.date_range("2031-06-01", periods=3, freq="h")
WIND = pd.Series([1, 0.9, 0.5], HOURS)
WIND_BY_HOUR = [(datetime(2031, 6, 1, hour, tzinfo=UTC), share) for hour, share in enumerate([1, 0.9, 0.5])]
PEAK_MW = pd.Series({"south": 1300, "north": 200})


def build(**tables):
    return Study.from_tables({"zones": ZONES} | tables)


@pytest.mark.parametrize("name", [None, "snapshot", "when"])
@pytest.mark.parametrize(
    "index", [HOURS, HOURS.astype(str), HOURS.to_period(), HOURS.tz_localize("UTC").tz_convert("Asia/Tokyo")]
)
def test_any_index_of_times_dates_the_profiles(index, name):
    wind = WIND.set_axis(index.rename(name))
    for profiles in ({"wind": wind}, wind.to_frame("wind"), wind.rename("wind")):
        assert build(profiles=profiles).profiles().rows() == WIND_BY_HOUR


def test_a_time_column_outranks_the_index():
    profiles = pd.DataFrame({"time": HOURS, "wind": [1, 0.9, 0.5]}, HOURS.shift(5).rename("when"))
    assert build(profiles=profiles).profiles().rows() == WIND_BY_HOUR


def test_profiles_are_placed_by_their_times_and_not_their_order():
    study = build(profiles={"time": HOURS, "wind": WIND[::-1]})
    assert study.profiles().rows() == WIND_BY_HOUR
    assert study.with_profiles({"wind": WIND[::-1]}).profiles().rows() == WIND_BY_HOUR
    both = study.with_profiles({"wind": WIND, "sun": 2 * WIND[::-1]})
    assert both.profiles()["sun"].to_list() == [2, 1.8, 1]
    with pytest.raises(InputError, match="covers 2031-06-01T01:00Z"):
        study.with_profiles({"wind": WIND.shift(freq="h")})


@pytest.mark.parametrize(
    "demand",
    [
        {"zone": ZONES, "peak_mw": PEAK_MW},
        {"zone": pd.Index(ZONES), "peak_mw": PEAK_MW},
        {"peak_mw": PEAK_MW, "year": 2030},
        {"year": pd.Series(2030, ZONES), "peak_mw": PEAK_MW},
        {"zone": pd.Series(ZONES), "peak_mw": pd.Series([1300, 200], [1, 0])},
        {"zone": ZONES, "peak_mw": pd.Series([200, 1300])},
    ],
)
def test_series_in_a_dict_are_paired_by_label(demand):
    assert dict(build(demand=demand).demand.select("zone", "peak_mw").rows()) == {"north": 200, "south": 1300}


def test_a_series_may_be_labelled_by_year():
    fuel = {"fuel": "gas", "year": [2030, 2040], "price": pd.Series({2040: 40, 2030: 20})}
    assert build(fuel=fuel).fuel.select("year", "price").rows() == [(2030, 20), (2040, 40)]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"demand": {"zone": ["north", "east"], "peak_mw": PEAK_MW}}, "does not match the rows of zone"),
        ({"demand": {"zone": pd.Series(ZONES), "peak_mw": PEAK_MW}}, "does not match the rows of zone"),
        ({"demand": {"zone": ["north"], "peak_mw": pd.Series([1, 2], ["north"] * 2)}}, "does not match"),
        ({"profiles": {"wind": WIND, "sun": WIND.shift(freq="h")}}, "column sun: its index does not match"),
        ({"profiles": {"wind": WIND, "sun": WIND[::-1], "tide": [1, 2, 3]}}, "does not match"),
        ({"profiles": {"wind": PEAK_MW}}, "column time: 'south'"),
        ({"profiles": {"wind": WIND.to_frame()}}, "a table cannot be read as one column"),
        ({"profiles": WIND}, "no column name"),
        ({"profiles": HOURS}, "no column name"),
        ({"demand": PEAK_MW}, "no column name"),
    ],
)
def test_labels_that_cannot_be_used_are_refused(tables, cause):
    with pytest.raises(InputError, match=cause):
        build(**tables)


@pytest.mark.parametrize(
    "zones",
    [
        pd.Index(ZONES),
        pd.Index(ZONES, name="Bus"),
        pd.Index(ZONES, name="name"),
        pd.Index(ZONES, name="Bus").to_series(),
        pd.Series(ZONES),
        pd.Series(ZONES * 2, dtype="string").unique(),
        pd.Series(ZONES * 2, dtype="category").unique(),
        pl.Series(ZONES),
    ],
)
def test_names_alone_are_a_table(zones):
    assert build(zones=zones).zones["zone"].to_list() == ZONES
