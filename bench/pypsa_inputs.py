"""Write a run's two LPs as plain arrays, for `pypsa_run.py` to solve.

PyPSA is given every advantage that keeps the problem the same. It reads no study, prices no bids and
writes no results. It is handed the market position, the stores' levels at the joins of its windows, and
the steps in which a store ended up held to one direction, so it solves each step once. It works out
no water values: it is handed the reservoirs' levels at the joins. It needs no look-ahead for committed
units: it is handed their state at the joins, and in the re-dispatch at each midnight.

Its market minimises what plants offer, which support and mark-ups set apart from their costs. It is handed
that difference on the product's schedule, and what the water used is worth. So its dispatch cost is off by
just as much as its optimum is.
"""

import pickle
from copy import copy
from pathlib import Path

import numpy as np

from boundary_model.market import Market, clear_market
from boundary_model.optimise.program import Problem, Solution
from boundary_model.optimise.simplex import SimplexSolver
from boundary_model.redispatch import Redispatch, Redispatcher, redispatch
from boundary_model.system import PlantState, System
from boundary_model.system.arrays import Pools
from boundary_model.system.assets import held

LEGS = ("charge", "charge_less", "discharge", "discharge_less")


class _Recorder(SimplexSolver):
    """Keeps a copy of each problem as it was last solved."""

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []

    def load(self, problem: Problem) -> None:
        self.problems.append(problem)
        super().load(problem)

    def solve(self, perturbed: bool) -> Solution | None:
        self.problems[-1] = kept = copy(self._problem)
        kept.lower, kept.upper, kept.rhs = kept.lower.copy(), kept.upper.copy(), kept.rhs.copy()
        return super().solve(perturbed)


def write_inputs(system: System, path: Path) -> dict[str, float]:
    """Returns the product's own costs. With foreign markets, the dispatch cost is that of them all."""
    if system.clock.block_hours != 1:
        raise ValueError("the comparison is hourly")
    market, recorder = clear_market(system), None if system.commitment else _Recorder()
    done, whole = redispatch(system, market, recorder), market.coupled or market
    problems = {
        "market": _market(system.coupled or system, whole),
        "redispatch": _redispatch(system, market, done, recorder),
    }
    path.write_bytes(pickle.dumps(problems))
    return {"dispatch_cost": whole.cost.sum(), "constraint_cost": done.cost.sum()}


def _market(system: System, market: Market) -> dict:
    plants, links, stores, area = system.plants, system.links, system.stores, system.areas.of_zone
    demand_mw = system.by_area(system.demand_mw)
    plain = np.ones(len(plants.names), dtype=bool)
    for part in filter(None, (system.commitment, system.reservoirs)):
        plain[part.plant] = False
    offer, transfers = system.market_offer, system.transfers
    held_mw = system.by_area(transfers.scheduled_mw, transfers.zone)
    held_mw += system.by_area(transfers.far_mw(transfers.scheduled_mw), transfers.far_zone)
    least_mw = held(links.schedules, -links.available_export_mw)
    most_mw = held(links.schedules, links.available_import_mw)
    worth = np.minimum(market.area_price[:, area[stores.zone]], market.stored_value)
    may_charge, may_discharge = _open_ways(market, worth, -market.schedule.store_mw)
    return {
        "demand": demand_mw + system.by_area(market.schedule.spill_mw) - held_mw,
        "area": np.concatenate(
            [area[plants.zone[plain]], area[links.zone], area[links.zone], np.arange(demand_mw.shape[1])]
        ),
        "lower": np.hstack(
            [plants.market_least_mw[:, plain], least_mw.clip(min=0), least_mw.clip(max=0), 0 * demand_mw]
        ),
        "upper": np.hstack(
            [plants.market_most_mw[:, plain], most_mw.clip(min=0), most_mw.clip(max=0), demand_mw]
        ),
        "price": np.hstack(
            [
                offer[:, plain],
                links.import_price(links.foreign_price),
                links.export_price(links.foreign_price),
                np.full_like(demand_mw, system.settings.voll),
            ]
        ),
        "offset": ((plants.srmc - offer) * market.schedule.plant_mw).sum() + market.water_cost.sum(),
        "store_area": area[stores.zone],
        "power": stores.power_mw,
        "energy": stores.energy_mwh,
        "efficiency": stores.efficiency,
        "level": np.vstack([stores.energy_mwh / 2, market.schedule.level_mwh(system)]),
        "may_charge": may_charge,
        "may_discharge": may_discharge,
        "transfers": _transfers(system, market),
        "reservoirs": _reservoirs(system, market),
        "units": _units(system, market.plant_state),
    }


