"""Assess one scenario and year: meet the standard, then measure the links, then find firm capacities."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

import numpy as np

from boundary_model.analyses.derate.case import AdequacyCase
from boundary_model.analyses.derate.estimates import Estimator
from boundary_model.analyses.derate.inputs import AdequacySettings
from boundary_model.analyses.derate.sampling import SampleBatch, Variation, simulate, unpacked
from boundary_model.analyses.derate.search import ShiftSearch
from boundary_model.runner import Runner
from boundary_model.runner.cache import key_of
from boundary_model.system import Floats

_DRAWS_PER_TASK = 100
_PILOT_DRAWS = 10
_MOST_TRIALS = 80
# LOLE is brought to within this share below the standard, and firm capacity to within this share of capacity.
_LOLE_TOLERANCE = 0.01
_FIRM_TOLERANCE = 0.002
_SUMMED = ("flows", "flow_mwh")


@dataclass(frozen=True)
class SequentialMonteCarlo:
    """The weather years of one scenario, year and sensitivity, each with its hash."""

    runner: Runner
    label: str
    settings: AdequacySettings
    years: Sequence[tuple[str, AdequacyCase]]

    @property
    def first(self) -> AdequacyCase:
        return self.years[0][1]

    @property
    def estimator(self) -> Estimator:
        return Estimator(self.settings.synthetic_years)

    def run(
        self,
        step: str,
        variations: Sequence[Variation],
        draws: int | None = None,
        measure: bool = False,
        edges_mw: tuple[float, ...] = (),
    ) -> dict[str, Floats]:
        """The arrays of `simulate`. Those by draw gain a first axis, for the weather year."""
        every, seed = range(draws or self.settings.samples), self.settings.seed
        batches = [
            SampleBatch(
                case, seed, every[first : first + _DRAWS_PER_TASK], tuple(variations), measure, edges_mw
            )
            for _, case in self.years
            for first in every[::_DRAWS_PER_TASK]
        ]
        hashes = {id(case): code for code, case in self.years}

        def key(batch: SampleBatch) -> str:
            return key_of(
                hashes[id(batch.case)], repr((seed, batch.draws, batch.variations, measure, edges_mw))
            )

        found: dict[str, list[Floats]] = {}
        for answer in self.runner.map_kept(f"{self.label}: {step}", simulate, batches, key):
            for name, values in unpacked(answer).items():
                parts = found.setdefault(name, [])
                parts.append(parts.pop() + values if parts and name in _SUMMED else values)
        return {
            name: parts[0]
            if name in _SUMMED
            else np.concatenate(parts).reshape(len(self.years), len(every), *parts[0].shape[1:])
            for name, parts in found.items()
        }


def solve_shift(trials: SequentialMonteCarlo) -> float:
    """The most that can be added to home demand in every hour while LOLE meets the standard."""
    standard, first = trials.settings.lole_standard_hours, trials.first
    scale_mw = max(first.peak_mw, 1.0)
    # Start from the tightest hours with nothing failed, where a trial is quick.
    home_mw = np.concatenate([year.margin_mw[: first.network.homes].sum(axis=0) for _, year in trials.years])
    shift_mw, slope = float(np.quantile(home_mw, min(standard / first.hours, 1))), 0.0
    stages = [(trials.settings.samples, _LOLE_TOLERANCE, 1e-6, 0.02)]
    if trials.settings.samples > 2 * _PILOT_DRAWS:
        stages.insert(0, (_PILOT_DRAWS, 0.1, 1e-3, 0.05))
    for draws, tolerance, resolution, stride in stages:
        search = ShiftSearch(standard * (1 - tolerance / 2), shift_mw, stride * scale_mw, slope)
        for _ in range(_MOST_TRIALS):
            shift_mw = search.next_mw
            lole = trials.run("meeting the standard", [Variation(shift_mw)], draws)["risk"][..., 0].mean()
            search.record(float(lole))
            if standard * (1 - tolerance) <= lole <= standard:
                break
            if search.below and search.width_mw < resolution * scale_mw:
                shift_mw = search.below[0]
                break
        slope = search.slope
    return shift_mw


@dataclass(frozen=True)
class Resource:
    name: str
    kind: str
    capacity_mw: float
    without: Variation
    guess_mw: float


def firm_capacities(
    trials: SequentialMonteCarlo, shift_mw: float, unserved_mwh: Floats, resources: Sequence[Resource]
) -> list[tuple[float | None, float | None]]:
    """For each resource, the MW that never fail and that would, in its place, leave as much energy unserved.

    Each comes with its standard error. With no unserved energy there is nothing to compare.
    """
    target = float(unserved_mwh.mean())
    if not target or not resources:
        return [(None, None)] * len(resources)
    nudge_mw = max(trials.first.peak_mw, 1.0) * 0.002
    nudged = trials.run("firm capacity", [Variation(shift_mw + nudge_mw)])["risk"][:, :, 0, 1].mean()
    slope = max(log(nudged / target), 1e-12) / nudge_mw
    # A search's shift is the opposite of the firm capacity.
    searches = {
        index: ShiftSearch(target, -resource.guess_mw, 0.25 * resource.capacity_mw, slope)
        for index, resource in enumerate(resources)
    }
    found: list[tuple[float | None, float | None]] = [(None, None)] * len(resources)
    for _ in range(_MOST_TRIALS):
        if not searches:
            break
        variations = [
            replace(resources[index].without, shift_mw=shift_mw + search.next_mw)
            for index, search in searches.items()
        ]
        risk = trials.run("firm capacity", variations)["risk"]
        for column, (index, search) in enumerate(list(searches.items())):
            tried_mw, theirs_mwh = search.next_mw, risk[:, :, column, 1]
            search.record(float(theirs_mwh.mean()))
            # Each MW of firm capacity saves at least a MWh in every hour that is short.
            per_mw = max(slope * target, float(risk[:, :, column, 0].mean()))
            gap_mw = (theirs_mwh.mean() - target) / per_mw
            error_mw = trials.estimator.error(theirs_mwh - unserved_mwh) / per_mw
            # The last step is taken without a trial. It need be no finer than the answer's own error.
            close_mw = _FIRM_TOLERANCE * resources[index].capacity_mw
            if abs(gap_mw) * slope < 0.1:
                close_mw = max(close_mw, error_mw)
            if abs(gap_mw) <= close_mw or search.width_mw <= close_mw:
                firm_mw = max(float(np.clip(gap_mw, -close_mw, close_mw)) - tried_mw, 0.0)
                found[index] = firm_mw, error_mw
                del searches[index]
    return found
