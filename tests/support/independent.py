"""The method written out a second time, in MW and absolute levels, as one mixed-integer problem in scipy.

It shares no code with the product's optimisation or pricing: no pooling, no windows, no moves left out,
and a binary variable where the product searches.
"""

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


def dispatch_cost(system, one_way=False):
    """The market as one problem over the whole run. For systems that need no spill."""
    model, plants, links, stores = Model(), system.plants, system.links, system.stores
    step_hours = system.clock.step_hours
    half = stores.energy_mwh / 2
    flows = [add_store(model, stores, s, step_hours, half[s], half[s], one_way) for s in range(len(half))]
    for t, hours in enumerate(step_hours):
        supply = [(model.variable(0, np.inf, hours * system.settings.voll), 1)]
        for p in range(len(plants.names)):
            supply.append(
                (
                    model.variable(
                        plants.must_run_mw[t, p], plants.available_mw[t, p], hours * plants.srmc[t, p]
                    ),
                    1,
                )
            )
        for k, price in enumerate(links.foreign_price[t]):
            margin = links.loss[k] * abs(price)
            supply.append((model.variable(0, links.import_mw[k], hours * (price + margin)), 1))
            supply.append((model.variable(0, links.export_mw[k], -hours * (price - margin)), -1))
        supply += [term for store in flows for term in ((store[t][0], -1), (store[t][1], 1))]
        model.constrain(supply, system.demand_mw[t].sum(), system.demand_mw[t].sum())
    return model.least_cost()


def marked_up(cost, terms, index):
    bid = cost - (1 - terms.bid_multiplier[index]) * abs(cost) + terms.bid_adder[index]
    return bid, cost + (terms.offer_multiplier[index] - 1) * abs(cost) + terms.offer_adder[index]


def unit_moves(system, market, t):
    """(zone, direction, room in MW, cost per MWh) for each move of a plant or link."""
    plants, links, settings, home = system.plants, system.links, system.settings, market.price[t]

    def guard(bid, offer):
        return (min(bid, home), max(offer, home)) if settings.price_guard else (min(bid, offer), offer)

    for p, output in enumerate(market.schedule.plant_mw[t]):
        bid, offer = guard(*marked_up(plants.srmc[t, p], plants.terms, p))
        yield plants.zone[p], 1, plants.available_mw[t, p] - output, offer
        yield plants.zone[p], -1, output - plants.must_run_mw[t, p], -bid
    for k, flow in enumerate(market.schedule.link_mw[t]):
        abroad, loss = market.foreign_price[t, k], links.market_loss[k]
        their_bid, their_offer = marked_up(abroad, links.foreign_terms(market.foreign_price[t]), k)
        fee = abs(home - abroad) if abs(flow) > 1e-6 else 0
        plain_up, plain_down = fee + their_offer * (1 + loss), fee - their_bid * (1 - loss)
        down = home - abroad * (1 + loss) - their_bid * (1 + loss) if flow > 1e-6 else plain_down
        up = abroad * (1 - loss) - home + their_offer * (1 - loss) if flow < -1e-6 else plain_up
        bid, offer = guard(-down, up)
        stepped = settings.interconnector_pricing == "stepped"
        yield links.zone[k], -1, max(flow, 0), -bid
        yield links.zone[k], 1, max(-flow, 0), offer
        yield (
            links.zone[k],
            -1,
            links.export_mw[k] - max(-flow, 0),
            max(-bid, plain_down) if stepped else -bid,
        )
        yield links.zone[k], 1, links.import_mw[k] - max(flow, 0), max(offer, plain_up) if stepped else offer


def last_resorts(system, market, t):
    start, voll = market.schedule, system.settings.voll
    for zone in range(len(system.zones)):
        stored = start.store_mw[t, system.stores.zone == zone]
        must_run = system.plants.must_run_mw[t, system.plants.zone == zone].sum()
        yield zone, 1, system.demand_mw[t, zone] - stored[stored < 0].sum() - start.shed_mw[t, zone], voll
        yield zone, -1, start.shed_mw[t, zone], -voll
        yield zone, -1, must_run + stored[stored > 0].sum() - start.spill_mw[t, zone], voll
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
        moves = [*unit_moves(system, market, t), *last_resorts(system, market, t)]
        changes = [(zone, model.variable(0, room, hours * cost), sign) for zone, sign, room, cost in moves]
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
