"""A scenario's best path: which options, in which years.

A finder works on the scenario's costs as they stand, which are lower bounds where a network is unsolved.
`best_path` solves whatever the best-looking path rests on, and searches again, until it rests on solved
networks alone. Every path that it passed over was then worse even at its lower bound.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations, product

import numpy as np

from boundary_model.analyses.common.appraisal.search import SAME_COST, first_least
from boundary_model.analyses.reinforce.network_solver import NetworkSearch
from boundary_model.analyses.reinforce.ratings import NetworkState
from boundary_model.analyses.reinforce.scenario_costs import BuildPath, ScenarioCosts
from boundary_model.system import Floats

# The years of delivery that are left open to some of the options. None is never.
AllowedYears = Mapping[int, Collection[int | None]]

_MOST_OPTIONS_ENUMERATED = 8
_MOST_PATHS_ENUMERATED = 6_000_000


def finder_for(costs: ScenarioCosts) -> "PathFinder":
    """Enumeration where the list of options is short enough, and otherwise exchanges."""
    paths = math.prod(len(years) + 1 for years in costs.delivery_years)
    short = len(costs.options) <= _MOST_OPTIONS_ENUMERATED and paths <= _MOST_PATHS_ENUMERATED
    return Enumeration(costs) if short else Exchanges(costs)


def best_path(finder: "PathFinder", allowed: AllowedYears, start: BuildPath) -> NetworkSearch[BuildPath]:
    """The best allowed path that the finder reaches from `start`, with every network on it solved."""
    costs = finder.costs
    tried = [start]
    while True:
        costs.refresh_bounds()
        path = finder.best(allowed, min(tried, key=costs.net_cost))
        requests = costs.unsolved_on([path])
        if not requests:
            return path
        tried.append(path)
        yield requests


def with_year(costs: ScenarioCosts, path: BuildPath, option: int, year: int | None) -> BuildPath:
    """The path with one option moved, and others moved as little as `requires` and `excludes` demand."""
    options = costs.options
    years = list(path)
    years[option] = year
    if year is not None:
        for needed in options[option].requires:
            years[needed] = min(years[needed] or year, year, costs.delivery_years[needed][-1])
        for member in (option, *options[option].requires):
            for rival in options[member].excludes:
                years[rival] = None
    for index, dependant in enumerate(options):
        if years[index] is not None and dependant.requires:
            ready = max(years[other] or math.inf for other in (index, *dependant.requires))
            years[index] = int(ready) if ready in costs.delivery_years[index] else None
    return tuple(years)


class Exchanges:
    """A local search for a path: move one option at a time, then try pairs, until nothing gains."""

    name = "exchanges"

    def __init__(self, costs: ScenarioCosts) -> None:
        self.costs = costs
        self._years = [[None, *years] for years in costs.delivery_years]

    def best(self, allowed: AllowedYears, start: BuildPath) -> BuildPath:
        """The allowed path at which the moves from `start`, which is allowed, come to rest."""
        path = start
        while True:
            better = self._better(path, self._single_moves(path, range(len(path))), allowed)
            # Pairs are many, so they wait until the single moves have been settled on solved networks.
            if better is None and not self.costs.unsolved_on([path]):
                better = self._better(path, self._pair_moves(path), allowed)
            if better is None:
                return path
            path = better

    def each_year(self, option: int, near: Iterable[BuildPath]) -> list[BuildPath]:
        """The paths of `near`, with the option moved to each year in which it could be, and to never."""
        return list(dict.fromkeys(moved for path in near for moved in self._single_moves(path, [option])))

    def _better(
        self, path: BuildPath, others: Iterable[BuildPath], allowed: AllowedYears
    ) -> BuildPath | None:
        """The cheapest of the others that is allowed, if it is clearly cheaper than the path."""
        best = None
        to_beat = self.costs.net_cost(path) - SAME_COST
        for other in dict.fromkeys(others):
            is_allowed = all(other[option] in years for option, years in allowed.items())
            if is_allowed and (cost := self.costs.net_cost(other)) < to_beat:
                best = other
                to_beat = cost - SAME_COST
        return best

    def _single_moves(self, path: BuildPath, options: Iterable[int]) -> Iterator[BuildPath]:
        return (
            with_year(self.costs, path, option, year) for option in options for year in self._years[option]
        )

    def _pair_moves(self, path: BuildPath) -> Iterator[BuildPath]:
        """Two options that pay only together, one in the place of another, or two that swap years."""
        costs = self.costs
        for one, other in combinations(range(len(path)), 2):
            years = sorted({*costs.delivery_years[one], *costs.delivery_years[other]})
            moves: list[tuple[int | None, int | None]] = [(None, None), (path[other], path[one])]
            moves += [(max(year, costs.earliest[one]), max(year, costs.earliest[other])) for year in years]
            if path[one] is not None:
                moves += [(None, year) for year in years]
            if path[other] is not None:
                moves += [(year, None) for year in years]
            for first, second in moves:
                if first in self._years[one] and second in self._years[other]:
                    yield with_year(costs, with_year(costs, path, one, first), other, second)


class Enumeration:
    """An exact search for a path: the net cost of every one, in an array with an axis for each option."""

    name = "enumeration"

    def __init__(self, costs: ScenarioCosts) -> None:
        self.costs = costs
        self._years: list[list[int | None]] = [[None, *years] for years in costs.delivery_years]
        self._solved_count = -1
        self._net_costs = np.empty(0)

    def best(self, allowed: AllowedYears, start: BuildPath) -> BuildPath:
        """The best allowed path, whatever the start. Among equals, the first, which builds the least."""
        open_years = [
            [year for year in years if option not in allowed or year in allowed[option]]
            for option, years in enumerate(self._years)
        ]
        net_costs = self._all_net_costs()
        for option in allowed:
            net_costs = net_costs.take(list(map(self._years[option].index, open_years[option])), axis=option)
        cheapest = np.unravel_index(first_least(net_costs), net_costs.shape)
        return tuple(years[position] for years, position in zip(open_years, cheapest, strict=True))

    def each_year(self, option: int, near: Iterable[BuildPath]) -> list[BuildPath]:
        """The best path for each year in which the option could be delivered, and for never."""
        by_year = zip(self._years[option], np.moveaxis(self._all_net_costs(), option, 0), strict=True)
        years = (year for year, net_costs in by_year if np.isfinite(net_costs).any())
        return [self.best({option: [year]}, self.costs.no_build) for year in years]

    def _all_net_costs(self) -> Floats:
        solved_count = self.costs.refresh_bounds()
        if solved_count != self._solved_count:
            capital = [
                [self.costs.capital(option, year) for year in years]
                for option, years in enumerate(self._years)
            ]
            self._net_costs = sum(np.ix_(*capital), self._forbidden()) - self._savings()
            self._solved_count = solved_count
        return self._net_costs

    def _forbidden(self) -> Floats:
        """Infinity for each path that breaks a `requires` or an `excludes`, and zero for the rest."""
        delivery = np.ix_(*([year or np.inf for year in years] for years in self._years))
        broken = np.zeros([len(years) for years in self._years], dtype=bool)
        for option, given in enumerate(self.costs.options):
            for needed in given.requires:
                broken |= delivery[needed] > delivery[option]
            for rival in given.excludes:
                broken |= np.isfinite(delivery[rival]) & np.isfinite(delivery[option])
        return np.where(broken, np.inf, 0.0)

    def _savings(self) -> Floats:
        """The saving of every path. In any year an option has few states, so few networks are looked up."""
        costs = self.costs
        # Years are weighed together if each year of delivery leaves each option in the same state in them.
        weights: dict[tuple[tuple[NetworkState, ...], ...], Floats] = {}
        for year, weight in costs.weights.items():
            states = tuple(
                tuple(costs.network_in(year, (None,) * option + (delivery,)) for delivery in years)
                for option, years in enumerate(self._years)
            )
            weights[states] = weights.get(states, 0) + weight
        savings = np.zeros([len(years) for years in self._years])
        for states, weight in weights.items():
            distinct = [list(dict.fromkeys(of_option)) for of_option in states]
            networks = [NetworkState(*map(sum, zip(*parts, strict=True))) for parts in product(*distinct)]
            by_network = np.zeros(len(networks))
            for year, share in zip(costs.horizon.modelled, weight, strict=True):
                if share:
                    by_network += share * np.array(
                        [costs.annual_saving(year, network) for network in networks]
                    )
            by_path = by_network.reshape([len(of_option) for of_option in distinct])
            for option in reversed(range(len(states))):
                by_path = by_path.take(list(map(distinct[option].index, states[option])), axis=option)
            savings += by_path
        return savings


PathFinder = Enumeration | Exchanges
