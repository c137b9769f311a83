"""How far a tiny plant or store moves a GB year's results: pytest bench/test_steadiness.py"""

import shutil
from pathlib import Path

import pytest
import yaml

from boundary_model.results.outcome import solve_run
from boundary_model.study.locate import STUDY_FOLDERS
from tests.support.studies import add_scenarios, plant, store, system_of, write_rows

ROOT = Path(__file__).parent.parent
SCENARIO = "holistic_transition"
ZONES = ("highlands", "tayside", "south_scotland", "east_anglia", "london")
TECHNOLOGIES = ("waste", "onshore_ro", "ccgt", "offshore_cfd", "onshore_merchant")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gb")
    for name in STUDY_FOLDERS:
        shutil.copytree(ROOT / name, folder / name)
    return folder


def solved(study, year, kind="plants", row=None):
    """The year's cost, and the share of each farm's available output that is lost, with this row added."""
    layers = yaml.safe_load((study / "inputs" / "scenarios.yaml").read_text())["scenarios"][SCENARIO][
        "tracks"
    ]
    if row:
        write_rows(study / "tracks" / kind / "added.csv", [row | {"year": year}])
    add_scenarios(study, trial={"extends": SCENARIO, "tracks": {kind: layers[kind] + ["added"] * bool(row)}})
    outcome = solve_run(system_of(study, scenarios="trial", years=year))
    plants = outcome.system.plants
    available = plants.available_mw.sum(axis=0)
    made = outcome.final.schedule.plant_mw.sum(axis=0)
    farms = zip(plants.names, plants.renewable, made, available, strict=True)
    lost = {name: 1 - mwh / most for name, renewable, mwh, most in farms if renewable and most}
    return outcome.final.cost.sum(), lost


@pytest.mark.parametrize("year", [2030, 2035])
def test_a_tiny_addition_changes_little(study, finding, year):
    cost, lost = solved(study, year)
    share_changes, cost_changes = [], []
    for zone, technology, hours in zip(ZONES, TECHNOLOGIES, (1, 1.5, 2, 4, 50), strict=True):
        _, lost_then = solved(study, year, "plants", plant("added", zone, technology, 1))
        share_changes.append(max(abs(lost_then[name] - share) for name, share in lost.items()))
        for kind, row in (
            ("plants", plant("added", zone, technology, 0.001)),
            ("storage", store("added", zone, 0.001, 0.001 * hours, 0.85)),
        ):
            cost_changes.append(solved(study, year, kind, row)[0] - cost)
    finding(f"{year}: 1 MW moves a farm's curtailed share by at most {100 * max(share_changes):.3f} points")
    finding(f"  a 1 kW plant, then store, in each zone moves the cost by {[round(x) for x in cost_changes]}")
    assert max(share_changes) < 0.01
    assert max(map(abs, cost_changes)) < 10_000
