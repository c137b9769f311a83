"""Firm uplifts. 800 MW flows over B6, whose 1,000 MW the profiles cut to 600. Each MW over costs 131.5."""

import numpy as np
import pytest

import boundary_model
from boundary_model.network.boundaries import Boundaries
from tests.support.option_studies import option, uplift
from tests.support.studies import limit, write_study


def study(folder, *uplifts, years=(2030,), kind="firm", **link):
    return write_study(
        folder,
        years=years,
        profiles={"season": [0.8], "outage": [0.75]},
        limits=[limit(1000, thermal_profile="season", outage_profile="outage")],
        options=[option("hvdc", 1, years[-1], **link)],
        option_uplifts=[uplift("hvdc", "B6", 200, kind=kind) | row for row in uplifts or [{}]],
    )


def reinforce(folder):
    return boundary_model.reinforce(folder, workers=1)


@pytest.mark.parametrize(
    ("rows", "relief_mw"),
    [
        ([{}], 200),
        ([{"availability": 0.9}], 180),
        ([{"kind": "all"}], 200 * 0.8 * 0.75),
        ([{"uplift_mw": 50}, {"kind": "thermal", "uplift_mw": 100}], 50 + 60),
    ],
)
def test_a_firm_uplift_comes_after_the_profiles(tmp_path, rows, relief_mw):
    assert reinforce(study(tmp_path, *rows)).savings["saving"].item() == pytest.approx(relief_mw * 131.5)


def test_a_link_comes_out_of_the_tracks_whole_and_building_it_gives_the_network_of_run(tmp_path):
    costs = reinforce(study(tmp_path, {"availability": 0.9}, in_tracks_from=2030)).path_costs
    assert costs.select("base_cost", "path_cost").row(0) == pytest.approx((380 * 131.5, 200 * 131.5))
    run = boundary_model.run(tmp_path, workers=1)
    assert run.summary["constraint_cost"].item() == pytest.approx(200 * 131.5)


def test_tracks_that_have_less_than_the_link_in_some_hour_are_refused(tmp_path):
    with pytest.raises(boundary_model.InputError, match="in_tracks_from: in 2030, B6"):
        reinforce(study(tmp_path, {"uplift_mw": 601}, in_tracks_from=2030))


@pytest.mark.parametrize(("outage_mw", "over_mw"), [(100, 300), (700, 800)])
def test_a_firm_outage_comes_off_after_the_profiles_down_to_zero(tmp_path, outage_mw, over_mw):
    costs = reinforce(study(tmp_path, {"outage_mw": outage_mw}, years=(2030, 2031))).path_costs
    assert costs["path_cost"].to_list() == pytest.approx([over_mw * 131.5, 0])


@pytest.mark.parametrize("row", [{"kind": "thermal", "availability": 0.9}, {"availability": 95}])
def test_an_availability_that_cannot_be_meant_is_refused(tmp_path, row):
    with pytest.raises(boundary_model.InputError, match=r"option_uplifts.*availability"):
        reinforce(study(tmp_path, row))


def test_a_firm_mw_gains_one_in_every_hour_and_nothing_where_there_is_no_limit():
    profile = np.ones((2, 1, 3))
    profile[1, 0, 0] = 0.5
    blank = np.array([np.inf, np.inf, np.inf, 0])
    boundaries = Boundaries(
        ("B6",), ("defined",), np.ones((1, 1)), np.zeros(1), blank[None], profile, np.full((2, 1), 0.75)
    )
    capability_mw, gain = boundaries.capability(0, np.array([1000, 800, np.inf, 200]))
    assert capability_mw.tolist() == [800 * 0.75 + 200, 500 * 0.75 + 200]
    assert gain.tolist() == [[0, 0.75, 0, 1], [0.375, 0, 0, 1]]
    assert not boundaries.capability(0, blank + 200)[1].any()
