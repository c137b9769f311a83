"""Solve the networks that the searches ask for, a round at a time, and never the same day twice."""

from collections.abc import Sequence
from typing import TypeAlias

from boundary_model.analyses.common.appraisal.search import LazySearch, Result
from boundary_model.analyses.reinforce.daily_costs import (
    DailyCosts,
    NetworksTask,
    solve_market,
    solve_networks,
)
from boundary_model.analyses.reinforce.solved_networks import SolvedNetworks
from boundary_model.runner import Runner, pack, unpack
from boundary_model.system import Floats

# A run, and the ratings under which it is to be solved.
NetworkRequest: TypeAlias = tuple[SolvedNetworks, Floats]
NetworkSearch: TypeAlias = LazySearch[NetworkRequest, Result]


class NetworkSolver:
    """The link between the searches and the workers. `effort` counts its work, for the manifest."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._cache = runner.cache
        self.effort = dict.fromkeys(
            ("markets_solved", "networks_solved", "networks_reused", "days_solved", "rounds"), 0
        )

    def clear_markets(self, runs: Sequence[SolvedNetworks]) -> None:
        """Put each run's market in the cache, unless it is there."""
        keys = {id(run.run_inputs): run.market_key for run in runs}
        tasks = [run.run_inputs for run in runs]
        for _ in self._runner.map_kept("Markets", solve_market, tasks, lambda task: keys[id(task)]):
            pass
        self.effort["markets_solved"] = len(runs) - self._runner.reused

    def solve(self, requests: Sequence[NetworkRequest]) -> None:
        """One round: add each network to those of its run."""
        self.effort["rounds"] += 1
        unsolved: dict[SolvedNetworks, dict[bytes, Floats]] = {}
        for run, rating_mw in requests:
            if rating_mw not in run and not self._add_without_solving(run, rating_mw):
                unsolved.setdefault(run, {})[rating_mw.tobytes()] = rating_mw
        # The largest tasks go first, so that no worker is left with one at the end.
        runs = sorted(unsolved, key=lambda run: -len(unsolved[run]))
        tasks = (self._task(run, list(unsolved[run].values())) for run in runs)
        answers = self._runner.map(
            f"Networks, round {self.effort['rounds']}", solve_networks, tasks, len(runs)
        )
        for (networks, solved_days), run in zip(answers, runs, strict=True):
            self.effort["days_solved"] += solved_days
            self.effort["networks_solved"] += len(networks)
            # All are made whole before any is added, so that the days that are copied stay as they were.
            for network in [_made_whole(run, DailyCosts(**unpack(packed))) for packed in networks]:
                self._cache.put(run.network_key(network.rating_mw), {"network": pack(vars(network))})
                run.add(network)

    def _add_without_solving(self, run: SolvedNetworks, rating_mw: Floats) -> bool:
        """Add a network that is in the cache, or whose days can all be copied. Returns whether it was."""
        if kept := self._cache.get(run.network_key(rating_mw)):
            self.effort["networks_reused"] += 1
            run.add(DailyCosts(**unpack(kept["network"])))
            return True
        network, unknown = run.known_days(rating_mw)
        if not unknown.any():
            run.add(network)
        return not unknown.any()

    def _task(self, run: SolvedNetworks, ratings_mw: list[Floats]) -> NetworksTask:
        """A worker's task. It holds the market, which is large, so make it only when it is to be sent."""
        market = self._cache.get(run.market_key) or solve_market(run.run_inputs)
        days = [run.known_days(rating_mw)[1] for rating_mw in ratings_mw]
        return NetworksTask(run.run_inputs, market["market"], ratings_mw, days)


def _made_whole(run: SolvedNetworks, solved: DailyCosts) -> DailyCosts:
    """A worker's answer, with the days that it was not asked for copied from the run's other networks."""
    network, unknown = run.known_days(solved.rating_mw)
    network.copy_days(unknown, solved)
    return network
