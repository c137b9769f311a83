"""The one runner for all many-run work."""

import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from types import TracebackType
from typing import Self, TypeVar

from boundary_model.faults import refusal
from boundary_model.results.placement import check_outside_studies
from boundary_model.runner.cache import Answer, RunCache
from boundary_model.runner.cluster import ClusterWorkers
from boundary_model.runner.workers import LocalWorkers, Workers

Task = TypeVar("Task")
Result = TypeVar("Result")

# Called with what is being done, how many tasks have finished, and how many there are.
Progress = Callable[[str, int, int], None]

_TASKS_AHEAD_PER_WORKER = 3


class Runner:
    """Runs tasks in this process, in local ones or on Dask. The answers depend on none of its arguments.

    `workers` defaults to the number of cores. `scheduler` is the address of a Dask cluster to use in their
    place. `cache` is a folder in which finished runs are kept for a later job.
    """

    def __init__(
        self,
        workers: int | None = None,
        progress: Progress | None = None,
        scheduler: str | None = None,
        cache: Path | str | None = None,
    ) -> None:
        if workers is not None and workers < 1:
            raise refusal("--workers", f"must be at least 1, not {workers}")
        if cache is not None and Path(cache).is_file():
            raise refusal(cache, "is a file; --cache takes a folder")
        if cache is not None:
            check_outside_studies(Path(cache), "--cache")
        self._count = workers
        self._scheduler = scheduler
        self._progress = progress or (lambda label, done, total: None)
        self._cache = None if cache is None else RunCache(Path(cache))
        self._workers: Workers | None = None
        self._open = ExitStack()
        self.reused = 0  # how many answers came from the cache

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        with self._open:
            if self._workers is not None:
                self._workers.close(finished=error is None)

    @property
    def cache(self) -> RunCache:
        """The cache, or a temporary folder where there is none."""
        if self._cache is None:
            self._cache = RunCache(Path(self._open.enter_context(tempfile.TemporaryDirectory())))
        return self._cache

    def map(
        self, label: str, function: Callable[[Task], Result], tasks: Iterable[Task], total: int
    ) -> Iterator[Result]:
        """The answers in the order of the tasks.

        Only a few of either are held at once, so memory stays flat.
        """
        self._progress(label, 0, total)
        workers = self._workers_for(total)
        answers = map(function, tasks) if workers is None else _side_by_side(workers, function, tasks)
        for done, answer in enumerate(answers, start=1):
            yield answer
            self._progress(label, done, total)

    def map_kept(
        self,
        label: str,
        function: Callable[[Task], Answer],
        tasks: Sequence[Task],
        key: Callable[[Task], str],
    ) -> Iterator[Answer]:
        """As `map`, but a task whose key is in the cache is not run, and each new answer is put there."""
        cache = self._cache
        if cache is None:
            yield from self.map(label, function, tasks, len(tasks))
            return
        keys = [key(task) for task in tasks]
        missing = {name: task for name, task in zip(keys, tasks, strict=True) if name not in cache}
        self.reused += len(keys) - len(missing)
        fresh = self.map(label, function, list(missing.values()), len(missing))
        for name, task in zip(keys, tasks, strict=True):
            if missing.pop(name, None) is None:
                yield cache.get(name) or function(task)
            else:
                cache.put(name, answer := next(fresh))
                yield answer
        next(fresh, None)  # lets it report that the last one is done

    def _workers_for(self, tasks: int) -> Workers | None:
        """The workers, started when first needed. None where this process should do the work itself."""
        if self._workers is None and tasks > (self._scheduler is None):
            if self._scheduler is not None:
                self._workers = ClusterWorkers(self._scheduler)
            elif (count := self._count or _cores()) > 1:
                self._workers = LocalWorkers(count)
        return self._workers


def _cores() -> int:
    import loky

    return int(loky.cpu_count())


def _side_by_side(
    workers: Workers, function: Callable[[Task], Result], tasks: Iterable[Task]
) -> Iterator[Result]:
    """The answers in order, with a few tasks queued ahead for each worker."""
    waiting: deque[Callable[[], Result]] = deque()
    for task in tasks:
        waiting.append(workers.submit(function, task))
        if len(waiting) >= _TASKS_AHEAD_PER_WORKER * workers.count:
            yield waiting.popleft()()
    while waiting:
        yield waiting.popleft()()
