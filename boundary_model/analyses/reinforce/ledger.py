"""What is known of one run's constraint cost, under any ratings.

A day's cost is convex in the ratings. So each solved network gives a floor under every other: its cost,
less shadow price × uplift. The highest of those floors, day by day, rules most networks out unsolved.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from boundary_model.analyses.reinforce.trials import Trial, days_alike
from boundary_model.runner import key_of
from boundary_model.study.assemble import build_boundaries, commits_units
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import KINDS, Bools, Floats


@dataclass(frozen=True)
class _Solved:
    rating_mw: Floats
    cost: Floats
    last_resort_mwh: Floats
    binding: Bools
    saving_per_mw: sparse.csr_array  # day × rating


class Ledger:
    def __init__(self, run_inputs: RunInputs) -> None:
        self.run_inputs = run_inputs
        self.key = key_of("market", run_inputs.fingerprint())
        boundaries = build_boundaries(run_inputs)
        self.rating_mw = boundaries.rating_mw
        self.limits = {
            name: index
            for index, name in enumerate(zip(boundaries.names, boundaries.directions, strict=True))
        }
        self._days = 1 if commits_units(run_inputs) else -(-run_inputs.case.hours // 24)
        self._solved: dict[bytes, _Solved] = {}
        self._floors: tuple[Floats, sparse.csr_array] | None = None

    def __len__(self) -> int:
        return len(self._solved)

    def trial_key(self, rating_mw: Floats) -> str:
        return key_of("trial", self.key, rating_mw.tobytes())

    def is_limited(self, boundary: str, direction: str, kind: str) -> bool:
        limit = self.limits.get((boundary, direction))
        kinds = slice(None) if kind == "all" else KINDS.index(kind)
        return limit is not None and bool(np.isfinite(self.rating_mw[limit, kinds]).any())

    def has(self, rating_mw: Floats) -> bool:
        return rating_mw.tobytes() in self._solved

    def add(self, trial: Trial) -> None:
        saving = sparse.csr_array(trial.saving_per_mw.reshape(self._days, -1))
        self._solved[trial.rating_mw.tobytes()] = _Solved(
            trial.rating_mw, trial.cost.copy(), trial.last_resort_mwh.copy(), trial.binding.copy(), saving
        )
        self._floors = None

    def cost(self, rating_mw: Floats) -> float:
        """The cost if these ratings have been solved, and otherwise the highest floor under it."""
        if solved := self._solved.get(rating_mw.tobytes()):
            return float(solved.cost.sum())
        if self._floors is None:
            known = self._solved.values()
            at_zero = np.concatenate([old.cost + old.saving_per_mw @ _finite(old.rating_mw) for old in known])
            self._floors = at_zero, sparse.vstack([old.saving_per_mw for old in known], format="csr")
        at_zero, saving_per_mw = self._floors
        floors = (at_zero - saving_per_mw @ _finite(rating_mw)).reshape(-1, self._days)
        return float(floors.max(axis=0, initial=0).sum())

    def last_resort_mwh(self, rating_mw: Floats) -> float:
        """For ratings that have been solved."""
        return float(self._solved[rating_mw.tobytes()].last_resort_mwh.sum())

    def carried_over(self, rating_mw: Floats) -> tuple[Trial, Bools]:
        """A trial with every day that can be taken from a solved network, and the days still to solve."""
        trial, unknown = Trial.blank(rating_mw, self._days), np.ones(self._days, dtype=bool)
        for old in self._solved.values():
            alike = unknown & days_alike(rating_mw, old.rating_mw, old.binding)
            if alike.any():
                saving = old.saving_per_mw.toarray().reshape(trial.saving_per_mw.shape)
                trial.copy_days(
                    alike, Trial(old.rating_mw, old.cost, old.last_resort_mwh, old.binding, saving)
                )
                unknown &= ~alike
        return trial, unknown


def _finite(rating_mw: Floats) -> Floats:
    """A blank rating never limits, so its shadow price is zero and any number can stand for it."""
    return np.where(np.isfinite(rating_mw), rating_mw, 0).ravel()
