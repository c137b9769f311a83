"""Clear the market in rolling windows, where stores, trade or parts tie steps and areas together."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from boundary_model.market.supply import Position, Supply
from boundary_model.optimise.blocks import network, offers, storage, transfers
from boundary_model.optimise.blocks.frame import Layout, Window
from boundary_model.optimise.one_way import solve_one_way
from boundary_model.optimise.parts import Parts, joined, untagged
from boundary_model.optimise.program import Problem, Solver
from boundary_model.optimise.window import Windows
from boundary_model.system import Floats, Limits, Schedule, Stores, System, Trace
from boundary_model.system.arrays import TOLERANCE_MW, Pools, sum_by, without_noise

_WEEK_HOURS = 168
_UNTIED_STEPS = 24  # where nothing ties one step to the next, any length will do
_LEAST_LOOK_AHEAD_HOURS = 48
_LOOK_AHEAD_CYCLES = 2
_KINK_SHARE = 1e-6  # of the supply that is needed
_NEGLIGIBLE_SHARE = 1e-4  # of all the energy that can be stored
# Far below that of supply, so that among hours of equal price a store charges where most of the marginal
# supply is spare, and discharges where least is.
_STORE_TIE_SLOPE = 0.01


@dataclass(frozen=True)
class Rolled:
    schedule: Schedule
    area_price: Floats
    stored_value: Floats
    shadow_price: Floats
    trace: Trace
    ties_left: int  # the windows in which sharing ties failed


def window_steps(system: System, parts: Parts) -> tuple[int, int]:
    """The steps kept from each window, and the steps that it looks beyond them. Both are whole days.

    The look-ahead gives the slowest store time to fill and empty twice, and sees a unit through its minimum
    times. A window is a week, or as long as its look-ahead if that is longer.
    """
    clock, stores, settings = system.clock, system.stores, system.settings
    if system.reservoirs is not None and settings.hydro_foresight == "perfect":
        return clock.steps, 0
    if not stores.names and not parts.tracked.size:
        return _UNTIED_STEPS, 0
    look_ahead: float | None = settings.look_ahead_hours
    if look_ahead is None:
        look_ahead = max(_LEAST_LOOK_AHEAD_HOURS, _LOOK_AHEAD_CYCLES * _slowest_cycle_hours(stores))
    if parts.commitment is not None:
        look_ahead = max(look_ahead, parts.commitment.reach_steps * clock.block_hours)
    whole_days = 24 * int(np.ceil(look_ahead / 24))
    return clock.steps_in(max(_WEEK_HOURS, whole_days)), clock.steps_in(whole_days)


def _slowest_cycle_hours(stores: Stores) -> float:
    """How long the slowest store takes to fill and empty. Tiny ones do not set the windows of the rest."""
    cycle_hours = stores.duration_hours * (1 + 1 / stores.efficiency)
    slowest_first = np.argsort(-cycle_hours)
    counted = np.cumsum(stores.energy_mwh[slowest_first]) > _NEGLIGIBLE_SHARE * stores.energy_mwh.sum()
    return float(cycle_hours[slowest_first][counted].max(initial=0))


class RollingMarket:
    """Each window moves tranches, stores and transfers away from the plain merit order."""

    def __init__(self, system: System, parts: Parts, supply: Supply, solver: Solver | None) -> None:
        self._system, self._parts, self._supply = system, parts, supply
        clock, areas, stores, links = system.clock, system.areas, system.stores, system.transfers
        self._idle = idle = supply.in_merit_order()
        self._limits = areas.limits or Limits.none(clock.steps, len(areas.names))
        self._start = supply.schedule(
            idle, np.zeros((clock.steps, len(stores.names))), np.zeros_like(links.most_mw)
        )
        position_mw = (
            sum_by(idle.taken_mw, supply.area, len(areas.names))
            + idle.shed_mw
            - idle.spill_mw
            - supply.needed_mw
        )
        self._headroom_mw = self._limits.capability_mw - self._limits.flow(position_mw)

        store_area, ends = areas.of_zone[stores.zone], areas.of_zone[np.stack([links.zone, links.far_zone])]
        self._stores = Pools.alike(store_area, stores.duration_hours, stores.efficiency)
        self._store_power_mw = self._stores.total(stores.power_mw)
        self._store_energy_mwh = self._stores.total(stores.energy_mwh)
        self._links = Pools.alike(ends, links.loss)
        self._link_room_mw = self._links.total(links.least_mw), self._links.total(links.most_mw)
        self._resorts = _last_resorts(system, parts, supply, idle)
        each_area = np.arange(len(areas.names))
        layout = Layout(
            move_zone=np.concatenate([supply.area, each_area, each_area, each_area]),
            tags=joined([supply.tags, untagged(3 * len(each_area))]),
            store_zone=store_area[self._stores.first],
            store_efficiency=stores.efficiency[self._stores.first],
            transfer_zones=ends[:, self._links.first],
            transfer_loss=links.loss[self._links.first],
            home=areas.home.astype(float),
            balance=areas.balance,
            sensitivity=self._limits.sensitivity,
        )
        self._grid_price = idle.price[:, areas.first_of_grid]
        self._price_side = _price_side(system, supply)
        needed_mw = sum_by(supply.needed_mw, areas.balance, len(areas.first_of_grid))
        self._needed_mwh = np.maximum(needed_mw, 0) * clock.step_hours[:, None]
        self._ties_left = 0
        self._kept, look_ahead = window_steps(system, parts)
        self._length = self._kept + look_ahead
        self._windows = Windows(system, layout, parts, self._length, solver)
        places = np.stack(
            [np.zeros(len(store_area)), system.by_area(system.demand_mw.sum(axis=0))[store_area]]
        )
        self._scatter = storage.scatter(min(self._length, clock.steps), stores, self._stores, places)

        self._trace = parts.empty_trace()
        self._moved_mwh = np.zeros((clock.steps, len(layout.move_zone)), order="F")
        self._store_mwh, self._stored_value = np.zeros((2, clock.steps, len(self._stores)))
        self._link_mwh = np.zeros((clock.steps, len(self._links)))
        self._price, self._shadow_price = np.zeros_like(idle.price), np.zeros_like(self._headroom_mw)

    def problems(self) -> Iterator[tuple[slice, Problem]]:
        """Each window's kept steps and its problem. It is solved when the next is asked for."""
        clock = self._system.clock
        first, opening_mwh = 0, np.zeros(len(self._stores))
        while first < clock.steps:
            steps = slice(first, min(first + self._length, clock.steps))
            kept = steps.stop - first if steps.stop == clock.steps else self._kept
            if self._limits.sensitivity.ndim == 3:
                self._windows = self._windows.with_sensitivity(self._limits.sensitivity[steps])
            window = Window(steps, clock.step_hours[steps, None], self._start, self._trace)
            plan = self._plan(window, opening_mwh)
            room = transfers.Room(*(room_mw[steps] * window.hours for room_mw in self._link_room_mw))
            problem = self._problem(window, plan, room)
            yield slice(first, first + kept), problem
            solution = solve_one_way(
                self._windows.solver(problem), problem, (plan, room), self._price_shift(problem, steps)
            ).solution
            self._ties_left += solution.ties_left

            # The next window writes over the look-ahead.
            self._moved_mwh[steps], self._price[steps] = (
                solution.value("move"),
                network.price(solution, self._windows.layout),
            )
            self._store_mwh[steps], self._link_mwh[steps] = (
                -np.subtract(*plan.flows(solution)),
                np.subtract(*room.flows(solution)),
            )
            self._stored_value[steps], self._shadow_price[steps] = (
                storage.stored_value(solution),
                network.shadow_price(solution),
            )
            for name, values in self._parts.read(solution, window).items():
                if not first:
                    self._trace[name] = np.zeros((clock.steps, values.shape[1]))
                self._trace[name][steps] = values
            first, opening_mwh = first + kept, solution.value("level")[kept - 1]

    def clear(self) -> Rolled:
        for _ in self.problems():
            pass
        system, idle, links = self._system, self._idle, self._system.transfers
        hours = system.clock.step_hours[:, None]
        tranches, areas = idle.taken_mw.shape[1], idle.price.shape[1]
        moved_mw = np.split(
            self._moved_mwh / hours, [tranches, tranches + areas, tranches + 2 * areas], axis=1
        )
        shed_mw, spill_mw = idle.shed_mw + moved_mw[1], idle.spill_mw - moved_mw[2] - moved_mw[3]
        position = Position(
            (idle.taken_mw + moved_mw[0]).clip(0, self._supply.order.offered_mw),
            without_noise(shed_mw),
            without_noise(spill_mw),
            self._price,
        )
        link_mw = self._link_mwh / hours
        room_mw = np.where(link_mw[:, self._links.member_of] > 0, links.most_mw, links.least_mw)
        store_mw = self._stores.share(self._store_mwh / hours, system.stores.power_mw)
        schedule = self._supply.schedule(position, store_mw, self._links.share(link_mw, room_mw))
        return Rolled(
            schedule,
            self._price,
            self._stored_value[:, self._stores.member_of],
            self._shadow_price,
            self._trace,
            self._ties_left,
        )

    def _price_shift(self, problem: Problem, steps: slice) -> Floats | None:
        """By row: a little less demand, at which to read the prices of a window that follows another.

        Its stores open with just what the last window planned for these hours. That puts the price on a
        kink, where the smallest unit could otherwise tip it.
        """
        if not steps.start or not len(self._stores):
            return None
        shift = np.zeros_like(problem.rhs)
        shift[problem.rows("balance")] = -_KINK_SHARE * self._needed_mwh[steps]
        return shift

    def _plan(self, window: Window, opening_mwh: Floats) -> storage.Plan:
        stores, pools = self._system.stores, self._stores
        energy_mwh = self._store_energy_mwh
        return storage.Plan(
            power_mwh=window.hours * self._store_power_mw,
            energy_mwh=energy_mwh,
            efficiency=stores.efficiency[pools.first],
            output_mwh=np.zeros((len(window.hours), len(pools))),
            level_mwh=np.tile(energy_mwh / 2, (len(window.hours), 1)),
            opening_mwh=opening_mwh,
            move_cost=np.zeros(len(pools)),
        )

    def _problem(self, window: Window, plan: storage.Plan, room: transfers.Room) -> Problem:
        steps, hours, order = window.steps, window.hours, self._supply.order
        taken_mw, resorts = self._idle.taken_mw[steps], self._resorts[steps]
        moves = offers.Moves(
            down_mwh=hours * np.hstack([-taken_mw, resorts.down_mwh]),
            up_mwh=hours * np.hstack([order.offered_mw[steps] - taken_mw, resorts.up_mwh]),
            price=np.hstack([order.price[steps], resorts.price]),
        )
        problem = self._windows.problem(window)
        # A last resort comes after any tranche at its price.
        areas = self._idle.price.shape[1]
        nudge = offers.MOVE_NUDGE * np.repeat([0, 1, -1], [taken_mw.shape[1], areas, 2 * areas])
        offers.fill(problem, moves, nudge, np.where(nudge < 0, moves.up_mwh, moves.down_mwh))
        network.fill_balance(problem, self._grid_price[steps], self._price_side[steps])
        network.fill_limits(problem, self._headroom_mw[steps] * hours)
        storage.fill(problem, plan, self._scatter, _STORE_TIE_SLOPE)
        storage.guess_value(problem, self._idle.price[steps].mean(axis=0)[self._windows.layout.store_zone])
        room.fill(problem)
        return problem


