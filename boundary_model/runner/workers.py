"""The two kinds of worker: fresh local processes, and a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

from boundary_model.faults import refusal
from boundary_model.runner.store import package_fingerprint

# Each worker has one core. Libraries that start a thread for every core would only get in each other's way.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")
# loky takes a worker that has grown by 300 MB for a leak, and restarts it. One GB year needs more than that.
_ROOM_TO_GROW = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e12"}
_CONNECT_SECONDS = 10
_WAIT_FOR_WORKER_SECONDS = 120


class Workers(Protocol):
    @property
    def count(self) -> int: ...

    def submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]: ...

    def close(self, finished: bool) -> None:
        """If the job did not finish, tasks may still be running, and are stopped."""


class LocalWorkers:
    """loky spawns its processes, since HiGHS and polars do not survive a fork. Unlike the standard
    library's pool, it does not run the user's script again in each of them."""

    def __init__(self, count: int) -> None:
        import loky

        self.count = count
        self._pool = loky.ProcessPoolExecutor(
            count, env=_ONE_THREAD | _ROOM_TO_GROW, initializer=_leave_signals_to_parent
        )

    def submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        return self._pool.submit(function, task)

    def close(self, finished: bool) -> None:
        self._pool.shutdown(wait=True, kill_workers=not finished)


def _leave_signals_to_parent() -> None:
    """A worker ignores Ctrl-C, which its parent handles, and ends as soon as its parent is gone."""

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()


class ClusterWorkers:
    """Tasks carry their inputs and return their answers, so workers need no shared disk.

    Dask gives a task to another worker if its own dies.
    """

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise refusal("--scheduler", 'this needs Dask: pip install ".[cluster]"') from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise refusal("--scheduler", f"no Dask scheduler answers at {address} ({error})") from None
        try:
            self._client.wait_for_workers(1, timeout=_WAIT_FOR_WORKER_SECONDS)
        except TimeoutError:
            self._client.close()
            raise refusal(
                "--scheduler", f"no worker has joined; start one with `dask worker {address}`"
            ) from None
        self._executor = self._client.get_executor(pure=False)

    @property
    def count(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        return self._executor.submit(_on_cluster, _Parcel(package_fingerprint(), function, task))

    def close(self, finished: bool) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()


class _Parcel:
    """Keeps Dask from searching a task's lists and tuples for tasks of its own."""

    def __init__(self, package: str, function: Callable[[Any], Any], task: Any) -> None:
        self.package, self.function, self.task = package, function, task


def _on_cluster(parcel: _Parcel) -> Any:
    if parcel.package != package_fingerprint():
        raise refusal(
            "--scheduler", "a worker has another version of boundary-model or HiGHS than this machine"
        )
    return parcel.function(parcel.task)
