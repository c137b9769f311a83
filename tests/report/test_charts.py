import numpy as np
import pytest

import boundary_model
from boundary_model import InputError, charts
from boundary_model.report.geography import cells_around
from boundary_model.report.style import numbers, percent

RUN = {"scenario": "base", "year": 2030}


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_cost_by_year_and_boundary(results):
    expected = [mw * 168 * 131.5 / 1e6 for mw in (200, 100)]
    assert traces(charts.cost_by_year(results))["base"].y == pytest.approx(expected, rel=1e-4)
    stacked = traces(charts.cost_by_boundary_and_year(results, scenario="base"))
    assert list(stacked) == ["B6"]
    assert stacked["B6"].y == pytest.approx(expected, rel=1e-4)


def test_one_boundary(results):
    curves = traces(charts.flow_duration(results, "B6", **RUN))
    assert curves["Unconstrained flow"].y == (800,) * 78 + (300,) * 23  # 168 of 216 hours is 77.8%
    assert max(curves["After re-dispatch"].y) == 600
    assert charts.shadow_prices(results, "B6", **RUN).data[0].z == ([0] * 24, *[[130] * 24] * 7, [0] * 24)
    assert charts.limiting_factors(results, "B6", **RUN).data[0].y == (0, 168, 0)


def test_moves_and_the_dearest_week(results):
    moved = traces(charts.bids_and_offers(results, by="zone", **RUN))
    assert (moved["Bid down"].x, moved["Offered up"].x) == ((-33.6, 0), (0, 33.6))  # GWh
    week = charts.dearest_week(results, **RUN).data
    gas = {trace.yaxis: trace.y for trace in week if trace.name == "=1+1"}
    assert gas == {"y": (500,) * 168, "y2": (700,) * 168, "y3": (200,) * 168}
    assert week[0].x0 == "2030-01-02 00:30"


@pytest.mark.parametrize("name", sorted(set(charts.__all__) - {"cost_map"}))
def test_every_chart_is_a_valid_figure_with_titled_axes(results, name):
    if name == "cost_change":
        figure = charts.cost_change(boundary_model.compare(results, results), by="year")
    elif name in ("flow_duration", "shadow_prices", "limiting_factors"):
        figure = getattr(charts, name)(results, "B6", **RUN)
    else:
        which = {"cost_by_year": {}, "cost_by_boundary_and_year": {"scenario": "base"}}.get(name, RUN)
        figure = getattr(charts, name)(results.folder, **which)
    assert figure.layout.title.text
    assert "(" in f"{figure.layout.xaxis.title.text}{figure.layout.yaxis.title.text}" or "limit" in name


def test_the_map_labels_the_costly_boundary_between_its_zones(results):
    (label,) = charts.cost_map(results, **RUN).layout.annotations
    assert label.text == "<b>B6</b><br>£4.4m"
    assert 54 < label.y < 57


def test_a_wrong_choice_names_the_right_one(results):
    with pytest.raises(InputError, match="choose a scenario: base"):
        charts.prices(results)
    with pytest.raises(InputError, match="unknown year '2029'"):
        charts.prices(results, scenario="base", year=2029)
    with pytest.raises(InputError, match="the nearest is 'B6'"):
        charts.flow_duration(results, "b6 ", **RUN)


def area(corners):
    x, y = np.array(corners).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_cells_share_out_the_land():
    cells = cells_around({"a": (-4, 57), "b": (-2, 54), "c": (-1, 51.5), "d": (-3.5, 51.6)})
    assert cells.coastal
    assert sum(map(area, cells.shapes.values())) == pytest.approx(area(cells.land))
    assert ("a", "b") in cells.borders
    assert ("a", "c") not in cells.borders


def test_zones_abroad_get_no_coast():
    cells = cells_around({"west": (8, 0), "east": (12, 0)})
    assert not cells.coastal
    assert sorted(cells.borders["east", "west"][0]) == [(10, -1), (10, 1)]
    assert not cells_around({"dublin": (-6.3, 53.3), "cork": (-8.5, 51.9)}).coastal


def test_numbers_for_plots_and_sentences():
    assert numbers([1234.567, np.inf, None, -0.001]) == [1234.6, None, None, 0]
    assert [percent(share) for share in (0, 0.001, 0.5, 0.999, 1)] == ["0%", "<1%", "50%", ">99%", "100%"]
