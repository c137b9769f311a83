"""This year's decision on one option, by least-worst regret, and the capex at which it would change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from boundary_model.analyses.reinforce.outlook import Outlook, Path
from boundary_model.system import Floats

PROCEED, DELAY, HOLD, STOP, DO_NOT_START = "Proceed", "Delay", "Hold", "Stop", "Do not start"

_SAME_COST = 1e-3
_CLEAR_OF_TIES = 0.25
_HIGHEST_MULTIPLE = 1000  # of the larger of its capex and its saving: above this, no flip is looked for


@dataclass(frozen=True)
class Choices:
    """In one scenario, good paths with the option in different years.

    Their net cost is linear in its capex.
    """

    paths: list[Path]
    on_time: np.ndarray  # whether the path delivers it in its earliest year
    built: np.ndarray
    other_cost: Floats  # the net cost but for its capex
    per_capex: Floats
    first_spend: float  # the present value of this year's share of its capex

    @classmethod
    def of(cls, outlook: Outlook, option: int, paths: Sequence[Path]) -> "Choices":
        given, years = outlook.options[option], [path[option] for path in paths]
        per_capex = np.array(
            [0.0 if year is None else outlook.capital_per_capex[option][year] for year in years]
        )
        share = given.spend_profile[0] if given.spend_profile else np.inf
        return cls(
            paths=list(paths),
            on_time=np.array([year == outlook.earliest[option] for year in years]),
            built=np.array([year is not None for year in years]),
            other_cost=np.array([outlook.net_cost(path) for path in paths]) - given.capex * per_capex,
            per_capex=per_capex,
            first_spend=share * outlook.discounting.factor(outlook.years.start),
        )

    def costs(self, capex: float) -> Floats:
        return self.other_cost + capex * self.per_capex

    def best(self, capex: float, among: np.ndarray | bool = True) -> int:
        """Among equals, the first."""
        costs = np.where(among, self.costs(capex), np.inf)
        return int((costs <= costs.min() + _SAME_COST).argmax())

    def proceed_and_wait(self, capex: float) -> tuple[float, float]:
        """The net cost of each, with the best path afterwards.

        Waiting gives up the earliest year. Proceeding keeps it. With a spend profile the owner may still
        think again next year, and lose this year's spend; without one, proceeding is final.
        """
        costs = self.costs(capex)
        on_time, wait = costs[self.best(capex, self.on_time)], costs[self.best(capex, ~self.on_time)]
        think_again = wait + capex * self.first_spend if np.isfinite(self.first_spend) else np.inf
        return float(min(on_time, think_again)), float(wait)


@dataclass(frozen=True)
class Decision:
    scenarios: Sequence[Choices]
    under_way: bool

    def costs(self, capex: float) -> Floats:
        """Scenario × (proceed, wait)."""
        return np.array([choices.proceed_and_wait(capex) for choices in self.scenarios])

    def regrets(self, capex: float) -> Floats:
        costs = self.costs(capex)
        return costs - costs.min(axis=1, keepdims=True)

    def recommendation(self, capex: float) -> str:
        best = [(choices, choices.best(capex)) for choices in self.scenarios]
        if any(choices.on_time[index] for choices, index in best):
            proceed, wait = self.regrets(capex).max(axis=0)
            return PROCEED if proceed <= wait else DELAY
        if any(choices.built[index] for choices, index in best):
            return HOLD
        return STOP if self.under_way else DO_NOT_START

    def flips(self, capex: float) -> tuple[float | None, float | None]:
        """The nearest lower and higher capex that give another recommendation, if there are any."""
        now = self.recommendation(capex)
        scale = max(capex, *(float(np.ptp(choices.other_cost)) for choices in self.scenarios), 1.0)
        lower = np.linspace(capex, 0, 65)
        higher = capex + np.concatenate(
            [[0], np.geomspace(max(capex, 1) / 100, _HIGHEST_MULTIPLE * scale, 96)]
        )

        def differs(trial: float) -> bool:
            return self.recommendation(trial) != now

        return _first_change(differs, lower.tolist()), _first_change(differs, higher.tolist())

    def deciding_paths(self, capex: float) -> list[list[Path]]:
        """For each scenario, the paths on which the recommendation at this capex rests."""
        critical = self.recommendation(capex) in (PROCEED, DELAY)
        return [
            [
                choices.paths[choices.best(capex, among)]
                for among in ((choices.on_time, ~choices.on_time) if critical else (True,))
            ]
            for choices in self.scenarios
        ]


def _first_change(differs: Callable[[float], bool], steps: Sequence[float]) -> float | None:
    """Walk the steps to the first that differs, then close in on the change. Returns its far side."""
    for same, other in pairwise(steps):
        if differs(other):
            for _ in range(40):
                middle = (same + other) / 2
                same, other = (same, middle) if differs(middle) else (middle, other)
            # A little further, since paths that tie to within rounding change over at slightly
            # different points.
            return max(other + float(np.sign(steps[-1] - steps[0])) * _CLEAR_OF_TIES, 0.0)
    return None
