"""Buses that are joined to no generator or load. They have no price, and change nothing else."""

import pytest

import boundary_model
from tests.support.grids import EMPTY_ISLANDS, ISLAND_BUSES, LINKS, PAIR, column, write_grid


@pytest.mark.parametrize("tables", EMPTY_ISLANDS.values(), ids=EMPTY_ISLANDS)
def test_an_empty_island_has_no_price(tmp_path, tables):
    results = boundary_model.nodal(
        write_grid(tmp_path, PAIR, buses=ISLAND_BUSES, **tables), out=tmp_path / "out"
    )
    expected = pytest.approx({"A": None, "N": 10, "S": 50, "X": None})
    assert column(results.hourly("prices"), "bus", "price") == expected
    for figure in ("mean_price", "min_price", "max_price"):
        assert column(results.prices, "bus", figure) == expected
    figures = results.summary.select("dispatch_cost", "congestion_rent", "mean_price").row(0)
    assert figures == pytest.approx((100 * 10 + 150 * 50, 100 * (50 - 10), 50))
    assert "from €10.00/MWh to €50.00/MWh" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_an_empty_bus_at_the_end_of_a_link_takes_the_price_of_the_other_end(tmp_path):
    grid = write_grid(tmp_path, PAIR, buses=ISLAND_BUSES, hvdc=LINKS + "AX,A,X,100\nSA,S,A,50")
    prices = column(boundary_model.nodal(grid).prices, "bus", "mean_price")
    assert prices == pytest.approx({"A": 50, "N": 10, "S": 50, "X": 50})
