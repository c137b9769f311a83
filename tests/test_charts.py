import pytest

import boundary_model
from boundary_model import InputError, charts

RUN = {"scenario": "base", "year": 2030}


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_cost_by_year_and_boundary(awkward_run):
    expected = [mw * 168 * 131.5 / 1e6 for mw in (200, 100)]
    assert traces(charts.cost_by_year(awkward_run))["base"].y == pytest.approx(expected, rel=1e-4)
    stacked = traces(charts.cost_by_boundary_and_year(awkward_run, scenario="base"))
    assert list(stacked) == ["B6"]
    assert stacked["B6"].y == pytest.approx(expected, rel=1e-4)


def test_one_boundary(awkward_run):
    curves = traces(charts.flow_duration(awkward_run, "B6", **RUN))
    assert curves["Unconstrained flow"].y == (800,) * 78 + (300,) * 23  # 168 of 216 hours is 77.8%
    assert max(curves["After re-dispatch"].y) == 600
    assert charts.shadow_prices(awkward_run, "B6", **RUN).data[0].z == ([0] * 24, *[[130] * 24] * 7, [0] * 24)
    assert charts.limiting_factors(awkward_run, "B6", **RUN).data[0].y == (0, 168, 0)


def test_moves_and_the_dearest_week(awkward_run):
    moved = traces(charts.bids_and_offers(awkward_run, by="zone", **RUN))
    assert (moved["Bid down"].x, moved["Offered up"].x) == ((-33.6, 0), (0, 33.6))  # GWh
    week = charts.dearest_week(awkward_run, **RUN).data
    gas = {trace.yaxis: trace.y for trace in week if trace.name == "=1+1"}
    assert gas == {"y": (500,) * 168, "y2": (700,) * 168, "y3": (200,) * 168}
    assert week[0].x0 == "2030-01-02 00:30"


@pytest.mark.parametrize("name", sorted(set(charts.__all__) - {"cost_map"}))
def test_every_chart_is_a_valid_figure_with_titled_axes(awkward_run, name):
    if name == "cost_change":
        figure = charts.cost_change(boundary_model.compare(awkward_run, awkward_run), by="year")
    elif name in ("flow_duration", "shadow_prices", "limiting_factors"):
        figure = getattr(charts, name)(awkward_run, "B6", **RUN)
    else:
        which = {"cost_by_year": {}, "cost_by_boundary_and_year": {"scenario": "base"}}.get(name, RUN)
        figure = getattr(charts, name)(awkward_run.folder, **which)
    assert figure.layout.title.text
    assert "(" in f"{figure.layout.xaxis.title.text}{figure.layout.yaxis.title.text}" or "limit" in name


def test_the_map_labels_the_costly_boundary_between_its_zones(awkward_run):
    (label,) = charts.cost_map(awkward_run, **RUN).layout.annotations
    assert label.text == "<b>B6</b><br>£4.4m"
    assert 54 < label.y < 57


def test_a_wrong_choice_names_the_right_one(awkward_run):
    with pytest.raises(InputError, match="choose a scenario: base"):
        charts.prices(awkward_run)
    with pytest.raises(InputError, match="unknown year '2029'"):
        charts.prices(awkward_run, scenario="base", year=2029)
    with pytest.raises(InputError, match="the nearest is 'B6'"):
        charts.flow_duration(awkward_run, "b6 ", **RUN)
