import pytest

from boundary_model.faults import InputError

GAS = "Date,SAP actual day\n2023-01-19,2\n2023-01-20,4\n"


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
    ],
)
def test_refusals(convert, kind, text, settings, expected):
    with pytest.raises(InputError, match=expected):
        convert(kind, text, **settings)
