"""Add blocks of interconnection, best first, while welfare less capital and constraint cost rises."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from boundary_model.analyses.common.additions.valuation import (
    Addition,
    AdditionValue,
    ScenarioAdditions,
    VariantRequest,
)
from boundary_model.analyses.common.appraisal.search import SAME_COST, LazySearch, first_least


class ValuedBlock(NamedTuple):
    """One block in one year of delivery, and what it is worth on top of those added before it."""

    addition: Addition
    value: AdditionValue


class Expansion(NamedTuple):
    """One scenario's blocks: those added, in order, and the next of each candidate that has one left."""

    scenario: ScenarioAdditions
    added: list[ValuedBlock]
    passed_over: list[ValuedBlock]


def expand(scenario: ScenarioAdditions) -> LazySearch[VariantRequest, Expansion]:
    """Add the best block in its best year, and so on until none pays.

    A block is usually worth less once another is built, so a value from before that is an upper bound, and
    only the highest is worked out again. Before the search stops, all of them are.
    """
    left = [candidate.row["most_blocks"] for candidate in scenario.candidates]
    added: list[ValuedBlock] = []
    next_blocks = yield from _in_best_years(
        scenario, added, [index for index, count in enumerate(left) if count]
    )
    stale: set[int] = set()  # the candidates that have not been valued since the last was added
    while next_blocks:
        best = _best(list(next_blocks.values()))
        candidate = best.addition.candidate
        pays = best.value.net_benefit > SAME_COST
        if pays and candidate not in stale:
            added.append(best)
            left[candidate] -= 1
            if not left[candidate]:
                del next_blocks[candidate]
            stale = set(next_blocks)
        elif stale:
            again = {candidate} if pays else stale
            next_blocks |= yield from _in_best_years(scenario, added, again)
            stale = stale - again
        else:
            break
    return Expansion(scenario, added, list(next_blocks.values()))


def _best(blocks: Sequence[ValuedBlock]) -> ValuedBlock:
    """The block with the highest net benefit. Among equals, the first."""
    return blocks[first_least([-block.value.net_benefit for block in blocks])]


def _in_best_years(
    scenario: ScenarioAdditions, added: Sequence[ValuedBlock], candidates: Collection[int]
) -> LazySearch[VariantRequest, dict[int, ValuedBlock]]:
    """One more block of each candidate, in its best year, on top of those added."""
    plan = [block.addition for block in added]
    timings = {}
    for candidate in sorted(candidates):
        earliest = scenario.earliest[candidate]
        years = range(earliest, max(earliest, scenario.horizon.last_year) + 1)
        timings[candidate] = [Addition(candidate, year) for year in years]
    yield scenario.unsolved(plan, (addition for each in timings.values() for addition in each))
    return {
        candidate: _best([ValuedBlock(addition, scenario.value(plan, addition)) for addition in each])
        for candidate, each in timings.items()
    }
