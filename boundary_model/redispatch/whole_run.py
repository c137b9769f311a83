"""The re-dispatch of a whole run, put together from its days."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.program import Solver
from boundary_model.redispatch.days import Redispatcher
from boundary_model.redispatch.prices import Prices
from boundary_model.redispatch.threads import solve_periods
from boundary_model.system import Bools, Floats, PlantState, Schedule, System
from boundary_model.system.arrays import TOLERANCE_MW, Pools, fraction, without_noise


@dataclass(frozen=True)
class Redispatch:
    """The re-dispatch of a whole run: the final schedule, the flows, and what it cost to get there."""

    schedule: Schedule  # the final position
    prices: dict[str, Prices]  # by the schedule's field; on a ladder, the mean of what was accepted
    bid_cost: Floats  # by unit, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats
    paid: dict[str, Floats]  # step × member, by the schedule's field: what the operator paid for each move
    market_flow_mw: Floats  # step × limit
    final_flow_mw: Floats
    shadow_price: Floats
    cost: Floats  # in each step
    unlimited_gain: Floats  # in each step: what an unlimited network would also have made
    gap: float  # how far from the exact optimum the cost may be
    plant_state: PlantState
    ties_left: int  # the days on which sharing ties failed
    solver_name: str  # blank if no day had to be solved


def redispatch(system: System, market: Market, solver: Solver | None = None) -> Redispatch:
    """The least-cost change to the market's schedule that keeps every flow within its limit."""
    operator = Redispatcher(system, market, solver)
    done = operator.no_changes()
    for period, changes in solve_periods(operator):
        if changes:
            done.put(period, changes)

    if operator.overflow:
        operator.overflow.settle(done.overflowing)
    accepted = operator.stack.acceptances(done.moved_mwh)
    prices = {"plant_mw": operator.stack.plant_prices, "link_mw": operator.stack.link_prices}
    market_flow_mw = operator.market_flow_mw
    solver_name = operator.solver_name
    del operator, done.moved_mwh  # the stack is the largest thing in a run, and what follows needs its room

    start = market.schedule
    plants, links, shed, spill = (accepted[name] for name in ("plant_mw", "link_mw", "shed_mw", "spill_mw"))
    store_mw = start.store_mw + done.store_mw
    final = Schedule(
        plant_mw=plants.applied_to(start.plant_mw),
        link_mw=links.applied_to(start.link_mw),
        store_mw=store_mw,
        transfer_mw=start.transfer_mw + done.transfer_mw,
        shed_mw=without_noise(shed.applied_to(start.shed_mw)),
        spill_mw=without_noise(-spill.applied_to(-start.spill_mw)),
    )
    move_cost = np.broadcast_to(system.stores.move_cost, store_mw.shape)
    store_cost = move_cost * done.store_mw
    total = system.clock.energy
    plants.put_means(prices["plant_mw"], system.plants.ladders.units, system.clock.step_hours)
    links.put_means(prices["link_mw"], system.links.ladders.units, system.clock.step_hours)
    return Redispatch(
        schedule=final,
        prices=prices | {"store_mw": Prices(-move_cost, move_cost)},
        bid_cost=np.concatenate([plants.bid_cost, links.bid_cost, total(np.maximum(-store_cost, 0))]),
        offer_cost=np.concatenate([plants.offer_cost, links.offer_cost, total(np.maximum(store_cost, 0))]),
        paid={name: kind.paid for name, kind in accepted.items()}
        | {"store_mw": np.abs(store_cost) * system.clock.step_hours[:, None]},
        market_flow_mw=market_flow_mw,
        final_flow_mw=system.limits.flow(final.injection_mw(system)),
        shadow_price=_shared_among_identical(system, done.shadow_price),
        cost=done.cost,
        unlimited_gain=done.unlimited_gain,
        gap=done.gap,
        plant_state=done.plant_state,
        ties_left=done.ties_left,
        solver_name=solver_name,
    )


def occupied_zones(system: System) -> Bools:
    """Whether each zone holds anything: demand, a unit or the end of a transfer."""
    occupied = system.demand_mw.sum(axis=0) > 0
    occupied[np.concatenate([system.plants.zone, system.links.zone, system.stores.zone])] = True
    occupied[system.transfers.zone] = occupied[system.transfers.far_zone] = True
    return occupied


def _shared_among_identical(system: System, shadow_price: Floats) -> Floats:
    """The shadow prices, shared equally among identical limits. The solver gives it all to one of them.

    Injections add up to zero, so a limit on exports from some zones is also a limit on imports to the
    rest. Zones that hold nothing make no difference.
    """
    occupied = occupied_zones(system)
    sensitivity = system.limits.sensitivity[:, occupied]
    _, first, grid = np.unique(
        system.areas.balance[system.areas.of_zone][occupied], return_index=True, return_inverse=True
    )
    alike = Pools.alike((sensitivity - sensitivity[:, first[grid]] + 0.0).T)
    shared = shadow_price.copy()
    for pool in np.flatnonzero(np.bincount(alike.member_of) > 1):
        identical = alike.member_of == pool
        capability_mw = system.limits.capability_mw[:, identical]
        tightest = (capability_mw <= capability_mw.min(axis=1, keepdims=True) + TOLERANCE_MW).astype(float)
        each = fraction(shadow_price[:, identical].sum(axis=1), tightest.sum(axis=1))
        shared[:, identical] = tightest * each[:, None]
    return shared
