"""Re-dispatch a run's days on two threads, where that is quicker. The answer does not depend on it."""

import multiprocessing
import os
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from boundary_model.redispatch.changes import Changes
from boundary_model.redispatch.days import Redispatcher, periods_of

# Compiled code lets go of Python's lock, but a third of each day is Python. More threads would only queue.
_THREADS = 2


def solve_periods(operator: Redispatcher) -> Iterator[tuple[slice, Changes | None]]:
    """Each period of the run, in order, with its changes under the system's own limits."""
    capability_mw = operator.system.limits.capability_mw
    waiting = periods_of(operator.system)
    while waiting and not (operator.solver_name == "simplex" and _has_spare_core()):
        period = waiting.pop(0)
        yield period, operator.solve(period, capability_mw[period])
    if not waiting:
        return

    idle: queue.SimpleQueue[Redispatcher] = queue.SimpleQueue()
    for _ in range(_THREADS):
        idle.put(operator.with_own_solver())

    def solve(period: slice) -> Changes | None:
        own = idle.get()
        try:
            return own.solve(period, capability_mw[period])
        finally:
            idle.put(own)

    threads = ThreadPoolExecutor(_THREADS)
    try:
        yield from zip(waiting, threads.map(solve, waiting), strict=True)
    finally:
        threads.shutdown(cancel_futures=True)


def _has_spare_core() -> bool:
    """Whether a second core is free. A worker shares the machine with other runs, and so has none."""
    is_worker = multiprocessing.parent_process() or threading.current_thread() is not threading.main_thread()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return not is_worker and cores >= _THREADS
