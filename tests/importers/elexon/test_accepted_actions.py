import pytest

from boundary_model.faults import InputError

ACTIONS = (
    "date,technology,direction,volume_mwh,price\n"
    "2014-04-01,Gas,bid,300,30\n2015-03-31,gas,bid,100,50\n2015-04-01,gas,bid,9000,20\n"
    "2014-05-20,gas,offer,10,80\n2014-05-20,coal,bid,10,15\n2014-05-20,coal,offer,10,50\n"
)
COSTS = (
    "technology,year,fuel_price,co2_cost,efficiency\ngas,2014/15,21,4,50%\n"
    "gas,2015/16,17,3,50%\ncoal,2014/15,6,4,0.4\n"
)


def test_a_multiplier_is_the_plain_mean_of_financial_years(convert):
    # Gas: SRMC 50 then 40. Bids average (300 × 30 + 100 × 50) / 400 = 35, then 20. Coal: SRMC 25.
    tables = convert("accepted-actions", ACTIONS, COSTS).tables
    assert tables["multipliers.csv"].rows() == [
        ("coal", 15 / 25, 50 / 25),
        ("gas", (35 / 50 + 20 / 40) / 2, 80 / 50),
        ("thermal_average", 0.6, 1.8),
    ]
    ccgt = tables["inputs/technologies.csv"].filter(technology="ccgt")
    assert ccgt["efficiency", "offer_adder", "bid_multiplier", "offer_multiplier"].rows() == [
        (0.5, 7, 0.6, 1.6)
    ]


def test_an_adder_that_stays_on_top_of_a_new_multiplier_is_named(convert):
    notes = convert("accepted-actions", ACTIONS, COSTS).notes
    assert any("adders still apply" in note and "ccgt" in note for note in notes)


def test_signed_volumes_and_cashflows_with_the_srmc_beside_them(convert):
    text = "year,technology,volume,cashflow,srmc\n2015,oil,-10,-380,100\n2015,oil,5,2080,100\n"
    assert convert("accepted-actions", text).tables["multipliers.csv"].rows() == [("oil", 0.38, 4.16)]


def test_a_year_with_no_srmc_is_left_out_and_named(convert):
    imported = convert("accepted-actions", ACTIONS, "technology,year,srmc\ngas,2014,50\n")
    assert imported.tables["multipliers.csv"].rows() == [("gas", 0.7, 1.6)]
    assert imported.left_out == ("coal 2014/15, gas 2015/16, because no SRMC is given for them",)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ACTIONS, "no action has both"),
        (ACTIONS.replace("offer,10,80", "offer,-10,80"), "row 5: an offer's volume"),
        (ACTIONS.replace("offer,10,80", "offer,10,"), "row 5: a price or a cost"),
        ("year,technology,volume,price,srmc\n2015,oil,10,38,100\n", "nothing tells bids from offers"),
    ],
)
def test_refusals(convert, text, expected):
    with pytest.raises(InputError, match=expected):
        convert("accepted-actions", text)
