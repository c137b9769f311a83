"""Least-worst regret: the rule that makes one choice for all scenarios."""

from collections.abc import Sequence

import numpy as np

from boundary_model.analyses.common.appraisal.search import first_least
from boundary_model.system import Floats


class Regrets:
    """What each choice costs above the best choice in each scenario.

    `net_cost` and `by_scenario` are choice × scenario. A regret below `tolerance` counts as none.
    """

    def __init__(self, net_cost: Floats, tolerance: float = 0.0) -> None:
        above_best = net_cost - net_cost.min(axis=0)
        self.net_cost = net_cost
        self.by_scenario = np.where(above_best < tolerance, 0.0, above_best)
        self.worst = self.by_scenario.max(axis=1)
        self.least_worst = first_least(self.worst, tolerance)

    def worst_scenario(self, choice: int, scenarios: Sequence[str]) -> str | None:
        """The scenario in which a choice is regretted most, or None if it is the best in all."""
        return scenarios[self.by_scenario[choice].argmax()] if self.worst[choice] else None
