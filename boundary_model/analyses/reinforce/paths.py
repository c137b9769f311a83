"""Find a scenario's best path: which options, in which years.

Both searches work on an outlook's costs as they stand, which are optimistic where a network is unsolved.
`best_path` solves whatever the best-looking path rests on, and searches again, until it rests on solved
networks alone. Every path that it passed over then looked worse even at its most optimistic.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations, product
from typing import Protocol

import numpy as np

from boundary_model.analyses.reinforce.outlook import Network, Outlook, Path
from boundary_model.analyses.reinforce.solving import Search
from boundary_model.system import Floats

# The choices left open to some of the options.
Allowed = Mapping[int, Collection[int | None]]

_MOST_OPTIONS_ENUMERATED = 8
_MOST_PATHS_ENUMERATED = 6_000_000
_LEAST_GAIN = 1e-3  # in money: a smaller one is rounding


class Finder(Protocol):
    outlook: Outlook
    exact: bool

    def best(self, allowed: Allowed, start: Path) -> Path:
        """The best allowed path that can be found from `start`, which is one."""

    def runners_up(self, path: Path, allowed: Allowed) -> list[Path]:
        """Paths that are likely to be asked about next, and so are worth solving in the same round."""

    def each_year(self, option: int, near: Iterable[Path]) -> list[Path]:
        """Good paths for each year in which the option could be delivered, and for never."""


def finder_for(outlook: Outlook) -> Finder:
    paths = math.prod(len(years) + 1 for years in outlook.delivery_years)
    short = len(outlook.options) <= _MOST_OPTIONS_ENUMERATED and paths <= _MOST_PATHS_ENUMERATED
    return Enumeration(outlook) if short else Exchanges(outlook)


def best_path(finder: Finder, allowed: Allowed, start: Path) -> Search[Path]:
    outlook, tried = finder.outlook, [start]
    while True:
        outlook.refresh()
        path = finder.best(allowed, min(tried, key=outlook.net_cost))
        if not outlook.unsolved_on([path]):
            return path
        tried += (paths := [path, *finder.runners_up(path, allowed)])
        yield outlook.unsolved_on(paths)


def with_year(outlook: Outlook, path: Path, option: int, year: int | None) -> Path:
    """The path with one option moved, and others moved as little as `requires` and `excludes` demand."""
    options, years = outlook.options, list(path)
    years[option] = year
    if year is not None:
        for needed in options[option].requires:
            years[needed] = min(years[needed] or year, year, outlook.delivery_years[needed][-1])
        for member in (option, *options[option].requires):
            for rival in options[member].excludes:
                years[rival] = None
    for index, dependant in enumerate(options):
        if years[index] is not None and dependant.requires:
            needed_years = [years[other] or math.inf for other in (index, *dependant.requires)]
            years[index] = (
                int(max(needed_years)) if max(needed_years) in outlook.delivery_years[index] else None
            )
    return tuple(years)


class Exchanges:
    """Greedy, with exchanges: move one option at a time, then try pairs, until nothing gains."""

    exact = False

    def __init__(self, outlook: Outlook) -> None:
        self.outlook = outlook
        self._choices = [[None, *years] for years in outlook.delivery_years]

    def best(self, allowed: Allowed, start: Path) -> Path:
        path = start
        while True:
            better = self._best_of(path, self._single_moves(path, range(len(path))), allowed)
            # Pairs are many, so they wait until the single moves have been settled on solved networks.
            if better is None and not self.outlook.unsolved_on([path]):
                better = self._best_of(path, self._pair_moves(path, allowed), allowed)
            if better is None:
                return path
            path = better

    def runners_up(self, path: Path, allowed: Allowed) -> list[Path]:
        return []

    def each_year(self, option: int, near: Iterable[Path]) -> list[Path]:
        return list(dict.fromkeys(moved for path in near for moved in self._single_moves(path, [option])))

    def _best_of(self, path: Path, others: Iterable[Path], allowed: Allowed) -> Path | None:
        best, least = None, self.outlook.net_cost(path) - _LEAST_GAIN
        for other in dict.fromkeys(others):
            if _is_allowed(other, allowed) and (cost := self.outlook.net_cost(other)) < least:
                best, least = other, cost - _LEAST_GAIN
        return best

    def _single_moves(self, path: Path, options: Iterable[int]) -> Iterator[Path]:
        return (
            with_year(self.outlook, path, option, year)
            for option in options
            for year in self._choices[option]
        )

    def _pair_moves(self, path: Path, allowed: Allowed) -> Iterator[Path]:
        """Two options that pay only together, one in the place of another, or two that swap years."""
        outlook = self.outlook
        for one, other in combinations(range(len(path)), 2):
            years = sorted({*outlook.delivery_years[one], *outlook.delivery_years[other]})
            moves: list[tuple[int | None, int | None]] = [(None, None), (path[other], path[one])]
            moves += [
                (max(year, outlook.earliest[one]), max(year, outlook.earliest[other])) for year in years
            ]
            if path[one] is not None:
                moves += [(None, year) for year in years]
            if path[other] is not None:
                moves += [(year, None) for year in years]
            for first, second in moves:
                if first in self._choices[one] and second in self._choices[other]:
                    yield with_year(outlook, with_year(outlook, path, one, first), other, second)


def _is_allowed(path: Path, allowed: Allowed) -> bool:
    return all(path[option] in years for option, years in allowed.items())


class Enumeration:
    """Every path at once, as an array with one axis for each option."""

    exact = True

    def __init__(self, outlook: Outlook) -> None:
        self.outlook = outlook
        self._choices: list[list[int | None]] = [[None, *years] for years in outlook.delivery_years]
        self._solved, self._net_costs = -1, np.empty(0)

    def best(self, allowed: Allowed, start: Path) -> Path:
        choices = [
            [year for year in years if option not in allowed or year in allowed[option]]
            for option, years in enumerate(self._choices)
        ]
        costs = self._all_net_costs()
        for option in allowed:
            costs = costs.take([self._choices[option].index(year) for year in choices[option]], axis=option)
        # Among equals, the first: which builds the least.
        cheapest = np.unravel_index((costs <= costs.min() + _LEAST_GAIN).argmax(), costs.shape)
        return tuple(years[position] for years, position in zip(choices, cheapest, strict=True))

    def runners_up(self, path: Path, allowed: Allowed) -> list[Path]:
        return []

    def each_year(self, option: int, near: Iterable[Path]) -> list[Path]:
        possible = np.isfinite(np.moveaxis(self._all_net_costs(), option, 0)).reshape(
            len(self._choices[option]), -1
        )
        years = (year for year, paths in zip(self._choices[option], possible, strict=True) if paths.any())
        return [self.best({option: [year]}, self.outlook.nothing) for year in years]

    def _all_net_costs(self) -> Floats:
        outlook, solved = self.outlook, self.outlook.refresh()
        if solved != self._solved:
            axes = range(len(self._choices))
            capital = np.ix_(
                *([outlook.capital(option, year) for year in self._choices[option]] for option in axes)
            )
            self._solved, self._net_costs = solved, sum(capital, self._forbidden()) - self._savings()
        return self._net_costs

    def _forbidden(self) -> Floats:
        years = np.ix_(*([year or np.inf for year in choices] for choices in self._choices))
        broken = np.zeros([len(choices) for choices in self._choices], dtype=bool)
        for option, given in enumerate(self.outlook.options):
            for needed in given.requires:
                broken |= years[needed] > years[option]
            for rival in given.excludes:
                broken |= np.isfinite(years[rival]) & np.isfinite(years[option])
        return np.where(broken, np.inf, 0.0)

    def _savings(self) -> Floats:
        """Year by year, each option is in one of a few states, so few networks need looking up."""
        outlook, count = self.outlook, len(self._choices)
        weights: dict[tuple[tuple[Network, ...], ...], Floats] = {}
        for year, weight in zip(outlook.years, outlook.weights, strict=True):
            states = tuple(
                tuple(
                    outlook.network_in(year, (None,) * option + (delivery,))
                    for delivery in self._choices[option]
                )
                for option in range(count)
            )
            weights[states] = weights.get(states, 0) + weight
        savings = np.zeros([len(choices) for choices in self._choices])
        for states, weight in weights.items():
            distinct = [list(dict.fromkeys(of_option)) for of_option in states]
            networks = [Network(*map(sum, zip(*parts, strict=True))) for parts in product(*distinct)]
            table = np.zeros(len(networks))
            for index in np.flatnonzero(weight).tolist():
                base = outlook.cost(index, Network())
                table += weight[index] * np.array(
                    [base - outlook.cost(index, network) for network in networks]
                )
            spread = table.reshape([len(of_option) for of_option in distinct])
            for option in reversed(range(count)):
                spread = spread.take([distinct[option].index(state) for state in states[option]], axis=option)
            savings += spread
        return savings
