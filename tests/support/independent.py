"""The method written out a second time, in MW and absolute levels, as one mixed-integer problem in scipy.

It shares no code with the product's optimisation or pricing: no pooling, no windows, no moves left out,
and a binary variable where the product searches.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array


class Model:
    def __init__(self):
        self.variables, self.rows = [], []

    def variable(self, low, high, cost=0.0, integer=False):
        self.variables.append((low, max(low, high), cost, integer))
        return len(self.variables) - 1

    def constrain(self, terms, low, high):
        self.rows.append((terms, low, high))

    def least_cost(self):
        matrix = lil_array((len(self.rows), len(self.variables)))
        for row, (terms, _, _) in enumerate(self.rows):
            for variable, weight in terms:
                matrix[row, variable] += weight
        low, high, cost, integer = map(np.array, zip(*self.variables, strict=True))
        limits = LinearConstraint(
            matrix.tocsr(), [row[1] for row in self.rows], [row[2] for row in self.rows]
        )
        found = milp(
            cost,
            constraints=limits,
            integrality=integer,
            bounds=Bounds(low, high),
            options={"mip_rel_gap": 0},
        )
        assert found.success, found.message
        return found.fun


def add_store(model, stores, index, step_hours, first_level, last_level, one_way):
    """The (charge, discharge) variables of each step."""
    power, flows, before = stores.power_mw[index], [], model.variable(first_level, first_level)
    for step, hours in enumerate(step_hours):
        charge, discharge = model.variable(0, power), model.variable(0, power)
        last = step == len(step_hours) - 1
        level = model.variable(*((last_level, last_level) if last else (0, stores.energy_mwh[index])))
        gain = [(charge, -hours * stores.efficiency[index]), (discharge, hours)]
        model.constrain([(level, 1), (before, -1), *gain], 0, 0)
        if one_way:
            charging = model.variable(0, 1, integer=True)
            model.constrain([(charge, 1), (charging, -power)], -np.inf, 0)
            model.constrain([(discharge, 1), (charging, power)], -np.inf, power)
        flows.append((charge, discharge))
        before = level
    return flows


def scheduled(units, index, t):
    """Where the market must hold a plant or link, or None if it is dispatched."""
    held = [] if units.schedules is None else list(units.schedules.unit)
    return units.schedules.mw[t, held.index(index)] if index in held else None


def contract(system, p, t):
    """A plant's premium, strike price, whether it is paid when negative, and the share of hours it covers."""
    supported = [] if system.support is None else list(system.support.plant)
    if p not in supported:
        return 0, 0, True, 0
    terms, k = system.support, supported.index(p)
    rates = (0, terms.rate[t, k]) if terms.has_strike[k] else (terms.rate[t, k], 0)
    return *rates, terms.paid_when_negative[k], terms.in_force[t, k]


def market_offer(system, p, t):
    premium, strike, paid_when_negative, _ = contract(system, p, t)
    marked = [] if system.markups is None else list(system.markups.plant)
    markup = system.markups.per_mwh[t, marked.index(p)] if p in marked else 0
    return system.plants.srmc[t, p] - premium - (strike if paid_when_negative else 0) + markup


def support(system, p, t, price):
    premium, strike, paid_when_negative, covered = contract(system, p, t)
    if price < -1e-6 and not paid_when_negative:
        return 0
    return strike - covered * max(price, 0) if strike else premium


def supplies(system, t):
    """(least MW, most MW, price) of each plant, then of each link's imports and exports."""
    plants, links = system.plants, system.links
    for p in range(len(plants.names)):
        held = scheduled(plants, p, t)
        limits = (plants.must_run_mw[t, p], plants.available_mw[t, p]) if held is None else (held, held)
        yield *limits, market_offer(system, p, t)
    for k, price in enumerate(links.foreign_price[t]):
        held, margin, share = scheduled(links, k, t), links.loss[k] * abs(price), links.profile[t, k]
        yield *((0, links.import_mw[k] * share) if held is None else (max(held, 0),) * 2), price + margin
        yield *((-links.export_mw[k] * share, 0) if held is None else (min(held, 0),) * 2), price - margin


def markups(system, fleet):
    """Step × plant of `fleet`, which lists the dispatched plants that burn fuel. For one market."""
    plain, settings, clock = replace(system, markups=None), system.settings, system.clock
    load, place = np.zeros((2, clock.steps, len(fleet)))
    for t in range(clock.steps):
        least, most, price = np.array(list(supplies(plain, t))).T
        size, needed = most - least, system.demand_mw[t].sum() - least.sum()
        for k, p in enumerate(fleet):
            tied = abs(price - price[p]) <= 1e-9
            cheaper = (price < price[p]) & ~tied
            if size[tied].any():
                load[t, k] = np.clip((needed - size[cheaper].sum()) / size[tied].sum(), 0, 1)
            if size[fleet].any():
                place[t, k] = np.average((cheaper + tied / 2)[fleet], weights=size[fleet])
    srmc = system.plants.srmc[:, fleet].clip(min=0)
    found = settings.markup_scarcity * srmc * (2 * place - 1).clip(min=0) ** 2
    for day in clock.days():
        on = 24 * np.average(load[day], axis=0, weights=clock.step_hours[day])
        start = settings.markup_start_cost + settings.markup_start_hours * srmc[day]
        found[day] += start / on.clip(min=2) - settings.markup_stop_share * start / (24 - on).clip(min=2)
    return found


