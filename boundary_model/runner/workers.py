"""What the runner asks of its workers, and the local processes that provide it."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, Protocol

# Each worker has one core. Libraries that start a thread for every core would only get in each other's way.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")
# loky takes a worker that has grown by 300 MB for a leak, and restarts it. One GB year needs more than that.
_ROOM_TO_GROW = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e12"}


class Workers(Protocol):
    """Processes that run tasks, here or on a cluster."""

    @property
    def count(self) -> int: ...

    def submit(self, function: Callable[[Any], Any], task: Any) -> Callable[[], Any]:
        """Start a task. Returns a function that waits for its answer."""

    def close(self, finished: bool) -> None:
        """Let the workers go. If the job did not finish, tasks that are still running are stopped."""


class LocalWorkers:
    """Fresh processes on this machine.

    loky spawns them, since HiGHS and polars do not survive a fork. Unlike the standard library's pool, it
    does not run the user's script again in each of them.
    """

    def __init__(self, count: int) -> None:
        import loky

        self.count = count
        # Only this process holds the sending end, so the pipe breaks however the process ends.
        self._pipe = multiprocessing.Pipe(duplex=False)
        self._pool = loky.ProcessPoolExecutor(
            count, env=_ONE_THREAD | _ROOM_TO_GROW, initializer=_follow_parent, initargs=self._pipe[:1]
        )

    def submit(self, function: Callable[[Any], Any], task: Any) -> Callable[[], Any]:
        return self._pool.submit(function, task).result

    def close(self, finished: bool) -> None:
        self._pool.shutdown(wait=True, kill_workers=not finished)
        for end in self._pipe:
            end.close()


def _follow_parent(pipe: Connection) -> None:
    """Make a worker ignore Ctrl-C, which its parent handles, and end as soon as its parent is gone.

    It watches a pipe, because on Windows a process keeps its parent's id after the parent's death.
    """

    def watch() -> None:
        with suppress(EOFError, OSError):
            pipe.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
