import numpy as np

from boundary_model.analyses.common.appraisal.regret import Regrets

SCENARIOS = ["low", "high"]


def test_the_least_worst_choice_need_not_be_the_best_in_any_scenario():
    regrets = Regrets(np.array([[10.0, 50], [14, 26], [40, 20]]))
    assert regrets.by_scenario.tolist() == [[0, 30], [4, 6], [30, 0]]
    assert regrets.least_worst == 1
    assert [regrets.worst_scenario(choice, SCENARIOS) for choice in range(3)] == ["high", "high", "low"]


def test_a_regret_within_the_tolerance_is_none():
    regrets = Regrets(np.array([[10.25, 20], [10, 20]]), tolerance=0.5)
    assert regrets.least_worst == 0
    assert regrets.worst_scenario(0, SCENARIOS) is None