def spill_cost(system, t):
    """Spill is free, unless something is on offer below zero."""
    return -min(0, *(price for least, most, price in supplies(system, t) if most > least))


def offered_cost(system, market):
    """What a market's schedule costs at the prices on offer."""
    schedule, total = market.schedule, 0
    for t, hours in enumerate(system.clock.step_hours):
        trade = [part for flow in schedule.link_mw[t] for part in (max(flow, 0), min(flow, 0))]
        taken = zip([*schedule.plant_mw[t], *trade], supplies(system, t), strict=True)
        total += hours * sum(mw * price for mw, (_, _, price) in taken)
        total += hours * system.settings.voll * schedule.shed_mw[t].sum()
        total += hours * spill_cost(system, t) * schedule.spill_mw[t].sum()
    return total


def dispatch_cost(system, one_way=False):
    """The market as one problem over the whole run, at the prices on offer."""
    model, stores = Model(), system.stores
    step_hours = system.clock.step_hours
    half = stores.energy_mwh / 2
    flows = [add_store(model, stores, s, step_hours, half[s], half[s], one_way) for s in range(len(half))]
    for t, hours in enumerate(step_hours):
        units, demand = list(supplies(system, t)), system.demand_mw[t].sum()
        surplus = sum(least for least, _, _ in units) - demand
        supply = [(model.variable(least, most, hours * price), 1) for least, most, price in units]
        supply.append((model.variable(0, np.inf, hours * system.settings.voll), 1))
        supply.append((model.variable(0, surplus, hours * spill_cost(system, t)), -1))
        supply += [term for store in flows for term in ((store[t][0], -1), (store[t][1], 1))]
        model.constrain(supply, demand, demand)
    return model.least_cost()


def marked_up(cost, terms, index):
    bid = cost - (1 - terms.bid_multiplier[index]) * abs(cost) + terms.bid_adder[index]
    return bid, cost + (terms.offer_multiplier[index] - 1) * abs(cost) + terms.offer_adder[index]


def add_move(model, hours, parts, limit_mw, steps, index, size_mw, cost):
    """The variables of one unit's move one way, whose `parts` are each (room in MW, cost per MWh).

    Each step of its ladder adds its rise in price to all of the move that lies beyond its depth.
    """
    variables = [model.variable(0, room, hours * price) for room, price in parts]
    whole = [(variable, 1) for variable in variables]
    if limit_mw < np.inf:
        model.constrain(whole, 0, limit_mw)
    before = 0
    for k in sorted(np.flatnonzero(steps.unit == index), key=lambda k: steps.depth[k]):
        dearer = steps.adder[k] + steps.markup[k] * abs(cost)
        beyond = model.variable(0, np.inf, hours * (dearer - before))
        model.constrain([*whole, (beyond, -1)], -np.inf, steps.depth[k] * size_mw)
        before = dearer
    return variables


def unit_moves(model, system, market, t):
    """(zone, variable, direction) for each move of a plant or link."""
    plants, links, settings, home = system.plants, system.links, system.settings, market.price[t]

    def guard(bid, offer):
        return (min(bid, home), max(offer, home)) if settings.price_guard else (min(bid, offer), offer)

    def both_ways(units, index, downs, ups, limit_mw, *measures):
        for sign, parts, steps in ((-1, downs, units.ladders.bid), (1, ups, units.ladders.offer)):
            moves = add_move(model, system.clock.step_hours[t], parts, limit_mw, steps, index, *measures)
            yield from ((units.zone[index], variable, sign) for variable in moves)

    for p, output in enumerate(market.schedule.plant_mw[t]):
        cost, available, paid = plants.srmc[t, p], plants.available_mw[t, p], support(system, p, t, home)
        bid, offer = guard(*(price - paid for price in marked_up(cost, plants.terms, p)))
        downs, ups = [(output - plants.must_run_mw[t, p], -bid)], [(available - output, offer)]
        yield from both_ways(plants, p, downs, ups, np.inf, available, cost)
    for k, flow in enumerate(market.schedule.link_mw[t]):
        abroad, loss = market.foreign_price[t, k], links.market_loss[k]
        their_bid, their_offer = marked_up(abroad, links.foreign_terms(market.foreign_price[t]), k)
        fee = abs(home - abroad) if abs(flow) > 1e-6 else 0
        plain_up, plain_down = fee + their_offer * (1 + loss), fee - their_bid * (1 - loss)
        down = home - abroad * (1 + loss) - their_bid * (1 + loss) if flow > 1e-6 else plain_down
        up = abroad * (1 - loss) - home + their_offer * (1 - loss) if flow < -1e-6 else plain_up
        bid, offer = guard(-down, up)
        stepped = settings.interconnector_pricing == "stepped"
        inward, outward, share = max(flow, 0), max(-flow, 0), links.profile[t, k]
        downs = [
            (inward, -bid),
            (links.export_mw[k] * share - outward, max(-bid, plain_down) if stepped else -bid),
        ]
        ups = [
            (outward, offer),
            (links.import_mw[k] * share - inward, max(offer, plain_up) if stepped else offer),
        ]
        yield from both_ways(links, k, downs, ups, links.move_limit_mw[k], links.capacity_mw[k], abroad)


