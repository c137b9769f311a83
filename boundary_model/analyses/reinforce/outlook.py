"""One scenario's future: what any network costs in each modelled year, and what any path is worth."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from boundary_model.analyses.common.appraisal.present_value import Discounting
from boundary_model.analyses.reinforce.ledger import Ledger
from boundary_model.analyses.reinforce.options import Option
from boundary_model.analyses.reinforce.solving import Wanted
from boundary_model.faults import refusal
from boundary_model.system import KINDS, Floats

# Each option's year of delivery, or None for never.
Path = tuple[int | None, ...]


class Network(NamedTuple):
    """Sets of options, a bit for each."""

    built: int = 0
    building: int = 0  # those whose construction outages are in force


class Outlook:
    """Costs are exact for networks that have been solved, and floors for the rest."""

    def __init__(
        self, scenario: str, options: Sequence[Option], ledgers: Sequence[Ledger], discounting: Discounting
    ) -> None:
        self.scenario, self.options, self.discounting = scenario, options, discounting
        self.modelled = sorted({ledger.run_inputs.year for ledger in ledgers})
        self._cases = [
            [ledger for ledger in ledgers if ledger.run_inputs.year == year] for year in self.modelled
        ]
        self._changes = [_Changes(options, cases[0]) for cases in self._cases]

        first, last = self.modelled[0], self.modelled[-1]
        self.earliest = [
            max(first, option.earliest_year, *(options[other].earliest_year for other in option.requires))
            for option in options
        ]
        # Delivery may fall one year past the last modelled one, so that waiting a year is always possible.
        self.delivery_years = [range(earliest, max(earliest, last) + 2) for earliest in self.earliest]
        self.years = range(first, discounting.life(max(years[-1] for years in self.delivery_years)).stop)
        self.weights = discounting.weights(self.years, self.modelled)
        self._weight_before = np.vstack(
            [np.zeros(len(self.modelled)), np.cumsum(self.weights, axis=0)]
        ).tolist()
        self.capital_per_capex = [
            {year: discounting.capital(year, option.spend_profile, option.cost_of_capital) for year in years}
            for option, years in zip(options, self.delivery_years, strict=True)
        ]
        self._outage_years = [
            option.outage_years * any(uplift["outage_mw"] for uplift in option.uplifts) for option in options
        ]
        self._costs: list[dict[Network, float]] = [{} for _ in self.modelled]
        self._solved_counts = [0] * len(self.modelled)

    @property
    def nothing(self) -> Path:
        return (None,) * len(self.options)

    def refresh(self) -> int:
        """Forget the floors of years in which more has been solved. Returns how much has been, in all."""
        for index, cases in enumerate(self._cases):
            if (count := sum(map(len, cases))) != self._solved_counts[index]:
                self._solved_counts[index], self._costs[index] = count, {}
        return sum(self._solved_counts)

    def cost(self, index: int, network: Network) -> float:
        """The constraint cost in the modelled year at `index`, as the mean of its cases."""
        known = self._costs[index]
        if network not in known:
            rating_mw, cases = self._changes[index].rating_mw(network), self._cases[index]
            yearly = (
                ledger.cost(rating_mw) * self.discounting.runs_in_a_year(ledger.run_inputs.case.hours)
                for ledger in cases
            )
            known[network] = sum(yearly) / len(cases)
        return known[network]

    def base_last_resort_mwh(self, index: int) -> float:
        """What is shed or spilled to keep the base network's limits, as the mean of the year's cases."""
        rating_mw, cases = self._changes[index].rating_mw(Network()), self._cases[index]
        return sum(ledger.last_resort_mwh(rating_mw) for ledger in cases) / len(cases)

    def unsolved(self, networks: Iterable[tuple[int, Network]]) -> Wanted:
        rated = (
            (index, self._changes[index].rating_mw(network)) for index, network in dict.fromkeys(networks)
        )
        return [
            (ledger, rating)
            for index, rating in rated
            for ledger in self._cases[index]
            if not ledger.has(rating)
        ]

    def unsolved_on(self, paths: Iterable[Path]) -> Wanted:
        return self.unsolved((index, network) for path in paths for index, network, _ in self._terms(path))

    def network_in(self, year: int, path: Path) -> Network:
        built = building = 0
        life = self.discounting.settings.asset_life_years
        for option, delivery in enumerate(path):
            if delivery is not None:
                built |= (delivery <= year < delivery + life) << option
                building |= (delivery - self._outage_years[option] <= year < delivery) << option
        return Network(built, building)

    def _terms(self, path: Path) -> Iterator[tuple[int, Network, float]]:
        """The networks that a path passes through, with the weight of each in each modelled year."""
        life, first = self.discounting.settings.asset_life_years, self.years.start
        changes = {
            max(year + offset, first)
            for year, outage in zip(path, self._outage_years, strict=True)
            if year is not None
            for offset in (-outage, 0, life)
        }
        for start, stop in pairwise(sorted(changes)):
            network = self.network_in(start, path)
            spans = zip(self._weight_before[start - first], self._weight_before[stop - first], strict=True)
            for index, (before, after) in enumerate(spans):
                if after > before:
                    yield index, network, after - before

    def saving(self, path: Path) -> float:
        """The present value of the constraint cost that the path avoids."""
        base = Network()
        return sum(
            weight * (self.cost(index, base) - self.cost(index, network))
            for index, network, weight in self._terms(path)
        )

    def capital(self, option: int, year: int | None) -> float:
        """The present value of an option's capex, and of its delay cost if it is later than it could be."""
        if year is None:
            return 0.0
        given = self.options[option]
        delay = given.delay_cost * self.discounting.factor(self.years.start) * (year > self.earliest[option])
        return given.capex * self.capital_per_capex[option][year] + delay

    def net_cost(self, path: Path) -> float:
        """Against building nothing, so a good path is negative."""
        return sum(self.capital(option, year) for option, year in enumerate(path)) - self.saving(path)


class _Changes:
    """What each option does to one year's ratings."""

    def __init__(self, options: Sequence[Option], ledger: Ledger) -> None:
        self._uplift_mw, self._outage_mw = np.zeros((2, len(options), *ledger.rating_mw.shape))
        for index, option in enumerate(options):
            for row in option.uplifts:
                # A direction with no limit has nothing to raise.
                if (limit := ledger.limits.get((row["boundary"], row["direction"]))) is not None:
                    kinds = slice(None) if row["kind"] == "all" else KINDS.index(row["kind"])
                    self._uplift_mw[index, limit, kinds] += row["uplift_mw"]
                    self._outage_mw[index, limit, kinds] += row["outage_mw"]
        year = ledger.run_inputs.year
        in_tracks = [
            option.in_tracks_from is not None and option.in_tracks_from <= year for option in options
        ]
        self._base_mw = ledger.rating_mw - self._uplift_mw[in_tracks].sum(axis=0)
        for (boundary, direction), limit in ledger.limits.items():
            if (self._base_mw[limit] < 0).any():
                cause = (
                    f"in {year}, {boundary} ({direction}) has less than the uplifts that it is said to count"
                )
                raise refusal("options", cause, column="in_tracks_from")

    def rating_mw(self, network: Network) -> Floats:
        built, building = (
            [bool(bits >> index & 1) for index in range(len(self._uplift_mw))] for bits in network
        )
        change_mw = self._uplift_mw[built].sum(axis=0) - self._outage_mw[building].sum(axis=0)
        return np.maximum(self._base_mw + change_mw, 0.0)
