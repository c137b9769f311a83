"""PyPSA finds the product's costs with support, ladders and schedules: pytest bench/test_same_problem.py"""

import json

import pytest

from bench import pypsa_run
from bench.pypsa_inputs import write_inputs
from boundary_model import Study
from boundary_model.market import clear_market
from boundary_model.system.support import is_negative
from tests.support.random_studies import random_tables, with_parts, with_terms
from tests.support.studies import system_of, write_study


def differences(system, folder, capsys, days):
    """The product's two costs, and how far PyPSA's lie above them."""
    ours = write_inputs(system, folder / "inputs.pickle")
    pypsa_run.main(folder / "inputs.pickle", days, days)
    theirs = json.loads(capsys.readouterr().out.splitlines()[-1])
    return ours, {cost: theirs[cost] - ours[cost] for cost in ours}


@pytest.mark.parametrize("parts", [(), ("abroad",)])
@pytest.mark.parametrize("seed", range(800, 804))
def test_random_studies(tmp_path, capsys, seed, parts):
    tables = with_terms(with_parts(random_tables(seed, hours=48), parts, seed), seed)
    tables["settings"] |= {"block_hours": 1, "redispatch_storage": True}
    _, above = differences(system_of(write_study(tmp_path, **tables)), tmp_path, capsys, 2)
    assert above == pytest.approx(dict.fromkeys(above, 0), abs=0.01)


@pytest.mark.parametrize("always_paid", [False, True])
def test_a_week_of_gb(tmp_path, capsys, finding, always_paid):
    """One window holds the whole week, so both markets see equally far."""
    study = Study.gb()
    in_spring = study.profiles("synthetic_1").slice(24 * 119, 24 * 7)
    study = study.with_case_collection("synthetic_1", in_spring)
    if always_paid:
        study = study.with_values("technologies", {"paid_when_negative": True})
    system = system_of(study, scenarios="holistic_transition", years=2030)
    ours, above = differences(system, tmp_path, capsys, 7)
    finding(f"{is_negative(clear_market(system).price).sum()} hours of negative price")
    for cost, amount in ours.items():
        finding(f"  {cost}: £{amount / 1e6:.1f}m, and PyPSA's differs by {above[cost] / amount:.1e}")
        assert abs(above[cost]) < 1e-6 * abs(amount)