def _open_ways(market: Market, worth: np.ndarray, flow_mw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each store or link may have a positive flow, and where a negative one.

    An LP would burn energy of negative worth, so there each keeps the market's direction. If the market's
    search for directions left a gap, each keeps it throughout.
    """
    either_way = (worth >= 0) & (market.gap == 0)
    return either_way | (flow_mw > 0), either_way | (flow_mw < 0)


def _transfers(system: System, market: Market) -> dict | None:
    """Two one-way links for each, inward and then outward."""
    links, flow_mw = system.transfers.dispatched, market.schedule.transfer_mw
    if not links.names:
        return None
    near, far = system.areas.of_zone[links.zone], system.areas.of_zone[links.far_zone]
    worth = np.minimum(market.area_price[:, near], market.area_price[:, far])
    inward, outward = _open_ways(market, worth, flow_mw)
    return {
        "from": np.concatenate([far, near]),
        "to": np.concatenate([near, far]),
        "efficiency": np.concatenate([1 / (1 + links.loss), 1 - links.loss]),
        "upper": np.hstack([links.most_mw * (1 + links.loss) * inward, -links.least_mw * outward]),
    }


def _reservoirs(system: System, market: Market) -> dict | None:
    if (reservoirs := system.reservoirs) is None:
        return None
    return {
        "area": system.areas.of_zone[system.plants.zone[reservoirs.plant]],
        "upper": system.plants.available_mw[:, reservoirs.plant],
        "price": system.market_offer[:, reservoirs.plant],
        "energy": reservoirs.energy_mwh,
        "inflow": reservoirs.inflow_mw,
        "least": reservoirs.min_release_mw - market.plant_state["dry"],
        "level": np.vstack([reservoirs.start_mwh, market.plant_state["water"]]),
    }


def _units(system: System, plant_state: PlantState) -> dict | None:
    if (units := system.commitment) is None:
        return None
    if np.isfinite(units.ramp_mw_per_hour).any() or units.cold_start_extra.any():
        raise ValueError("the comparison has no ramps or cold starts")
    return {
        "area": system.areas.of_zone[system.plants.zone[units.plant]],
        "size": units.size_mw,
        "least": units.min_stable_mw,
        "upper": system.plants.available_mw[:, units.plant],
        "price": system.market_offer[:, units.plant],
        "up": np.ceil(units.min_up_hours).astype(int).clip(min=1),
        "down": np.ceil(units.min_down_hours).astype(int).clip(min=1),
        "start_cost": units.start_cost,
        "no_load_cost": units.no_load_cost,
        "on": np.vstack([units.initially_on, plant_state["on"]]),
        "start": plant_state["start"],
        "stop": plant_state["stop"],
    }


def _redispatch(system: System, market: Market, done: Redispatch, recorder: _Recorder | None) -> dict:
    stores, limits, units = system.stores, system.limits, _units(system, done.plant_state)
    pools = Pools.alike(stores.zone, stores.duration_hours, stores.efficiency, stores.move_cost)
    headroom_mw = limits.capability_mw - done.market_flow_mw
    busy = np.zeros(system.clock.steps, dtype=bool)
    for day in system.clock.days():
        busy[day] = (headroom_mw[day] < -1e-6).any() or (units is not None and done.cost[day].any())
    actions = Redispatcher(system, market).stack.actions
    volume_mw = np.transpose([group.volume_mw(k) for group in actions for k in group.pool_of]) * busy[:, None]
    moves = {
        "zone": np.concatenate([group.zone[list(group.pool_of)] for group in actions]),
        "lower": np.minimum(volume_mw, 0),
        "upper": np.maximum(volume_mw, 0),
        "price": np.hstack([group.price(slice(None))[:, list(group.pool_of.values())] for group in actions]),
    }
    offset = done.unlimited_gain.sum()
    if recorder is not None:
        hours, store_bounds = busy, _recorded_bounds(recorder)
        moves = {name: values[hours] if values.ndim == 2 else values for name, values in moves.items()}
    else:
        # Committed units tie each day to the next, so quiet days stay in, with nothing free to move.
        hours, store_bounds = slice(None), _final_bounds(system, market, done, pools, busy)
        tracked = np.concatenate([group.attributes.tracked[list(group.pool_of)] for group in actions])
        units["moves"] = {name: values[..., tracked >= 0] for name, values in moves.items()}
        units["of_move"] = np.searchsorted(system.commitment.plant, tracked[tracked >= 0])
        units["market_mw"] = market.schedule.plant_mw[:, system.commitment.plant]
        moves = {name: values[..., tracked < 0] for name, values in moves.items()}
        offset -= system.commitment.cost(market.plant_state, system.clock.step_hours).sum()
    return moves | {
        "zones": len(system.zones),
        "store_zone": stores.zone[pools.first],
        "efficiency": stores.efficiency[pools.first],
        "move_cost": stores.move_cost[pools.first],
        "store_bounds": store_bounds,
        "units": units,
        "sensitivity": limits.sensitivity,
        "headroom": np.minimum(headroom_mw[hours], 1e7),
        "offset": offset,
    }


def _recorded_bounds(recorder: _Recorder) -> dict:
    limited = [problem for problem in recorder.problems if (problem.rhs < -1e-6).any()]

    def recorded(group: str, name: str) -> np.ndarray:
        return np.vstack([getattr(problem, group)[problem.columns(name)] for problem in limited])

    return {name: (recorded("lower", name), recorded("upper", name)) for name in (*LEGS, "level")}


def _final_bounds(system: System, market: Market, done: Redispatch, pools: Pools, busy: np.ndarray) -> dict:
    """Each store is held, in every step, to the direction that it ended up with."""
    planned_mw, level_mwh = (
        pools.total(market.schedule.store_mw),
        pools.total(market.schedule.level_mwh(system)),
    )
    charging, bounds = pools.total(done.schedule.store_mw) <= 0, {}
    for name, sign, free in (("charge", -1, charging), ("discharge", 1, ~charging)):
        leg_mw = np.maximum(sign * planned_mw, 0)
        more_mw = np.maximum(pools.total(system.stores.power_mw) - leg_mw, 0)
        bounds[name] = (0 * leg_mw, more_mw * free)
        bounds[f"{name}_less"] = (leg_mw * ~free, leg_mw)
    room_mwh = np.maximum(pools.total(system.stores.energy_mwh) - level_mwh, 0)
    within_day = (np.arange(system.clock.steps) % 24 < 23)[:, None]
    bounds["level"] = (np.minimum(-level_mwh, 0) * within_day, room_mwh * within_day)
    return {name: (lower * busy[:, None], upper * busy[:, None]) for name, (lower, upper) in bounds.items()}
