"""Where capital costs the social rate, interest and discounting cancel."""

import pytest

import boundary_model
from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings
from boundary_model.analyses.common.appraisal.present_value import Discounting
from tests.support.addition_studies import block, farm, write_blocks, write_sites
from tests.support.option_studies import option, uplift
from tests.support.studies import write_study

ONE_RATE = {"cost_of_capital": 0.035, "discount_rate": 0.035, "late_discount_rate": 0.035}


@pytest.mark.parametrize("life", [1, 2, 40])
@pytest.mark.parametrize(
    ("year", "spend_profile", "expected"),
    [(2030, (), 1), (2033, (), 1.035**-3), (2032, (0.3, 0.7), 0.3 + 0.7 / 1.035)],
)
def test_capital_is_worth_its_capex_when_it_is_spent(life, year, spend_profile, expected):
    discounting = Discounting(AppraisalSettings(**ONE_RATE, asset_life_years=life), 2030)
    assert discounting.capital(year, spend_profile) == pytest.approx(expected)


def test_in_every_appraisal_capital_spent_in_the_base_year_is_its_capex(tmp_path):
    line = {"options": [option("line", 1e5, 2030)], "option_uplifts": [uplift("line", "B6", 200)]}
    how = {"settings": ONE_RATE, "workers": 1}
    paths = boundary_model.reinforce(write_study(tmp_path / "a", **line), **how).paths
    sites = boundary_model.site(write_sites(tmp_path / "b", [farm("south", 1000)]), **how).sites
    totals = boundary_model.interconnect(write_blocks(tmp_path / "c", [block("cable", 500)]), **how).totals
    assert [table["capital"][0] for table in (paths, sites, totals)] == pytest.approx([1e5, 1000, 500])
