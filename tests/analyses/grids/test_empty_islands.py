"""Buses that are joined to no generator or load. They have no price, and change nothing else."""

import pytest

import boundary_model
from tests.support.grids import PAIR, column, write_grid

BUSES = PAIR["buses"] + "\nA,off\nX,off"
LINKS = "link,from_bus,to_bus,capacity_mw\n"
EMPTY = {
    "unconnected": {},
    "joined by a link": {"hvdc": LINKS + "AX,A,X,100"},
    "joined by a line": {"branches": PAIR["branches"] + "\nAX,A,X,0.1,100"},
    "behind a link of 0 MW": {"hvdc": LINKS + "AX,A,X,100\nSA,S,A,0"},
    "with assets of 0 MW": {
        "hvdc": LINKS + "AX,A,X,100",
        "loads": PAIR["loads"] + "\nshut,A,0",
        "generators": PAIR["generators"] + "\ncondenser,X,0,99,0,false,One",
    },
}


@pytest.mark.parametrize("tables", EMPTY.values(), ids=EMPTY)
def test_an_empty_island_has_no_price(tmp_path, tables):
    results = boundary_model.nodal(write_grid(tmp_path, PAIR, buses=BUSES, **tables), out=tmp_path / "out")
    expected = pytest.approx({"A": None, "N": 10, "S": 50, "X": None})
    assert column(results.hourly("prices"), "bus", "price") == expected
    for figure in ("mean_price", "min_price", "max_price"):
        assert column(results.prices, "bus", figure) == expected
    figures = results.summary.select("dispatch_cost", "congestion_rent", "mean_price").row(0)
    assert figures == pytest.approx((100 * 10 + 150 * 50, 100 * (50 - 10), 50))
    assert "from €10.00/MWh to €50.00/MWh" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_an_empty_bus_at_the_end_of_a_link_takes_the_price_of_the_other_end(tmp_path):
    grid = write_grid(tmp_path, PAIR, buses=BUSES, hvdc=LINKS + "AX,A,X,100\nSA,S,A,50")
    prices = column(boundary_model.nodal(grid).prices, "bus", "mean_price")
    assert prices == pytest.approx({"A": 50, "N": 10, "S": 50, "X": 50})


@pytest.mark.parametrize("capacity", ["flow_based", "ntc"])
@pytest.mark.parametrize("name", ["unconnected", "joined by a link", "joined by a line"])
def test_a_review_takes_empty_islands(tmp_path, name, capacity):
    grid = write_grid(tmp_path, PAIR, buses=BUSES, **EMPTY[name])
    results = boundary_model.review(grid, settings={"capacity": capacity, "reliability_margin": 0})
    prices = column(results.zones.filter(layout="split"), "zone", "mean_nodal_price")
    assert {zone: price for zone, price in prices.items() if price is not None} == pytest.approx(
        {"north": 10, "south": 50}
    )
    assert results.summary["nodal_cost"].to_list() == pytest.approx([100 * 10 + 150 * 50] * 2)
