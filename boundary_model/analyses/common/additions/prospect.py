"""One scenario's future with plants or links added, and what each addition is worth."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from boundary_model.analyses.common.additions.candidates import Candidate, Unit, with_units
from boundary_model.analyses.common.appraisal.present_value import Discounting
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Floats

WELFARE = ("consumer_surplus", "producer_surplus", "congestion_rent")
# What is kept of each run.
FIGURES = (*WELFARE, "constraint_cost")


class Build(NamedTuple):
    candidate: int  # by position in the list
    year: int


class Variant(NamedTuple):
    """A modelled year with these candidates in service: sorted, and repeated for each block."""

    year: int
    added: tuple[int, ...] = ()


class Value(NamedTuple):
    """What an addition changes, in present values."""

    consumer_surplus: float
    producer_surplus: float
    congestion_rent: float
    constraint_cost: float
    capital: float

    @property
    def welfare(self) -> float:
        return self.consumer_surplus + self.producer_surplus + self.congestion_rent

    @property
    def net_benefit(self) -> float:
        return self.welfare - self.constraint_cost - self.capital


class Prospect:
    """`units` holds, for each of `runs`, the candidates that can be added to it."""

    def __init__(
        self,
        candidates: Sequence[Candidate],
        runs: Sequence[RunInputs],
        units: Sequence[Mapping[int, Unit]],
        discounting: Discounting,
    ) -> None:
        self.scenario, self.candidates, self._discounting = runs[0].scenario, candidates, discounting
        self._runs = list(zip(runs, units, strict=True))
        self.modelled = sorted({run.year for run in runs})
        self.earliest = [max(self.modelled[0], candidate.row["earliest_year"]) for candidate in candidates]
        # Each link's market, as the track spells it.
        self.markets = {position: unit.row.get("market") for each in units for position, unit in each.items()}
        years = range(self.modelled[0], discounting.life(max(self.modelled[-1], *self.earliest)).stop)
        self._weights = dict(zip(years, discounting.weights(years, self.modelled).tolist(), strict=True))
        self.solved: dict[Variant, Floats] = {}  # a year's FIGURES, as the mean of the cases

    def runs(self, variant: Variant) -> list[RunInputs]:
        """One for each case."""
        counts = {position: variant.added.count(position) for position in variant.added}
        return [
            with_units(run, [(units[position], count) for position, count in counts.items()])
            for run, units in self._runs
            if run.year == variant.year
        ]

    def record(self, variant: Variant, figures: Sequence[Sequence[float]]) -> None:
        """Keep a variant's FIGURES, given for each case in the order of `snapshots`."""
        hours = [run.case.hours for run, _ in self._runs if run.year == variant.year]
        scale = np.array([self._discounting.runs_in_a_year(length) for length in hours])
        self.solved[variant] = np.mean(scale[:, None] * figures, axis=0)

    def unsolved(self, plan: Sequence[Build], builds: Iterable[Build]) -> list[Variant]:
        """What must be solved to value each of `builds` on top of the plan."""
        variants = (variant for build in builds for pair in self.comparisons(plan, build) for variant in pair)
        return [variant for variant in dict.fromkeys(variants) if variant not in self.solved]

    def value(self, plan: Sequence[Build], build: Build) -> Value:
        """Of one more build, on top of the plan."""
        change = np.zeros(len(FIGURES))
        for (before, after), weight in self.comparisons(plan, build).items():
            change += weight * (self.solved[after] - self.solved[before])
        row = self.candidates[build.candidate].row
        capital = row["capex"] * self._discounting.capital(build.year, rate=row["cost_of_capital"])
        return Value._make([*change.tolist(), capital])

    def comparisons(self, plan: Sequence[Build], build: Build) -> dict[tuple[Variant, Variant], float]:
        """The runs without and with a build over its life, and each pair's weight in its present value."""
        life = self._discounting.life
        weights: dict[tuple[Variant, Variant], float] = defaultdict(float)
        for year in life(build.year):
            before = tuple(sorted(other.candidate for other in plan if year in life(other.year)))
            after = tuple(sorted((*before, build.candidate)))
            for modelled, weight in zip(self.modelled, self._weights[year], strict=True):
                if weight:
                    weights[Variant(modelled, before), Variant(modelled, after)] += weight
        return weights