def _last_resorts(system: System, parts: Parts, supply: Supply, idle: Position) -> offers.Moves:
    """For each area, in MW: shedding; free spill of its surplus must-run output; any more spill, at VoLL.

    If all spill were free, a unit could stay at its minimum for nothing, where it should have to stop.
    """
    plants, stores, voll = system.plants, system.stores, system.settings.voll
    free_mw = np.maximum(-supply.needed_mw, idle.spill_mw) if system.areas.free_spill else idle.spill_mw
    spillable_mw = np.maximum(supply.must_run_mw, 0) + system.by_area(stores.power_mw, stores.zone)
    spillable_mw += system.by_area(plants.available_mw[:, parts.tracked], plants.zone[parts.tracked])
    spill_price = np.column_stack(
        [supply.order.of(np.flatnonzero(supply.area == area)).spill_price for area in range(free_mw.shape[1])]
    )
    nothing = np.zeros_like(free_mw)
    return offers.Moves(
        down_mwh=np.hstack([-idle.shed_mw, idle.spill_mw - free_mw, -spillable_mw - 1]),
        up_mwh=np.hstack([supply.demand_mw - idle.shed_mw, idle.spill_mw, nothing]),
        price=np.hstack([nothing + voll, spill_price, nothing - voll]),
    )


def _price_side(system: System, supply: Supply) -> Floats:
    """Step × grid: −1 to price the last MWh supplied, 1 to price the next where none is, 0 if none can be."""
    areas, links, grids = system.areas, system.transfers, len(system.areas.first_of_grid)
    near, far = areas.balance[areas.of_zone[np.stack([links.zone, links.far_zone])]]
    more_mw = sum_by(supply.demand_mw + np.abs(supply.must_run_mw), areas.balance, grids)
    more_mw += sum_by(supply.order.offered_mw, areas.balance[supply.area], grids)
    more_mw += sum_by(links.most_mw * (near != far), near, grids)
    more_mw -= sum_by(links.least_mw * (near != far), far, grids)
    needed_mw = sum_by(supply.needed_mw, areas.balance, grids)
    return np.where(needed_mw > TOLERANCE_MW, -1.0, more_mw > TOLERANCE_MW)