def last_resorts(system, market, t):
    start, voll = market.schedule, system.settings.voll
    for zone in range(len(system.zones)):
        stored = start.store_mw[t, system.stores.zone == zone]
        must_run = system.plants.must_run_mw[t, system.plants.zone == zone].sum()
        here = system.links.zone == zone
        flow = start.link_mw[t, here]
        stuck = np.sign(flow) * np.maximum(abs(flow) - system.links.move_limit_mw[here], 0)
        fixed = np.concatenate([stored, stuck])
        yield zone, 1, system.demand_mw[t, zone] - fixed[fixed < 0].sum() - start.shed_mw[t, zone], voll
        yield zone, -1, start.shed_mw[t, zone], -voll
        yield zone, -1, must_run + fixed[fixed > 0].sum() - start.spill_mw[t, zone], voll
        yield zone, 1, start.spill_mw[t, zone], 0


def day_cost(system, market, day, capability_mw, one_way):
    model, stores, limits = Model(), system.stores, system.limits
    step_hours = system.clock.step_hours[day]
    levels = np.vstack([stores.energy_mwh / 2, market.schedule.level_mwh(system)])
    movable = range(len(stores.names) if system.settings.redispatch_storage else 0)
    flows = [
        add_store(model, stores, s, step_hours, levels[day.start, s], levels[day.stop, s], one_way)
        for s in movable
    ]
    market_flow = market.schedule.injection_mw(system) @ limits.sensitivity.T
    for t, hours in enumerate(step_hours, start=day.start):
        changes = list(unit_moves(model, system, market, t))
        for zone, sign, room, cost in last_resorts(system, market, t):
            changes.append((zone, model.variable(0, room, hours * cost), sign))
        for s in movable:
            up, down = (model.variable(0, np.inf, hours * stores.move_cost[s]) for _ in range(2))
            charge, discharge = flows[s][t - day.start]
            planned = market.schedule.store_mw[t, s]
            model.constrain([(discharge, 1), (charge, -1), (up, -1), (down, 1)], planned, planned)
            changes += [(stores.zone[s], up, 1), (stores.zone[s], down, -1)]
        model.constrain([(variable, sign) for _, variable, sign in changes], 0, 0)
        for k, weights in enumerate(limits.sensitivity):
            terms = [(variable, sign * weights[zone]) for zone, variable, sign in changes]
            model.constrain(terms, -np.inf, capability_mw[t, k] - market_flow[t, k])
    return model.least_cost()


def constraint_cost(system, market):
    limits = system.limits
    exceeded = market.schedule.injection_mw(system) @ limits.sensitivity.T > limits.capability_mw + 1e-6
    return sum(
        day_cost(system, market, day, limits.capability_mw, True)
        - day_cost(system, market, day, limits.capability_mw + np.inf, True)
        for day in system.clock.days()
        if exceeded[day].any()
    )


def nearest_volumes(system, start, final):
    """The MW that the second attribution books to each limit, step × limit. For one market."""
    units = system.plants, system.links, system.stores
    unit_zone = np.concatenate([kind.zone for kind in units])
    demand = system.clock.step_hours @ system.demand_mw
    every = set(unit_zone) | set(np.flatnonzero(demand))
    sides = {}
    for k, weights in enumerate(system.limits.sensitivity):
        named = every & set(np.flatnonzero(weights))
        importing = named if weights.min() < 0 else every - named
        up = demand[list(importing)].sum() < 0.4 * demand.sum() - 1e-6
        zones = importing if up else every - importing
        sides.setdefault((round(demand[list(zones)].sum(), 3), len(zones)), []).append((k, zones, up))
    overload = start.injection_mw(system) @ system.limits.sensitivity.T - system.limits.capability_mw
    zone_of = np.concatenate([unit_zone, *[np.arange(len(demand))] * 2])
    changes = [final.unit_mw - start.unit_mw, final.shed_mw - start.shed_mw, start.spill_mw - final.spill_mw]
    booked = np.zeros(overload.shape)
    for t, change in enumerate(np.hstack(changes)):
        left = np.abs(change)
        for size in sorted(sides):
            asks = {}
            for k, zones, up in sides[size]:
                helps = np.isin(zone_of, list(zones)) & ((change > 0) == up)
                need = max(overload[t, k] - (np.abs(change) - left)[helps].sum(), 0)
                asks[k, up] = helps * left * min(need / max(left[helps].sum(), 1e-12), 1)
            most = np.max(list(asks.values()), axis=0)
            wins = {key: ask >= most * (1 - 1e-9) for key, ask in asks.items()}
            for (k, up), won in wins.items():
                booked[t, k] = (most * won / sum(wins.values())).sum() * (-1 if up else 1)
            left = left - most
    return booked
