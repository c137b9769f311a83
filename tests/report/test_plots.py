import polars as pl

from boundary_model.report import plots
from boundary_model.report.geography import clipped
from boundary_model.report.style import energy_scale, in_money


def test_bars_share_the_unit_that_suits_their_largest_value():
    plot = plots.bars(["a"], {"Small": [500], "Large": [-2_500_000]}, "Cost ({unit})", scale=in_money("GBP"))
    assert [trace["x"] for trace in plot["data"]] == [[0.0005], [-2.5]]
    assert plot["layout"]["xaxis"]["title"]["text"] == "Cost (£m)"


def test_a_line_has_a_gap_in_a_year_with_no_row():
    frame = pl.DataFrame({"year": [2031, 2030, 2031], "zone": ["n", "s", "s"], "mwh": [2e4, 3e4, 4e4]})
    plot = plots.lines(*plots.by_year(frame, "zone", "mwh"), "Year", "{unit}", scale=energy_scale)
    assert {trace["name"]: trace["y"] for trace in plot["data"]} == {"n": [None, 20], "s": [30, 40]}
    assert plot["layout"]["yaxis"]["title"]["text"] == "GWh"


def test_clipping_names_the_edge_that_it_makes():
    square = [((0, 0), "south"), ((2, 0), "east"), ((2, 2), "north"), ((0, 2), "west")]
    half = clipped(square, [x - 1 for (x, _), _ in square], "cut")
    assert half == [((0, 0), "south"), ((1, 0), "cut"), ((1, 2), "north"), ((0, 2), "west")]
