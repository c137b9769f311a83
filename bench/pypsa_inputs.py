"""Write a run's two LPs as plain arrays, for `pypsa_run.py` to solve.

PyPSA is given every advantage that keeps the problem the same. It reads no study, prices no bids and
writes no results. It is handed the market position, the stores' levels at the joins of its windows, and
the steps in which a store ended up held to one direction, so it solves each step once.
"""

import pickle
from copy import copy
from pathlib import Path

import numpy as np

from boundary_model.market import Market, clear_market
from boundary_model.optimise.program import Problem, Solution
from boundary_model.optimise.simplex import SimplexSolver
from boundary_model.redispatch import Redispatcher, redispatch
from boundary_model.system import System
from boundary_model.system.arrays import Pools

LEGS = ("charge", "charge_less", "discharge", "discharge_less")


class _Recorder(SimplexSolver):
    """Keeps a copy of each problem as it was last solved."""

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []

    def load(self, problem: Problem) -> None:
        self.problems.append(problem)
        super().load(problem)

    def solve(self, nudged: bool) -> Solution | None:
        self.problems[-1] = kept = copy(self._problem)
        kept.lower, kept.upper, kept.rhs = kept.lower.copy(), kept.upper.copy(), kept.rhs.copy()
        return super().solve(nudged)


def write_inputs(system: System, path: Path) -> None:
    if system.clock.block_hours != 1:
        raise ValueError("the comparison is hourly")
    market = clear_market(system)
    problems = {"market": _market(system, market), "redispatch": _redispatch(system, market)}
    path.write_bytes(pickle.dumps(problems))


def _market(system: System, market: Market) -> dict:
    plants, links, stores, steps = system.plants, system.links, system.stores, system.clock.steps
    each_hour = np.ones((steps, 1))
    demand_mw = system.demand_mw.sum(axis=1, keepdims=True)
    none = 0 * each_hour
    spill_mw = market.schedule.spill_mw.sum(axis=1, keepdims=True)
    return {
        "demand": demand_mw[:, 0] + spill_mw[:, 0],
        "lower": np.hstack([plants.must_run_mw, none * links.import_mw, -each_hour * links.export_mw, none]),
        "upper": np.hstack(
            [plants.available_mw, each_hour * links.import_mw, none * links.export_mw, demand_mw]
        ),
        "price": np.hstack(
            [
                plants.srmc,
                links.import_price(links.foreign_price),
                links.export_price(links.foreign_price),
                each_hour * system.settings.voll,
            ]
        ),
        "power": stores.power_mw,
        "energy": stores.energy_mwh,
        "efficiency": stores.efficiency,
        "level": np.vstack([stores.energy_mwh / 2, market.schedule.level_mwh(system)]),
        # At a negative price an LP would burn energy, so there each store keeps the market's direction.
        "may_charge": (market.price[:, None] >= 0) | (market.schedule.store_mw <= 0),
        "may_discharge": (market.price[:, None] >= 0) | (market.schedule.store_mw > 0),
    }


def _redispatch(system: System, market: Market) -> dict:
    stores, limits, recorder = system.stores, system.limits, _Recorder()
    done = redispatch(system, market, recorder)
    first = Pools.alike(stores.zone, stores.duration_hours, stores.efficiency, stores.move_cost).first
    headroom_mw = limits.capability_mw - done.market_flow_mw
    congested = [day for day in system.clock.days() if (headroom_mw[day] < -1e-6).any()]
    limited = [problem for problem in recorder.problems if (problem.rhs < -1e-6).any()]
    hours = np.concatenate(
        [np.arange(day.start, day.stop) for day, _ in zip(congested, limited, strict=True)]
    )

    def recorded(side: str, name: str) -> np.ndarray:
        return np.vstack([getattr(problem, side)[problem.columns(name)] for problem in limited])

    sides = Redispatcher(system, market).menu.sides
    reach_mw = np.hstack([side.reach_mw[:, side.able] for side in sides])[hours]
    return {
        "zones": len(system.zones),
        "zone": np.concatenate([side.zone[side.able] for side in sides]),
        "lower": np.minimum(reach_mw, 0),
        "upper": np.maximum(reach_mw, 0),
        "price": np.hstack([side.price[:, side.able] for side in sides])[hours],
        "store_zone": stores.zone[first],
        "efficiency": stores.efficiency[first],
        "move_cost": stores.move_cost[first],
        "store_bounds": {
            name: (recorded("lower", name), recorded("upper", name)) for name in (*LEGS, "level")
        },
        "sensitivity": limits.sensitivity,
        "headroom": np.minimum(headroom_mw[hours], 1e7),
        "unlimited_gain": done.unlimited_gain.sum(),
    }
