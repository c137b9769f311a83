"""Run HiGHS without disturbing, or being disturbed by, the process's other uses of it.

HiGHS keeps a task scheduler for each calling thread. The first solve fixes its number of threads, and a later
solve that asks for another number fails.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import highspy

# On Windows, a wait with no time limit does not see Ctrl-C.
_WAIT_SECONDS = 0.1


@contextmanager
def own_scheduler() -> Iterator[None]:
    """Solves inside this block neither inherit a number of threads nor leave one behind."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def run_highs(highs: highspy.Highs) -> None:
    """Solve the model that `highs` holds, with its own number of threads."""
    with own_scheduler():
        highs.run()


def run_interruptibly(mip: highspy.Highs) -> None:
    """Solve an integer model, which can take minutes, so that Ctrl-C stops it.

    highspy's own `HandleKeyboardInterrupt` allows one solve in a process, and a Dask worker may have several.
    """
    stop = threading.Event()
    mip.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    with ThreadPoolExecutor(1) as thread:
        try:
            solving = thread.submit(run_highs, mip)
            while not solving.done():
                wait([solving], _WAIT_SECONDS)
        finally:
            stop.set()
    solving.result()
