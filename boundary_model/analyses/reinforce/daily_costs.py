"""A worker's part: clear a run's market once, then re-dispatch chosen days under other ratings."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from boundary_model.market import Market, clear_market
from boundary_model.redispatch import Redispatcher, periods_of
from boundary_model.runner import Answer, pack, unpack
from boundary_model.study.assemble import build_boundaries, build_system
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Bools, Floats


@dataclass(frozen=True)
class DailyCosts:
    """The constraint cost and shadow prices of one network, day by day.

    Where units are committed or reservoirs carry changes, the whole run stands as one day.
    """

    rating_mw: Floats  # limit × kind
    cost: Floats
    last_resort_mwh: Floats  # shed or spilled to keep the limits
    binding: Bools  # day × limit: whether it had a shadow price in any of the day's solves
    saving_per_mw: Floats  # day × limit × kind: the shadow prices of the ratings themselves

    @classmethod
    def blank(cls, rating_mw: Floats, days: int) -> "DailyCosts":
        """A network with no cost on any day, to be filled in."""
        limits = len(rating_mw)
        binding = np.zeros((days, limits), dtype=bool)
        return cls(rating_mw, np.zeros(days), np.zeros(days), binding, np.zeros((days, *rating_mw.shape)))

    def copy_days(self, days: Bools | int, other: "DailyCosts") -> None:
        """Take these days from another network."""
        self.cost[days] = other.cost[days]
        self.last_resort_mwh[days] = other.last_resort_mwh[days]
        self.binding[days] = other.binding[days]
        self.saving_per_mw[days] = other.saving_per_mw[days]


def days_alike(rating_mw: Floats, solved_rating_mw: Floats, binding: Bools) -> Bools:
    """The solved days that other ratings cannot change, since they raise only limits that did not bind."""
    if (rating_mw < solved_rating_mw).any():
        return np.zeros(len(binding), dtype=bool)
    return np.asarray(~binding[:, (rating_mw > solved_rating_mw).any(axis=1)].any(axis=1))


def solve_market(run_inputs: RunInputs) -> Answer:
    """A run's cleared market, packed. It sees no boundary, so it serves every network."""
    return {"market": pack(clear_market(build_system(run_inputs)).arrays())}


@dataclass(frozen=True)
class NetworksTask:
    """The networks of one run that a worker is to re-dispatch."""

    run_inputs: RunInputs
    market: bytes
    ratings_mw: list[Floats]  # by network
    days: list[Bools]  # by network: the days to solve


class _RatedLimit(NamedTuple):
    """One limit at one set of ratings, step by step."""

    capability_mw: Floats
    gain: Floats  # step × kind: the MW of capability that one more MW of each rating gives


def solve_networks(task: NetworksTask) -> tuple[list[bytes], int]:
    """The packed `DailyCosts` of each network, blank on the other days, and how many days were solved.

    Each day is tried under all the networks in turn, so that each solve starts from the last.
    """
    system = build_system(task.run_inputs)
    boundaries = build_boundaries(task.run_inputs)
    operator = Redispatcher(system, Market.from_arrays(unpack(task.market)), cost_only=True)
    days = periods_of(system)

    @cache
    def by_step(limit: int, rating_mw: tuple[float, ...]) -> _RatedLimit:
        return _RatedLimit(*map(system.clock.average, boundaries.capability(limit, np.array(rating_mw))))

    networks = [DailyCosts.blank(rating_mw, len(days)) for rating_mw in task.ratings_mw]
    limits = [
        [by_step(limit, tuple(row)) for limit, row in enumerate(rating_mw.tolist())]
        for rating_mw in task.ratings_mw
    ]
    changed = [
        np.flatnonzero((rating_mw != boundaries.rating_mw).any(axis=1)) for rating_mw in task.ratings_mw
    ]

    def solve_day(index: int, day: int) -> bool:
        """Fill in one day of one network. Returns whether it needed the solver."""
        steps = days[day]
        capability_mw = system.limits.capability_mw[steps].copy()
        for limit in changed[index].tolist():
            capability_mw[:, limit] = limits[index][limit].capability_mw[steps]
        if found := operator.solve(steps, capability_mw):
            network = networks[index]
            network.cost[day] = found.cost.sum()
            network.last_resort_mwh[day] = np.abs(found.moved_mwh[:, operator.stack.is_last_resort]).sum()
            network.binding[day] = found.binding
            saving = found.shadow_price * system.clock.step_hours[steps, None]
            for limit in np.flatnonzero(found.binding).tolist():
                network.saving_per_mw[day, limit] = saving[:, limit] @ limits[index][limit].gain[steps]
        return bool(found)

    weakest_first = np.argsort([np.nan_to_num(rating_mw, posinf=0).sum() for rating_mw in task.ratings_mw])
    solved_days = 0
    for day in range(len(days)):
        solved: list[DailyCosts] = []
        for index in (index for index in weakest_first if task.days[index][day]):
            for weaker in solved:
                if days_alike(task.ratings_mw[index], weaker.rating_mw, weaker.binding[day, None])[0]:
                    networks[index].copy_days(day, weaker)
                    break
            else:
                solved_days += solve_day(index, day)
                solved.append(networks[index])
    return [pack(vars(network)) for network in networks], solved_days
