"""The notes on how the options were read, and the warnings on what was found."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from boundary_model.analyses.reinforce.assessment import OptionsAssessment
from boundary_model.analyses.reinforce.decision import PROCEED
from boundary_model.analyses.reinforce.scenario_costs import ScenarioCosts
from boundary_model.faults import Findings
from boundary_model.results.units import energy

_LEAST_MWH = 0.5


def note_surprises(scenarios: Sequence[ScenarioCosts], findings: Findings) -> None:
    """Note each earliest year that is not the one given, and each uplift that can change nothing."""
    first = scenarios[0]
    every_year = [ratings for costs in scenarios for ratings in costs.ratings.values()]
    for option, earliest in zip(first.options, first.earliest, strict=True):
        if option.earliest_year < earliest:
            is_first = earliest == first.horizon.first_year
            why = "the first modelled year" if is_first else "that of an option it requires"
            findings.note("options", f"{option.name}'s earliest year is taken as {earliest}, {why}")
        for row in option.uplifts:
            if not any(ratings.is_raised_by(row) for ratings in every_year):
                kind = "" if row["kind"] in ("all", "firm") else f" {row['kind']}"
                message = f"{row['boundary']} has no{kind} limit in its {row['direction']} direction"
                findings.note(f"{row.file}, row {row.number}", f"{message}, so this uplift changes nothing")


def assessment_warnings(found: OptionsAssessment) -> Iterator[str]:
    """A warning for rivals that are both told to proceed, and for each year whose savings rest on VoLL."""
    for (_, one), (position, other) in combinations(enumerate(found.decisions), 2):
        if one.recommendation == other.recommendation == PROCEED and position in one.option.excludes:
            yield (
                f"{one.option.name} and {other.option.name} both pass their tests, but exclude "
                "each other: only one can be built."
            )
    for costs in found.best_paths:
        for year in costs.horizon.modelled:
            if (energy_mwh := costs.base_last_resort_mwh(year)) >= _LEAST_MWH:
                yield (
                    f"{costs.horizon.scenario}, {year}: the base network sheds or spills "
                    f"{energy(energy_mwh)} at VoLL, which savings count."
                )
