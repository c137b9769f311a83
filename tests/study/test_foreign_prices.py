"""Foreign prices that follow a fuel and its carbon."""

import pytest

import boundary_model
from tests.support.studies import link, system_of, write_study

# Gas with its carbon costs 25 + 0.2 × 75 = 40.
GAS = {"fuel": "gas", "price": 25, "co2_t_per_mwh": 0.2}
CARBON = {"fuel": "carbon", "price": 75}
FRANCE = {"market": "FR", "price": 60, "fuel": "Gas", "fuel_share": 0.75, "fuel_cost": 40}


def study(folder, markets=(FRANCE,), fuel=(GAS, CARBON), **more):
    cable = [link("cable", "south", "FR", 100)]
    return write_study(folder, interconnectors=cable, markets=markets, fuel=fuel, **more)


def abroad(folder, **choice):
    return system_of(folder, **choice).links.foreign_price[:, 0]


@pytest.mark.parametrize(
    ("gas", "carbon", "expected"), [(25, 75, 60), (45, 75, 15 + 45 * 1.5), (25, 25, 15 + 45 * 0.75)]
)
def test_a_share_of_the_price_moves_with_gas_and_carbon(tmp_path, gas, carbon, expected):
    study(tmp_path, fuel=[GAS | {"price": gas}, CARBON | {"price": carbon}])
    assert abroad(tmp_path) == pytest.approx([expected])


def test_dearer_gas_in_python_raises_what_imports_cost(tmp_path):
    # Gas plant costs 80, then 120. It makes 400 MW, and the cable brings 100 at 60, then 82.5.
    base = boundary_model.Study.read(study(tmp_path))
    dearer = base.with_scaled("fuel", "price", 1.8, fuel="gas")
    costs = [boundary_model.run(each).summary["dispatch_cost"].item() for each in (base, dearer)]
    assert costs == pytest.approx([400 * 80 + 100 * 60, 400 * 120 + 100 * 82.5])


def test_the_terms_are_interpolated_in_the_studys_currency(tmp_path):
    later = FRANCE | {"year": 2034, "price": 125, "fuel_share": 0.35, "fuel_cost": 10, "currency": "EUR"}
    study(tmp_path, [FRANCE, later], settings={"exchange_rates": {"EUR": 0.8}})
    # A quarter of the way: a price of 70 at a cost of 32, and a share of 0.65.
    assert abroad(tmp_path, years=2031) == pytest.approx([70 * (1 + 0.65 * (40 / 32 - 1))])


@pytest.mark.parametrize(("held", "expected"), [(None, [120 * 1.375, 30]), ("season", [120, 30])])
def test_the_fuels_season_counts_once(tmp_path, held, expected):
    fuel = [row | {"profile": "season"} for row in (GAS, CARBON)]
    markets = [FRANCE | {"profile": "shape", "fuel_cost_profile": held}]
    study(tmp_path, markets, fuel, profiles={"season": [1.5, 1], "shape": [2, 0.5]})
    assert abroad(tmp_path) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("markets", "message"),
    [
        ([FRANCE | {"fuel": "gass"}], "row 2, column fuel: unknown fuel 'gass'; the nearest is 'gas'"),
        ([FRANCE | {"fuel": "carbon"}], "row 2, column fuel: name a fuel"),
        ([FRANCE | {"fuel": None}], "row 2, column fuel: a market that has `fuel_share` needs this too"),
        ([FRANCE | {"fuel_cost": None}], "row 2, column fuel_cost: a market that has `fuel` needs this too"),
        ([FRANCE | {"fuel_cost": 0}], "row 2, column fuel_cost"),
        ([FRANCE | {"fuel_share": 75}], "row 2, column fuel_share"),
        ([FRANCE | {"fuel_cost_profile": "nil"}], "a `fuel_cost_profile` must be above 0"),
        ([FRANCE, {"market": "FR", "price": 50, "year": 2034}], "row 2, column fuel: differs from row 3"),
    ],
)
def test_terms_that_cannot_be_followed_are_refused(tmp_path, markets, message):
    with pytest.raises(boundary_model.InputError) as raised:
        boundary_model.run(study(tmp_path, markets, profiles={"nil": [0]}), years=2031)
    (fault,) = raised.value.faults
    assert message in str(fault)
