"""The re-dispatch, a day at a time."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks import network, offers, storage, transfers
from boundary_model.optimise.blocks.frame import Layout, Window
from boundary_model.optimise.one_way import OneWay, solve_one_way
from boundary_model.optimise.parts import Parts
from boundary_model.optimise.program import Problem, Solution, Solver
from boundary_model.optimise.window import Windows
from boundary_model.redispatch.changes import Changes
from boundary_model.redispatch.menu import Menu
from boundary_model.system import Floats, System, Trace
from boundary_model.system.arrays import TOLERANCE_MW, Pools

_LEAST_LOOK_AHEAD_HOURS = 6


def periods_of(system: System) -> list[slice]:
    """The steps that can be re-dispatched alone: each day, or the whole run if days depend on each other."""
    return [slice(0, system.clock.steps)] if _carries_over(system) else system.clock.days()


def _carries_over(system: System) -> bool:
    """Whether a day's changes last past midnight, as a unit that is started or a reservoir's level does."""
    return system.commitment is not None or system.reservoirs is not None


@dataclass(frozen=True)
class _Day:
    window: Window
    problem: Problem
    plan: storage.Plan
    room: transfers.Room
    could_gain_without_limits: bool


class Redispatcher:
    """Holds what every day of a run shares. The capability is an argument, so one market serves many."""

    def __init__(self, system: System, market: Market, solver: Solver | None = None) -> None:
        self.system, self.market = system, market
        clock, stores, areas, links = system.clock, system.stores, system.areas, system.transfers
        self.market_flow_mw = system.limits.flow(market.schedule.injection_mw(system))
        self._parts = Parts(system, plan=market.trace, planned_mw=market.schedule.plant_mw)
        self.menu = Menu(system, market, self._parts)
        self._last: _Day | None = None

        movable = len(stores.names) if system.settings.redispatch_storage else 0
        traits = stores.zone, stores.duration_hours, stores.efficiency, stores.move_cost
        self._pools = pools = Pools.alike(*(trait[:movable] for trait in traits))
        self._power_mw, self._energy_mwh = (
            pools.total(stores.power_mw[:movable]),
            pools.total(stores.energy_mwh[:movable]),
        )
        self._store_shares = np.zeros((len(pools), len(stores.names)))  # pool × store
        self._store_shares[:, :movable] = pools.share(np.eye(len(pools)), stores.power_mw[:movable])
        self._output_mw = pools.total(market.schedule.store_mw[:, :movable])
        self._level_mwh = pools.total(market.schedule.level_mwh(system)[:, :movable])
        self._grid_price = market.area_price[:, areas.first_of_grid]

        self._look_ahead = 0
        if self._parts.commitment is not None:
            self._look_ahead = max(
                self._parts.commitment.reach_steps, clock.steps_in(_LEAST_LOOK_AHEAD_HOURS)
            )
        layout = Layout(
            move_zone=self.menu.zone,
            tags=self.menu.tags,
            store_zone=stores.zone[pools.first],
            store_efficiency=stores.efficiency[pools.first],
            transfer_zones=np.stack([links.zone, links.far_zone]),
            transfer_loss=np.zeros_like(links.loss),  # a change in losses is not re-dispatched
            home=system.home_zone.astype(float),
            balance=areas.balance[areas.of_zone],
            sensitivity=system.limits.sensitivity,
        )
        length = clock.steps_in(24) + self._look_ahead
        self._windows = Windows(system, layout, self._parts, length, solver)
        depth = np.count_nonzero(system.limits.sensitivity, axis=0)
        places = np.stack([depth, system.demand_mw.sum(axis=0)])[:, stores.zone]
        self._scatter = storage.scatter(length, stores, pools, places)

    @property
    def solver_name(self) -> str:
        """The solver that was chosen for its days, or blank until one has been solved."""
        return self._windows.solver_name

    def with_own_solver(self) -> "Redispatcher":
        """A copy that another thread can use at the same time."""
        other = copy(self)
        other._windows = self._windows.with_own_solver()
        other._last = None
        return other

    def no_changes(self) -> Changes:
        return Changes.none(self.system, len(self.menu.zone), self.market.trace)

    def solve(self, period: slice, capability_mw: Floats) -> Changes | None:
        """Re-dispatch one of `periods_of(system)` under its `capability_mw`.

        None if nothing needs to move.
        """
        headroom_mw = capability_mw - self.market_flow_mw[period]
        exceeded = headroom_mw.min(axis=1, initial=0) < -TOLERANCE_MW
        if not exceeded.any():
            return None
        if not _carries_over(self.system):
            return self._solve_window(period, headroom_mw, self.market.trace)

        done = self.no_changes()
        units, water = self._parts.commitment, self._parts.carried_water
        for day in self.system.clock.days():
            steps = self.window_of(day)
            if exceeded[steps].any() or (units and units.differs_from_plan(done.trace, day.start)):
                done.put(day, self._solve_window(steps, headroom_mw[steps], done.trace))
            elif water is not None:
                for name, values in water.follow(day, water.planned_mw[day], done.trace).items():
                    done.trace[name][day] = values
        return done

    def window_of(self, day: slice) -> slice:
        return slice(day.start, min(day.stop + self._look_ahead, self.system.clock.steps))

    def problem(self, day: slice) -> Problem:
        """A day's problem, from the market's position and under the system's own limits."""
        steps = self.window_of(day)
        found = self._day(steps, self.market.trace)
        network.fill_limits(
            found.problem,
            (self.system.limits.capability_mw - self.market_flow_mw)[steps] * found.window.hours,
        )
        return found.problem

    def _solve_window(self, steps: slice, headroom_mw: Floats, trace: Trace) -> Changes:
        day = self._day(steps, trace)
        hours = day.window.hours
        limited = self._solve(day, headroom_mw * hours)
        solution, gap = limited.solution, limited.gap
        cost, unlimited_cost = self._cost(solution, steps), np.zeros(len(hours))
        if day.could_gain_without_limits:
            unlimited = self._solve(self._day(steps, self.market.trace), np.full_like(headroom_mw, np.inf))
            # Either search may have stopped short. A schedule that keeps the limits also serves without them.
            unlimited_cost = min(self._cost(unlimited.solution, steps), cost, key=np.sum)
            gap = max(gap, unlimited.gap)

        charge, discharge = day.plan.flows(solution)
        return Changes(
            moved_mwh=solution.value("move"),
            store_mw=(discharge - charge - day.plan.output_mwh) / hours @ self._store_shares,
            transfer_mw=np.subtract(*day.room.flows(solution)) / hours,
            shadow_price=network.shadow_price(solution),
            cost=cost - unlimited_cost,
            unlimited_gain=-unlimited_cost,
            trace=self._parts.read(solution, day.window),
            binding=limited.priced[day.problem.rows("limit")].max(axis=0),
            gap=gap,
            ties_left=int(solution.ties_left),
        )

    def _cost(self, solution: Solution, steps: slice) -> Floats:
        """By step. Start and no-load costs count only as far as they differ from the market's."""
        cost, units = solution.cost_by_step(), self.system.commitment
        return (
            cost
            if units is None
            else cost - units.cost(self.market.trace, self.system.clock.step_hours, steps).sum(axis=1)
        )

    def _could_gain_without_limits(self, steps: slice, plan: storage.Plan) -> bool:
        """The guard rules out a gain, except from a store that the market had held to one direction."""
        if not self.system.settings.price_guard:
            return True
        first = self._pools.first
        price = self.market.area_price[steps][:, self.system.areas.of_zone[self.system.stores.zone[first]]]
        value = self.market.stored_value[steps][:, first]
        charging_gain = (plan.efficiency * value - price) * (plan.charge_mwh < plan.power_mwh - TOLERANCE_MW)
        discharging_gain = (price - value) * (plan.discharge_mwh < plan.power_mwh - TOLERANCE_MW)
        return bool((np.maximum(charging_gain, discharging_gain) > plan.move_cost + 1e-6).any())

    def _day(self, steps: slice, trace: Trace) -> _Day:
        """The window's problem but for its limits.

        The last is kept, so that a solver can start from its basis.
        """
        if self._last is not None and self._last.window.steps == steps and self._last.window.trace is trace:
            return self._last
        system, first, start = self.system, self._pools.first, self.market.schedule
        window = Window(steps, system.clock.step_hours[steps, None], start, trace)
        plan = storage.Plan(
            power_mwh=self._power_mw * window.hours,
            energy_mwh=self._energy_mwh,
            efficiency=system.stores.efficiency[first],
            output_mwh=self._output_mw[steps] * window.hours,
            level_mwh=self._level_mwh[steps],
            opening_mwh=np.zeros(len(first)),
            move_cost=system.stores.move_cost[first],
            pinned=[day.stop - 1 for day in system.clock.days(len(window.hours))],
        )
        ends_mw = system.transfers.least_mw, system.transfers.most_mw
        room = transfers.Room(
            *((end_mw[steps] - start.transfer_mw[steps]) * window.hours for end_mw in ends_mw)
        )
        problem = self._windows.problem(window)
        offers.fill(problem, self.menu.moves(steps))
        storage.fill(problem, plan, self._scatter)
        room.fill(problem)
        network.fill_balance(problem, self._grid_price[steps])
        storage.guess_value(problem, np.median(self.market.stored_value[steps][:, first], axis=0))
        self._last = _Day(window, problem, plan, room, self._could_gain_without_limits(steps, plan))
        return self._last

    def _solve(self, day: _Day, headroom_mwh: Floats) -> OneWay:
        network.fill_limits(day.problem, headroom_mwh)
        return solve_one_way(self._windows.solver(day.problem), day.problem, (day.plan,))
