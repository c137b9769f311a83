"""The market's storage schedule, in rolling windows with a look-ahead."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market.merit_order import Clearing, MeritOrder
from boundary_model.optimise.blocks import network, offers, storage
from boundary_model.optimise.one_way import solve_one_way
from boundary_model.optimise.program import Problem, Solver
from boundary_model.optimise.window import window_program
from boundary_model.system import Floats, System
from boundary_model.system.arrays import Pools, fraction

_WEEK_HOURS = 168
_LEAST_LOOK_AHEAD_HOURS = 48
_LOOK_AHEAD_CYCLES = 2
# Among hours of equal price, stores charge where the residual demand is lowest and discharge where it
# is highest. The nudge is positive both ways, so they never cycle for a gain of zero.
_CYCLE_NUDGE = 3e-3


@dataclass(frozen=True)
class StorageSchedule:
    output_mw: Floats  # step × store
    price: Floats
    stored_value: Floats  # step × store: what one MWh more in the store is worth


def window_hours(system: System) -> tuple[int, int]:
    """The hours kept from each window, and the hours that it looks beyond them. Both are whole days.

    The look-ahead gives the slowest store time to fill and empty twice. A window is a week, or as
    long as its look-ahead if that is longer.
    """
    look_ahead: float | None = system.settings.look_ahead_hours
    if look_ahead is None:
        stores = system.stores
        cycle_hours = (stores.duration_hours * (1 + 1 / stores.efficiency)).max()
        look_ahead = max(_LEAST_LOOK_AHEAD_HOURS, _LOOK_AHEAD_CYCLES * cycle_hours)
    whole_days = 24 * int(np.ceil(look_ahead / 24))
    return max(_WEEK_HOURS, whole_days), whole_days


def schedule_storage(
    system: System, supply: MeritOrder, demand_mw: Floats, solver: Solver
) -> StorageSchedule:
    """Move stores against the merit order. `demand_mw` is what the tranches of `supply` must meet."""
    clock, stores = system.clock, system.stores
    pools = Pools.alike(stores.duration_hours, stores.efficiency)
    power_mw, energy_mwh = pools.total(stores.power_mw), pools.total(stores.energy_mwh)
    efficiency = stores.efficiency[pools.first]

    idle = supply.clear(demand_mw)
    moves = _moves_from(idle, supply, system, reach_mw=float(power_mw.sum()))
    tightness = _tightness(supply, demand_mw)

    kept, look_ahead = (clock.steps_in(hours) for hours in window_hours(system))
    length = min(kept + look_ahead, clock.steps)
    one_zone = np.zeros(moves.price.shape[1], dtype=np.int64), np.zeros(len(pools), dtype=np.int64)
    program = window_program(length, *one_zone, efficiency, np.empty((0, 1)))

    output_mwh, stored_value = np.zeros((2, clock.steps, len(pools)))
    price = np.zeros(clock.steps)
    opening_mwh = np.zeros(len(pools))
    first = 0
    while first < clock.steps:
        window = slice(first, min(first + length, clock.steps))
        steps = window.stop - first
        plan = storage.Plan(
            power_mwh=clock.step_hours[window, None] * power_mw,
            energy_mwh=energy_mwh,
            efficiency=efficiency,
            output_mwh=np.zeros((steps, len(pools))),
            level_mwh=np.tile(energy_mwh / 2, (steps, 1)),
            opening_mwh=opening_mwh,
            move_cost=np.zeros(len(pools)),
        )
        problem = Problem(program, steps)
        offers.fill(problem, moves[window], nudge=0)
        network.fill_balance(problem, idle.price[window], find_price=True)
        tight = tightness[window, None]
        storage.fill(problem, plan, _CYCLE_NUDGE * (1 + tight), _CYCLE_NUDGE * (2 - tight))
        problem.cost_nudge *= 1 + program.scatter / 20
        solution = solve_one_way(solver, problem, plan).solution

        # The next window writes over the look-ahead.
        charge, discharge = storage.flows(solution, plan)
        output_mwh[window], price[window] = discharge - charge, network.price(solution)
        stored_value[window] = storage.stored_value(solution)
        done = steps if window.stop == clock.steps else kept
        opening_mwh = solution.value("level")[done - 1]
        first += done

    output_mw = pools.share(output_mwh / clock.step_hours[:, None], stores.power_mw)
    return StorageSchedule(output_mw, price, stored_value[:, pools.member_of])


def _moves_from(idle: Clearing, supply: MeritOrder, system: System, reach_mw: float) -> offers.Moves:
    """How far each tranche, then shedding, then spill can move from where it stands with idle stores."""
    hours = system.clock.step_hours[:, None]
    beyond_mw = np.full(len(hours), reach_mw + 1)
    return offers.Moves(
        down_mwh=-hours * np.column_stack([idle.taken_mw, idle.shed_mw, beyond_mw]),
        up_mwh=hours * np.column_stack([supply.offered_mw - idle.taken_mw, beyond_mw, idle.spill_mw]),
        price=np.column_stack([supply.price, np.full(len(hours), supply.voll), supply.spill_price]),
    )


def _tightness(supply: MeritOrder, demand_mw: Floats) -> Floats:
    """The demand left after supply that costs nothing, scaled from 0 to 1 over the run."""
    residual_mw = demand_mw - (supply.offered_mw * (supply.price <= 0)).sum(axis=1)
    return fraction(residual_mw - residual_mw.min(), np.ptp(residual_mw))
