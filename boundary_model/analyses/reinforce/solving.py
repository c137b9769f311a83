"""Solve the networks that the searches ask for, a round at a time, and never the same day twice."""

from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from boundary_model.analyses.reinforce.ledger import Ledger
from boundary_model.analyses.reinforce.trials import Batch, Trial, solve_batch, solve_market
from boundary_model.runner import Runner, unpack
from boundary_model.system import Floats

Result = TypeVar("Result")
Wanted = list[tuple[Ledger, Floats]]
# A search yields the networks that it needs, and carries on once they are in their ledgers.
Search = Generator[Wanted, None, Result]


def together(searches: Iterable[Search[Result]]) -> Search[list[Result]]:
    """Run searches in step, so that one round of solving serves them all."""
    running, results = dict(enumerate(searches)), {}
    while running:
        wanted: Wanted = []
        for index, search in list(running.items()):
            try:
                wanted += next(search)
            except StopIteration as stop:
                results[index] = stop.value
                del running[index]
        if wanted:
            yield wanted
    return [results[index] for index in sorted(results)]


class Solving:
    def __init__(self, runner: Runner, ledgers: Sequence[Ledger]) -> None:
        self._runner, self._store = runner, runner.cache
        self.effort = dict.fromkeys(
            ("markets_solved", "networks_solved", "networks_reused", "days_solved", "rounds"), 0
        )
        keys = {id(ledger.run_inputs): ledger.key for ledger in ledgers}
        runs, reused = [ledger.run_inputs for ledger in ledgers], runner.reused
        for _ in runner.map_kept("Markets", solve_market, runs, lambda run_inputs: keys[id(run_inputs)]):
            pass
        self.effort["markets_solved"] = len(ledgers) - (runner.reused - reused)

    def finish(self, search: Search[Result]) -> Result:
        while True:
            try:
                wanted = next(search)
            except StopIteration as stop:
                return stop.value
            self._solve(wanted)

    def _solve(self, wanted: Wanted) -> None:
        self.effort["rounds"] += 1
        unsolved: dict[Ledger, dict[bytes, Floats]] = {}
        for ledger, rating_mw in wanted:
            if not ledger.has(rating_mw) and not self._found_without_solving(ledger, rating_mw):
                unsolved.setdefault(ledger, {})[rating_mw.tobytes()] = rating_mw
        # The largest batches go first, so that no worker is left with one at the end.
        batches = {
            ledger: list(unsolved[ledger].values())
            for ledger in sorted(unsolved, key=lambda key: -len(unsolved[key]))
        }
        label = f"Networks, round {self.effort['rounds']}"
        answers = self._runner.map(label, solve_batch, self._batches(batches), len(batches))
        for (trials, solved_days), ledger in zip(answers, batches, strict=True):
            self.effort["days_solved"] += solved_days
            self.effort["networks_solved"] += len(trials)
            whole = []
            for content in trials:
                solved = Trial(**unpack(content))
                trial, unknown = ledger.carried_over(solved.rating_mw)
                trial.copy_days(unknown, solved)
                whole.append(trial)
            for trial in whole:
                self._store.put(ledger.trial_key(trial.rating_mw), {"trial": trial.packed()})
                ledger.add(trial)

    def _found_without_solving(self, ledger: Ledger, rating_mw: Floats) -> bool:
        if kept := self._store.get(ledger.trial_key(rating_mw)):
            self.effort["networks_reused"] += 1
            ledger.add(Trial(**unpack(kept["trial"])))
            return True
        trial, unknown = ledger.carried_over(rating_mw)
        if not unknown.any():
            ledger.add(trial)
        return not unknown.any()

    def _batches(self, batches: Mapping[Ledger, list[Floats]]) -> Iterator[Batch]:
        """Each market is read only when its batch is about to be sent."""
        for ledger, ratings_mw in batches.items():
            market = self._store.get(ledger.key) or solve_market(ledger.run_inputs)
            days = [ledger.carried_over(rating_mw)[1] for rating_mw in ratings_mw]
            yield Batch(ledger.run_inputs, market["market"], ratings_mw, days)
