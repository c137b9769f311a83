"""What is known of one run's constraint cost, under any ratings.

A day's cost is convex in the ratings. So each solved network gives a lower bound on every other: its cost,
less shadow price × uplift. The highest of those bounds, day by day, rules most networks out unsolved.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from boundary_model.analyses.reinforce.daily_costs import DailyCosts, days_alike
from boundary_model.runner import key_of
from boundary_model.study.assemble import carries_over
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Bools, Floats


class _SparseCosts(NamedTuple):
    """`DailyCosts` as they are held in memory. Most limits do not bind, so the shadow prices are sparse."""

    rating_mw: Floats
    cost: Floats
    last_resort_mwh: Floats
    binding: Bools
    saving_per_mw: sparse.csr_array  # day × rating


class SolvedNetworks:
    """The networks that have been solved for one run, each known by its ratings."""

    def __init__(self, run_inputs: RunInputs) -> None:
        self.run_inputs = run_inputs
        self.market_key = key_of("market", run_inputs.fingerprint())
        self._days = 1 if carries_over(run_inputs) else -(-run_inputs.case.hours // 24)
        self._solved: dict[bytes, _SparseCosts] = {}
        self._bounds: tuple[Floats, sparse.csr_array] | None = None

    def __len__(self) -> int:
        return len(self._solved)

    def __contains__(self, rating_mw: Floats) -> bool:
        return rating_mw.tobytes() in self._solved

    def network_key(self, rating_mw: Floats) -> str:
        """The name under which a network is kept in the cache."""
        return key_of("network", self.market_key, rating_mw.tobytes())

    def add(self, network: DailyCosts) -> None:
        self._solved[network.rating_mw.tobytes()] = _SparseCosts(
            network.rating_mw,
            network.cost.copy(),
            network.last_resort_mwh.copy(),
            network.binding.copy(),
            sparse.csr_array(network.saving_per_mw.reshape(self._days, -1)),
        )
        self._bounds = None

    def cost(self, rating_mw: Floats) -> float:
        """The cost if these ratings have been solved, and otherwise the highest lower bound on it."""
        if solved := self._solved.get(rating_mw.tobytes()):
            return float(solved.cost.sum())
        if self._bounds is None:
            known = self._solved.values()
            at_zero = np.concatenate([old.cost + old.saving_per_mw @ _finite(old.rating_mw) for old in known])
            self._bounds = at_zero, sparse.vstack([old.saving_per_mw for old in known], format="csr")
        at_zero, saving_per_mw = self._bounds
        bounds = (at_zero - saving_per_mw @ _finite(rating_mw)).reshape(-1, self._days)
        return float(bounds.max(axis=0, initial=0).sum())

    def last_resort_mwh(self, rating_mw: Floats) -> float:
        """What is shed or spilled to keep ratings that have been solved."""
        return float(self._solved[rating_mw.tobytes()].last_resort_mwh.sum())

    def known_days(self, rating_mw: Floats) -> tuple[DailyCosts, Bools]:
        """A network with every day that can be copied from a solved one, and the days still to solve."""
        network = DailyCosts.blank(rating_mw, self._days)
        unknown = np.ones(self._days, dtype=bool)
        for old in self._solved.values():
            alike = unknown & days_alike(rating_mw, old.rating_mw, old.binding)
            if alike.any():
                dense = old.saving_per_mw.toarray().reshape(network.saving_per_mw.shape)
                network.copy_days(alike, DailyCosts(*old._replace(saving_per_mw=dense)))
                unknown &= ~alike
        return network, unknown


def _finite(rating_mw: Floats) -> Floats:
    """The ratings in one row. A blank one never limits or has a shadow price, so zero can stand for it."""
    return np.where(np.isfinite(rating_mw), rating_mw, 0).ravel()
