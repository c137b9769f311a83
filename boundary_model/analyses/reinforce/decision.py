"""This year's decision on one option, by least-worst regret, and the capex at which it would change."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from boundary_model.analyses.common.appraisal.regret import Regrets
from boundary_model.analyses.common.appraisal.search import first_least
from boundary_model.analyses.reinforce.options import Option
from boundary_model.analyses.reinforce.scenario_costs import BuildPath, ScenarioCosts
from boundary_model.system import Bools

PROCEED = "Proceed"
DELAY = "Delay"
HOLD = "Hold"
STOP = "Stop"
DO_NOT_START = "Do not start"
# The choices for a critical option, in the order of its regrets. A tie goes to the first.
CHOICES = (PROCEED, DELAY)

# Paths that tie to within rounding change over at slightly different capex. This much clears them all.
_CLEAR_OF_TIES = 0.25
# A break-even is looked for up to this many times the larger of the option's capex and its saving.
_HIGHEST_MULTIPLE = 1000


class AlternativePaths:
    """Good paths in one scenario, with one option in different years. Their cost is linear in its capex."""

    def __init__(self, costs: ScenarioCosts, option: int, paths: Sequence[BuildPath]) -> None:
        given = costs.options[option]
        years = [path[option] for path in paths]
        self.paths = paths
        self._capex = given.capex
        self.built = np.array([year is not None for year in years])
        self.on_time = np.array([year == costs.earliest[option] for year in years])
        self._per_capex = np.array([costs.capital_per_capex[option][year] if year else 0.0 for year in years])
        self.cost_but_capex = np.array(list(map(costs.net_cost, paths))) - given.capex * self._per_capex
        self._first_spend = given.spend_profile[0] * costs.first_year_factor if given.spend_profile else None

    def revalued(self, paths: Collection[BuildPath], net_cost: Callable[[BuildPath], float]) -> Self:
        """The same alternatives, with the net costs of these paths worked out afresh."""
        other = copy(self)
        other.cost_but_capex = self.cost_but_capex.copy()
        chosen = set(paths)
        for index, path in enumerate(self.paths):
            if path in chosen:
                other.cost_but_capex[index] = net_cost(path) - self._capex * self._per_capex[index]
        return other

    def best(self, capex: float, among: Bools | bool = True) -> int:
        """The position of the cheapest path at this capex, among those marked."""
        return first_least(np.where(among, self.cost_but_capex + capex * self._per_capex, np.inf))

    def proceed_and_wait(self, capex: float) -> tuple[float, float]:
        """The net cost of each choice, with the best path afterwards.

        Waiting gives up the earliest year. Proceeding keeps it. With a spend profile the owner may still
        think again next year, and lose this year's spend; without one, proceeding is final.
        """
        net_cost = self.cost_but_capex + capex * self._per_capex
        proceed = net_cost[self.best(capex, self.on_time)]
        wait = net_cost[self.best(capex, ~self.on_time)]
        if self._first_spend is not None:
            proceed = min(proceed, wait + capex * self._first_spend)
        return proceed, wait


@dataclass(frozen=True)
class Decision:
    """The test of one option across the scenarios, at its own capex or any other."""

    option: Option
    scenarios: Sequence[AlternativePaths]

    @cached_property
    def recommendation(self) -> str:
        """The recommendation at the option's own capex."""
        return self.recommendation_at(self.option.capex)

    @property
    def is_critical(self) -> bool:
        """Whether the option's best year is its earliest in some scenario."""
        return self.recommendation in CHOICES

    def regrets_at(self, capex: float) -> Regrets:
        """The regrets of proceeding and of waiting."""
        return Regrets(np.array([paths.proceed_and_wait(capex) for paths in self.scenarios]).T)

    def recommendation_at(self, capex: float) -> str:
        best = [(paths, paths.best(capex)) for paths in self.scenarios]
        if any(paths.on_time[index] for paths, index in best):
            return CHOICES[self.regrets_at(capex).least_worst]
        if any(paths.built[index] for paths, index in best):
            return HOLD
        return STOP if self.option.under_way else DO_NOT_START

    @cached_property
    def break_evens(self) -> dict[str, float]:
        """The nearest "lower" and "upper" capex that give another recommendation, where there is one."""
        capex = self.option.capex
        scale = max(capex, *(float(np.ptp(paths.cost_but_capex)) for paths in self.scenarios), 1.0)
        rises = np.geomspace(max(capex, 1) / 100, _HIGHEST_MULTIPLE * scale, 96)
        found = {
            "lower": self._first_change(np.linspace(capex, 0, 65).tolist()),
            "upper": self._first_change([capex, *(capex + rises).tolist()]),
        }
        return {side: break_even for side, break_even in found.items() if break_even is not None}

    def _first_change(self, steps: Sequence[float]) -> float | None:
        """The capex just past the first change of recommendation along these steps, found by bisection."""
        for same, other in pairwise(steps):
            if self.recommendation_at(other) != self.recommendation:
                for _ in range(40):
                    middle = (same + other) / 2
                    if self.recommendation_at(middle) == self.recommendation:
                        same = middle
                    else:
                        other = middle
                return max(other + float(np.sign(steps[-1] - steps[0])) * _CLEAR_OF_TIES, 0.0)
        return None

    def deciding_paths(self, capex: float) -> list[list[BuildPath]]:
        """For each scenario, the paths on which the recommendation at this capex rests."""
        critical = self.recommendation_at(capex) in CHOICES
        return [
            [
                each.paths[each.best(capex, among)]
                for among in ((each.on_time, ~each.on_time) if critical else (True,))
            ]
            for each in self.scenarios
        ]
