"""The assessment from start to end, as one search."""

from collections.abc import Sequence
from dataclasses import dataclass

from boundary_model.analyses.reinforce.outlook import Network, Outlook, Path
from boundary_model.analyses.reinforce.paths import Finder, best_path, finder_for, with_year
from boundary_model.analyses.reinforce.regret import Choices, Decision
from boundary_model.analyses.reinforce.solving import Search, Wanted, together


@dataclass(frozen=True)
class Assessment:
    outlooks: Sequence[Outlook]
    best_paths: list[Path]  # by scenario
    decisions: list[Decision]  # by option
    exact: bool  # whether every path was enumerated


def assess(outlooks: Sequence[Outlook]) -> Search[Assessment]:
    options = range(len(outlooks[0].options))
    alone = [Network(), *(Network(built=1 << option) for option in options)]
    yield [
        wanted
        for outlook in outlooks
        for wanted in outlook.unsolved(
            (index, network) for index in range(len(outlook.modelled)) for network in alone
        )
    ]

    finders = [finder_for(outlook) for outlook in outlooks]
    best = [outlook.nothing for outlook in outlooks]
    while True:
        best = yield from together(
            best_path(finder, {}, path) for finder, path in zip(finders, best, strict=True)
        )
        found = yield from together(_decide(option, finders, best) for option in options)
        # A search with one option held can stumble on a path that beats the best. Then start again
        # from there.
        improved = [
            _least(
                [path, *(decision.scenarios[index].paths[0] for decision in found)], finders[index].outlook
            )
            for index, path in enumerate(best)
        ]
        if improved == best:
            return Assessment(outlooks, best, found, finders[0].exact)
        best = improved


def _least(paths: Sequence[Path], outlook: Outlook) -> Path:
    """The first, unless another is clearly cheaper."""
    outlook.refresh()
    cheapest = min(paths, key=outlook.net_cost)
    return cheapest if outlook.net_cost(cheapest) < outlook.net_cost(paths[0]) - 0.01 else paths[0]


def _decide(option: int, finders: Sequence[Finder], best: Sequence[Path]) -> Search[Decision]:
    """Solve all that the option's recommendation, and the capex at which it flips, rest on."""
    outlooks = [finder.outlook for finder in finders]
    given, earliest = outlooks[0].options[option], outlooks[0].earliest[option]
    near = [[path] for path in best]
    if any(path[option] == earliest for path in best):
        others = yield from together(
            _other_way(option, finder, path) for finder, path in zip(finders, best, strict=True)
        )
        near = [[path, other] for path, other in zip(best, others, strict=True)]
    while True:
        scenarios = []
        for finder, paths in zip(finders, near, strict=True):
            leading = _least(paths, finder.outlook)
            scenarios.append(
                Choices.of(finder.outlook, option, [leading, *paths, *finder.each_year(option, paths)])
            )
        decision = Decision(scenarios, given.under_way)
        wanted: Wanted = []
        for capex in (given.capex, *decision.flips(given.capex)):
            if capex is not None:
                for outlook, paths in zip(outlooks, decision.deciding_paths(capex), strict=True):
                    wanted += outlook.unsolved_on(paths)
        if not wanted:
            return decision
        yield wanted


def _other_way(option: int, finder: Finder, best: Path) -> Search[Path]:
    """The best path that waits, where the best of all proceeds; and the other way round."""
    outlook = finder.outlook
    earliest, *later = outlook.delivery_years[option]
    years: list[int | None] = [*later, None] if best[option] == earliest else [earliest]
    start = with_year(outlook, best, option, years[0])
    if start[option] not in years:
        start = with_year(outlook, best, option, None)
    return (yield from best_path(finder, {option: years}, start))
