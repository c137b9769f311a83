"""The re-dispatch of one day. Days do not depend on each other, so any of them can be solved alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.blocks import network, offers, storage
from boundary_model.optimise.one_way import OneWay, solve_one_way
from boundary_model.optimise.program import Problem, Program, Solver
from boundary_model.optimise.solvers import solver_for
from boundary_model.optimise.window import window_program
from boundary_model.redispatch.menu import Menu
from boundary_model.system import Bools, Floats, System
from boundary_model.system.arrays import TOLERANCE_MW, Pools


@dataclass(frozen=True)
class Day:
    """Each array has a row for each step of the day."""

    moved_mwh: Floats  # by move of the menu
    store_change_mw: Floats
    shadow_price: Floats  # by limit
    binding: Bools  # by limit: whether more of it could change anything in the day
    cost: Floats  # beyond what an unlimited network would have cost
    unlimited_gain: Floats
    gap: float  # how far from the exact optimum the cost may be


class Redispatcher:
    """Holds what every day of a run shares. The capability is an argument, so one market serves many."""

    def __init__(self, system: System, market: Market, solver: Solver | None = None) -> None:
        self.system, self.market = system, market
        self.market_flow_mw = system.limits.flow(market.schedule.injection_mw(system))
        self.menu = Menu(system, market)
        self._solver = solver or solver_for(system)
        self._last: tuple[slice, Problem, storage.Plan] | None = None

        stores = system.stores
        movable = len(stores.names) if system.settings.redispatch_storage else 0
        traits = stores.zone, stores.duration_hours, stores.efficiency, stores.move_cost
        self._pools = Pools.alike(*(trait[:movable] for trait in traits))
        self._power_mw = self._pools.total(stores.power_mw[:movable])
        self._store_shares = np.zeros((len(self._pools), len(stores.names)))  # pool × store
        self._store_shares[:, :movable] = self._pools.share(
            np.eye(len(self._pools)), stores.power_mw[:movable]
        )
        self._energy_mwh = self._pools.total(stores.energy_mwh[:movable])
        self._output_mw = self._pools.total(market.schedule.store_mw[:, :movable])
        self._level_mwh = self._pools.total(market.schedule.level_mwh(system)[:, :movable])

        # A limit that no move can touch has no row. Its flow is zero, which no capability is below.
        self._limits = np.flatnonzero(system.limits.sensitivity[:, self.menu.zone].any(axis=1))

    @cached_property
    def _program(self) -> Program:
        clock, stores = self.system.clock, self.system.stores
        return window_program(
            min(clock.steps_in(24), clock.steps),
            self.menu.zone,
            stores.zone[self._pools.first],
            stores.efficiency[self._pools.first],
            self.system.limits.sensitivity[self._limits],
        )

    def solve(self, day: slice, capability_mw: Floats) -> Day | None:
        """Re-dispatch the steps `day` under their `capability_mw`. None if no limit is exceeded."""
        headroom_mw = (capability_mw - self.market_flow_mw[day])[:, self._limits]
        if not (headroom_mw < -TOLERANCE_MW).any():
            return None
        hours = self.system.clock.step_hours[day, None]
        problem, plan = self._window(day)
        limited = self._solve(problem, plan, headroom_mw * hours)
        solution = limited.solution

        unlimited_cost, gap = np.zeros(len(hours)), limited.gap
        if self._could_gain_without_limits(day, plan):
            unlimited = self._solve(problem, plan, np.full_like(headroom_mw, np.inf))
            gap = max(gap, unlimited.gap)
            # Either search may have stopped short. A schedule that keeps the limits also serves without them.
            unlimited_cost = min(unlimited.solution, solution, key=lambda found: found.cost).cost_by_step()

        charge, discharge = storage.flows(solution, plan)
        shadow_price = np.zeros((len(hours), len(self.system.limits.names)))
        shadow_price[:, self._limits] = network.shadow_price(solution)
        binding = np.zeros(shadow_price.shape[1], dtype=bool)
        binding[self._limits] = limited.priced[solution.problem.rows("limit")].any(axis=0)
        return Day(
            moved_mwh=solution.value("move"),
            store_change_mw=(discharge - charge - plan.output_mwh) / hours @ self._store_shares,
            shadow_price=shadow_price,
            binding=binding,
            cost=solution.cost_by_step() - unlimited_cost,
            unlimited_gain=-unlimited_cost,
            gap=gap,
        )

    def _could_gain_without_limits(self, day: slice, plan: storage.Plan) -> bool:
        """The guard rules out a gain, except from a store that the market had held to one direction."""
        if not self.system.settings.price_guard:
            return True
        price, value = self.market.price[day, None], self.market.stored_value[day][:, self._pools.first]
        charging_gain = (plan.efficiency * value - price) * (plan.charge_mwh < plan.power_mwh - TOLERANCE_MW)
        discharging_gain = (price - value) * (plan.discharge_mwh < plan.power_mwh - TOLERANCE_MW)
        return bool((np.maximum(charging_gain, discharging_gain) > plan.move_cost + 1e-6).any())

    def _plan(self, day: slice) -> storage.Plan:
        hours, stores = self.system.clock.step_hours[day, None], self.system.stores
        return storage.Plan(
            power_mwh=self._power_mw * hours,
            energy_mwh=self._energy_mwh,
            efficiency=stores.efficiency[self._pools.first],
            output_mwh=self._output_mw[day] * hours,
            level_mwh=self._level_mwh[day],
            opening_mwh=np.zeros(len(self._pools)),
            move_cost=stores.move_cost[self._pools.first],
        )

    def _window(self, day: slice) -> tuple[Problem, storage.Plan]:
        """The day's problem but for its limits. The last is kept, so that a solver can start from its basis."""
        if self._last is None or self._last[0] != day:
            problem, plan = Problem(self._program, day.stop - day.start), self._plan(day)
            offers.fill(problem, self.menu.moves(day))
            storage.fill(problem, plan, offers.MOVE_NUDGE, offers.MOVE_NUDGE)
            network.fill_balance(problem, self.market.price[day])
            problem.set_rows("continuity", dual_guess=-self.market.stored_value[day][:, self._pools.first])
            problem.cost_nudge *= self._program.scatter
            self._last = day, problem, plan
        return self._last[1:]

    def _solve(self, problem: Problem, plan: storage.Plan, headroom_mwh: Floats) -> OneWay:
        network.fill_limits(problem, headroom_mwh)
        return solve_one_way(self._solver, problem, plan)
