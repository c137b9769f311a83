"""The re-dispatch of a whole run, put together from its days."""

from dataclasses import dataclass

import numpy as np

from boundary_model.market import Market
from boundary_model.optimise.program import Solver
from boundary_model.redispatch.days import Redispatcher
from boundary_model.redispatch.prices import Prices
from boundary_model.redispatch.threads import solve_periods
from boundary_model.system import Floats, Schedule, System, Trace
from boundary_model.system.arrays import TOLERANCE_MW, Pools, fraction, without_noise


@dataclass(frozen=True)
class Redispatch:
    schedule: Schedule  # the final position
    prices: Prices  # plants, then links, then stores
    bid_cost: Floats  # by unit, over the run: what the operator paid, so a bid received is negative
    offer_cost: Floats
    market_flow_mw: Floats  # step × limit
    final_flow_mw: Floats
    shadow_price: Floats
    cost: Floats  # in each step
    unlimited_gain: Floats  # in each step: what an unlimited network would also have made
    gap: float  # how far from the exact optimum the cost may be
    trace: Trace
    ties_left: int  # the days on which sharing ties failed
    solver_name: str  # blank if no day had to be solved


def redispatch(system: System, market: Market, solver: Solver | None = None) -> Redispatch:
    operator = Redispatcher(system, market, solver)
    menu, start, limits = operator.menu, market.schedule, system.limits
    done = operator.no_changes()
    for period, changes in solve_periods(operator):
        if changes:
            done.put(period, changes)

    taken, store_mw = menu.taken(done.moved_mwh), start.store_mw + done.store_mw
    final = Schedule(
        plant_mw=start.plant_mw + taken["plant_mw"].change_mw,
        link_mw=start.link_mw + taken["link_mw"].change_mw,
        store_mw=store_mw,
        transfer_mw=start.transfer_mw + done.transfer_mw,
        shed_mw=without_noise(start.shed_mw + taken["shed_mw"].change_mw),
        spill_mw=without_noise(start.spill_mw - taken["spill_mw"].change_mw),
    )
    move_cost = np.full_like(store_mw, system.stores.move_cost)
    store_cost = move_cost * done.store_mw
    plants, links, total = taken["plant_mw"], taken["link_mw"], system.clock.energy
    return Redispatch(
        schedule=final,
        prices=Prices(
            bid=np.hstack([menu.plant_prices.bid, menu.link_prices.bid, -move_cost]),
            offer=np.hstack([menu.plant_prices.offer, menu.link_prices.offer, move_cost]),
        ),
        bid_cost=np.concatenate([plants.bid_cost, links.bid_cost, total(np.maximum(-store_cost, 0))]),
        offer_cost=np.concatenate([plants.offer_cost, links.offer_cost, total(np.maximum(store_cost, 0))]),
        market_flow_mw=operator.market_flow_mw,
        final_flow_mw=limits.flow(final.injection_mw(system)),
        shadow_price=_shared_among_twins(system, done.shadow_price),
        cost=done.cost,
        unlimited_gain=done.unlimited_gain,
        gap=done.gap,
        trace=done.trace,
        ties_left=done.ties_left,
        solver_name=operator.solver_name,
    )


def _shared_among_twins(system: System, shadow_price: Floats) -> Floats:
    """Identical limits share their shadow price equally; the solver gives it all to one of them.

    Injections add up to zero, so a limit on exports from some zones is also a limit on imports to the
    rest. Zones that hold nothing make no difference.
    """
    occupied = system.demand_mw.sum(axis=0) > 0
    occupied[np.concatenate([system.plants.zone, system.links.zone, system.stores.zone])] = True
    occupied[system.transfers.zone] = occupied[system.transfers.far_zone] = True
    sensitivity = system.limits.sensitivity[:, occupied]
    _, first, grid = np.unique(
        system.areas.balance[system.areas.of_zone][occupied], return_index=True, return_inverse=True
    )
    alike = Pools.alike((sensitivity - sensitivity[:, first[grid]] + 0.0).T)
    shared = shadow_price.copy()
    for pool in np.flatnonzero(np.bincount(alike.member_of) > 1):
        twins = alike.member_of == pool
        capability_mw = system.limits.capability_mw[:, twins]
        tightest = (capability_mw <= capability_mw.min(axis=1, keepdims=True) + TOLERANCE_MW).astype(float)
        each = fraction(shadow_price[:, twins].sum(axis=1), tightest.sum(axis=1))
        shared[:, twins] = tightest * each[:, None]
    return shared
