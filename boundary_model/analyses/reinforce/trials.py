"""A worker's part: clear a run's market once, then re-dispatch chosen days under other ratings."""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from boundary_model.market import Market, clear_market
from boundary_model.redispatch import Redispatcher, periods_of
from boundary_model.runner import Answer, pack, unpack
from boundary_model.study.assemble import build_boundaries, build_system
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import KINDS, Bools, Floats


@dataclass(frozen=True)
class Trial:
    """One network, day by day. Where units are committed, the whole run stands as one day."""

    rating_mw: Floats  # limit × kind
    cost: Floats
    last_resort_mwh: Floats  # shed or spilled to keep the limits
    binding: Bools  # day × limit: whether it had a shadow price in any of the day's solves
    saving_per_mw: Floats  # day × limit × kind: the shadow prices of the ratings themselves

    @classmethod
    def blank(cls, rating_mw: Floats, days: int) -> "Trial":
        limits = len(rating_mw)
        binding = np.zeros((days, limits), dtype=bool)
        return cls(rating_mw, np.zeros(days), np.zeros(days), binding, np.zeros((days, limits, len(KINDS))))

    def packed(self) -> bytes:
        return pack({field.name: getattr(self, field.name) for field in fields(self)})

    def copy_days(self, days: Bools | int, other: "Trial") -> None:
        self.cost[days], self.binding[days] = other.cost[days], other.binding[days]
        self.saving_per_mw[days] = other.saving_per_mw[days]
        self.last_resort_mwh[days] = other.last_resort_mwh[days]


def days_alike(rating_mw: Floats, solved_rating_mw: Floats, binding: Bools) -> Bools:
    """The days that other ratings cannot change, since they raise only limits that did not bind."""
    if (rating_mw < solved_rating_mw).any():
        return np.zeros(len(binding), dtype=bool)
    return np.asarray(~binding[:, (rating_mw > solved_rating_mw).any(axis=1)].any(axis=1))


def solve_market(run_inputs: RunInputs) -> Answer:
    return {"market": pack(clear_market(build_system(run_inputs)).arrays())}


@dataclass(frozen=True)
class Batch:
    run_inputs: RunInputs
    market: bytes
    ratings_mw: list[Floats]
    days: list[Bools]  # for each set of ratings, the days to solve


def solve_batch(batch: Batch) -> tuple[list[bytes], int]:
    """A packed trial for each set of ratings, blank on the other days, and how many days were solved.

    Each day is tried under all the ratings in turn, so that each solve starts from the last.
    """
    system, boundaries = build_system(batch.run_inputs), build_boundaries(batch.run_inputs)
    operator = Redispatcher(system, Market.from_arrays(unpack(batch.market)))
    clock, days = system.clock, periods_of(system)

    @cache
    def rated(limit: int, rating_mw: tuple[float, ...]) -> tuple[Floats, Floats]:
        capability_mw, gain = boundaries.capability(limit, np.array(rating_mw))
        return clock.average(capability_mw), clock.average(gain)

    own_mw = boundaries.rating_mw.tolist()
    parts = [
        [rated(limit, tuple(row)) for limit, row in enumerate(ratings.tolist())]
        for ratings in batch.ratings_mw
    ]
    changed = [
        [limit for limit, row in enumerate(r.tolist()) if row != own_mw[limit]] for r in batch.ratings_mw
    ]
    trials = [Trial.blank(rating_mw, len(days)) for rating_mw in batch.ratings_mw]
    weakest_first = np.argsort([np.nan_to_num(rating_mw, posinf=0).sum() for rating_mw in batch.ratings_mw])
    solved_days = 0
    for day, steps in enumerate(days):
        solved: list[Trial] = []
        for index in (index for index in weakest_first if batch.days[index][day]):
            trial = trials[index]
            alike = (
                old for old in solved if days_alike(trial.rating_mw, old.rating_mw, old.binding[day, None])[0]
            )
            if twin := next(alike, None):
                trial.copy_days(day, twin)
                continue
            capability_mw = system.limits.capability_mw[steps].copy()
            for limit in changed[index]:
                capability_mw[:, limit] = parts[index][limit][0][steps]
            if found := operator.solve(steps, capability_mw):
                solved_days += 1
                trial.cost[day], trial.binding[day] = found.cost.sum(), found.binding
                trial.last_resort_mwh[day] = np.abs(found.moved_mwh[:, operator.menu.is_last_resort]).sum()
                worth = found.shadow_price * clock.step_hours[steps, None]
                for limit in np.flatnonzero(found.binding):
                    trial.saving_per_mw[day, limit] = worth[:, limit] @ parts[index][limit][1][steps]
            solved.append(trial)
    return [trial.packed() for trial in trials], solved_days
