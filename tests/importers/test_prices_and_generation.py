from datetime import UTC, datetime

import pytest

from boundary_model.faults import InputError

GAS = "Date,SAP actual day\n2023-01-19,2\n2023-01-20,4\n"


def test_generation_trusts_the_utc_time_over_a_misfiled_period(convert):
    text = (
        "settlement_date,settlement_period,period_start_utc,NPSHYD,INTFR,INTVKL,INDO\n"
        "2019-01-20,47,2019-01-20T23:00:00Z,100,-10,,9\n2019-01-21,48,2019-01-20T23:30:00Z,300,-30,,9\n"
    )
    table = convert("generation", text).tables["generation.csv"]
    assert table.rows(named=True) == [
        {"time": datetime(2019, 1, 20, 23, tzinfo=UTC), "hydro": 200, "IFA": -20}
    ]


def test_generation_by_row_and_in_gigawatts(convert):
    rows = (
        "settlementDate,settlementPeriod,fuelType,generation\n2024-01-20,1,WIND,10\n"
        "2024-01-20,1,CCGT,1\n2024-01-20,2,WIND,30\n"
    )
    assert convert("generation", rows).tables["generation.csv"]["wind", "ccgt"].rows() == [(20, 1)]
    insights = "local_datetime,wind,wind_onshore,dutch\n2021-07-20 01:00:00+01:00,1.5,1,0.25\n"
    assert convert("generation", insights).tables["generation.csv"].rows() == [
        (datetime(2021, 7, 20, tzinfo=UTC), 250, 1500)
    ]


def test_the_market_index_is_weighted_by_volume(convert):
    text = (
        "Settlement Date,Settlement Period,Provider,Market Index Volume (MWh),Market Index Price (£/MWh)\n"
        + "".join(f"20 January 2024,{row}\n" for row in ("1,A,300,40", "1,B,100,80", "2,A,5,70", "2,B,0,0"))
    )
    assert convert("gb-prices", text).tables["prices.csv"]["price"].to_list() == [(50 + 70) / 2]


def test_a_gb_price_in_euros_needs_a_rate_and_a_gap_stays_blank(convert):
    text = "time,day_ahead_price_eur_mwh\n2020-01-20T00:00Z,50\n2020-01-20T01:00Z,\n2020-01-20T02:00Z,100\n"
    with pytest.raises(InputError, match="exchange_rate"):
        convert("gb-prices", text)
    assert convert("gb-prices", text, exchange_rate=0.8).tables["prices.csv"]["price"].to_list() == [
        40,
        None,
        80,
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Datetime (UTC),France (EUR/MWh),Norway (EUR/MWh)\n2023-01-20 00:00,30,-20\n2023-01-20 01:00,90,20\n",
        "Country,Datetime (UTC),Price (EUR/MWhe)\nFrance,2023-01-20 00:00,30\nFrance,2023-01-20 01:00,90\n"
        "Norway,2023-01-20 00:00,-20\nNorway,2023-01-20 01:00,20\n",
    ],
)
def test_a_markets_price_times_its_profile_is_the_published_price(convert, text):
    track, profiles = convert("foreign-prices", text).tables.values()
    prices = {
        market: (profiles[name] * price).to_list()
        for market, price, name in track["market", "price", "profile"].rows()
    }
    assert prices == {"FR": [30, 90], "NO": [-20, 20]}
    assert set(track["currency"]) == {"EUR"}


@pytest.mark.parametrize(("unit", "price"), [("p/kWh", 30), ("GBP/MWh", 3), ("p/therm", 3 / 2.93071)])
def test_gas_is_converted_from_its_stated_unit(convert, unit, price):
    track = convert("fuel-prices", GAS, unit=unit).tables["tracks/fuel/history.csv"]
    assert track["fuel", "year", "price"].rows() == [("gas", 2023, pytest.approx(price, abs=1e-4))]


def test_a_workbook_gives_quarters_and_carbon_with_its_support(convert, workbook):
    book = workbook(
        {
            "Fuels": [[None, None, "Coal (p/kWh)"], [2020, "1st quarter", 1], [2020, "2nd quarter", 2]],
            "Tax": [["From", "Carbon Support Price (£/tonne)"], ["2016-04-01", 18]],
            "EU ETS": [["Date", "Price (Euros/tonne)"], ["2020-03-27", 10], ["2020-04-01", 20]],
        }
    )
    track, profiles = convert("fuel-prices", book, start="2020-03-31", end="2020-04-01").tables.values()
    prices = {
        fuel: (profiles[name] * price).gather([0, 47]).to_list()
        for fuel, price, name in track["fuel", "price", "profile"].rows()
    }
    assert prices == {
        "coal": pytest.approx([10, 20]),
        "carbon": pytest.approx([10 * 0.8 + 18, 20 * 0.8 + 18]),
    }


@pytest.mark.parametrize(
    ("kind", "text", "settings", "expected"),
    [
        ("fuel-prices", GAS, {}, "states no unit for gas"),
        ("fuel-prices", GAS, {"unit": "EUR/t"}, "gas cannot be in"),
        ("fuel-prices", GAS, {"unit": "bananas"}, "not a unit"),
        ("fuel-prices", "Date,Price\n2023-01-20,4\n", {"unit": "EUR/t"}, "which fuel"),
        ("fuel-prices", GAS + "2023-01-20,5\n", {"unit": "p/kWh"}, "row 4.*repeated"),
        ("foreign-prices", "time,France\n2023-01-20T00:00Z,4\n", {}, "nothing states the currency"),
        (
            "gb-prices",
            "time,price\n2023-01-20,4\n2023-01-21,4\n2023-01-22,4\n",
            {},
            "more than an hour apart",
        ),
        ("generation", "time,price\n2023-01-20T00:00Z,4\n", {}, "no column is a fuel"),
    ],
)
def test_refusals(convert, kind, text, settings, expected):
    with pytest.raises(InputError, match=expected):
        convert(kind, text, **settings)


@pytest.mark.parametrize(
    ("kind", "header", "names", "columns"),
    [
        ("foreign-prices", "Country,Datetime (Local),Price (EUR/MWh)", ("France", "Norway"), ("FR", "NO")),
        ("generation", "Fuel Type,Datetime (Local),Generation", ("CCGT", "WIND"), ("ccgt", "wind")),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_each_series_of_a_long_table_has_its_own_repeated_autumn_hour(
    convert, kind, header, names, columns, order
):
    hours = [("00", 10), ("01", 20), ("01", 40), ("02", 80)]
    rows = [f"{name},2023-10-29 {hour}:00,{value}" for name in names for hour, value in hours]
    hourly = convert(kind, "\n".join([header, *rows[::order]])).details["hourly"]
    assert [hourly[name].to_list() for name in columns] == [[10, 20, 40, 80]] * 2


def test_two_zones_of_one_market_are_not_averaged(convert):
    text = "Country,Datetime (UTC),Price (EUR/MWh)\nNorway (NO2),2023-01-20 00:00,90\n"
    with pytest.raises(InputError, match="NO is given twice"):
        convert("foreign-prices", text + "Norway (NO4),2023-01-20 00:00,10\n")


@pytest.mark.parametrize(("unit", "price"), [("p/kWh", 50), ("£/kWh", 5000), ("£/MWh", 5)])
def test_a_chosen_price_column_is_converted_from_its_unit(convert, unit, price):
    imported = convert("gb-prices", f"time,Rate ({unit})\n2023-01-20T00:00Z,5\n", column=f"Rate ({unit})")
    assert imported.tables["prices.csv"]["price"].to_list() == pytest.approx([price])
