import pytest

from boundary_model.importers.common.sites.national_grid import grid_position


def test_the_projection_gives_the_ordnance_surveys_worked_example():
    x_m, y_m = grid_position([52 + 39 / 60 + 27.2531 / 3600], [1 + 43 / 60 + 4.5177 / 3600])
    assert (x_m[0], y_m[0]) == pytest.approx((651409.903, 313177.270), abs=0.01)
