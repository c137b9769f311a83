"""A network's constraint cost, shared among its limits as `run` shares it."""

from collections.abc import Sequence
from dataclasses import replace

from boundary_model.analyses.reinforce.network_solver import NetworkRequest
from boundary_model.results.outcome import solve_run
from boundary_model.runner import Answer, Runner, key_of, pack, unpack
from boundary_model.study.assemble import build_boundaries, build_system
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Floats

_Task = tuple[RunInputs, Floats]


def remaining_costs(networks: Sequence[NetworkRequest], runner: Runner) -> list[Floats]:
    """Each limit's cost over the run, for each network."""
    tasks = [(run.run_inputs, rating_mw) for run, rating_mw in networks]
    answers = runner.map_kept("Cost by boundary", _solve, tasks, _key)
    return [unpack(answer["cost"])["by_limit"] for answer in answers]


def _key(task: _Task) -> str:
    run_inputs, rating_mw = task
    return key_of("cost by limit", run_inputs.fingerprint(), rating_mw.tobytes(), analysis="reinforce")


def _solve(task: _Task) -> Answer:
    """A worker's part: a whole run under other ratings."""
    run_inputs, rating_mw = task
    system = build_system(run_inputs)
    limits = replace(build_boundaries(run_inputs), rating_mw=rating_mw).limits(system.clock)
    outcome = solve_run(replace(system, limits=limits))
    return {"cost": pack({"by_limit": outcome.allocation.cost.sum(axis=0)})}
