from datetime import UTC, datetime

import pytest

from boundary_model.faults import InputError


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


@pytest.mark.parametrize(("unit", "price"), [("p/kWh", 50), ("£/kWh", 5000), ("£/MWh", 5)])
def test_a_chosen_price_column_is_converted_from_its_unit(convert, unit, price):
    imported = convert("gb-prices", f"time,Rate ({unit})\n2023-01-20T00:00Z,5\n", column=f"Rate ({unit})")
    assert imported.tables["prices.csv"]["price"].to_list() == pytest.approx([price])


@pytest.mark.parametrize(
    ("kind", "text", "settings", "expected"),
    [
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
