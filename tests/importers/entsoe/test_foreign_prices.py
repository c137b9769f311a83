import pytest

from boundary_model.faults import InputError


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


def test_two_zones_of_one_market_are_not_averaged(convert):
    text = "Country,Datetime (UTC),Price (EUR/MWh)\nNorway (NO2),2023-01-20 00:00,90\n"
    with pytest.raises(InputError, match="NO is given twice"):
        convert("foreign-prices", text + "Norway (NO4),2023-01-20 00:00,10\n")


@pytest.mark.parametrize(
    ("kind", "text", "settings", "expected"),
    [
        ("foreign-prices", "time,France\n2023-01-20T00:00Z,4\n", {}, "nothing states the currency"),
        ("foreign-prices", "time,Country,Price (EUR)\n2023-01-20T00:00Z,,4\n", {}, "column Country: blank"),
    ],
)
def test_refusals(convert, kind, text, settings, expected):
    with pytest.raises(InputError, match=expected):
        convert(kind, text, **settings)


LONG = "Country,Datetime (UTC),Price (EUR/MWh)\nFrance,2023-01-20 00:00,30\n{},2023-01-20 01:00,90\n"


@pytest.mark.parametrize("spelling", ["France.", "FRANCE", " france. "])
def test_a_country_is_one_however_it_is_typed(convert, spelling):
    imported = convert("foreign-prices", LONG.format(spelling))
    assert imported.details["hourly"]["FR"].to_list() == [30, 90]
    assert not imported.left_out


def test_a_name_that_matches_nothing_is_reported(convert):
    other = "time,Spain (EUR/MWh)\n2023-01-20T00:00Z,4\n"
    imported = convert("foreign-prices", LONG.format("Narnia"), other, markets={"Frence": "F", "Spain.": "S"})
    assert "Narnia, because no market is known" in imported.left_out[0]
    assert imported.details["hourly"].columns == ["time", "FR", "S"]
    assert [note for note in imported.notes if "no effect" in note] == [
        "`settings['markets']` has no effect on an unknown country 'frence'; the nearest is 'France'"
    ]
