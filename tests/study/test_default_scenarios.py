import pytest

from boundary_model import InputError, check
from boundary_model.analyses.common.choice import choose_runs
from tests.support.studies import add_scenarios, write_study


def names(folder, **choice):
    return [scenario.name for scenario in choose_runs(folder, **choice).scenarios]


def test_a_scenario_that_is_not_default_runs_only_when_named_and_its_heirs_are_default(tmp_path):
    add_scenarios(
        write_study(tmp_path), aside={"extends": "base", "default": False}, heir={"extends": "aside"}
    )
    assert names(tmp_path) == ["base", "heir"]
    assert names(tmp_path, scenarios="aside") == ["aside"]


def test_check_still_checks_it(tmp_path):
    aside = {"extends": "base", "default": False, "tracks": {"plants": "absent"}}
    add_scenarios(write_study(tmp_path), aside=aside)
    assert names(tmp_path) == ["base"]
    assert "absent" in check(tmp_path).filter(level="fault")["message"].item()


@pytest.mark.parametrize(("default", "cause"), [(False, "so name one: base"), ("never", "true or false")])
def test_a_study_needs_a_default_or_a_name(tmp_path, default, cause):
    tracks = dict.fromkeys(["plants", "demand", "fuel", "boundaries"], "base")
    base = {"tracks": tracks, "case_collections": "sample", "years": 2030, "default": default}
    add_scenarios(write_study(tmp_path), base=base)
    with pytest.raises(InputError, match=cause):
        names(tmp_path)
