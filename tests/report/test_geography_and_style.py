import numpy as np
import pytest

from boundary_model.report.geography import cells_around
from boundary_model.report.style import numbers, percent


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
