"""Run tasks in this process, or in fresh ones side by side."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from types import TracebackType
from typing import Self, TypeVar

from boundary_model.faults import refusal

Task = TypeVar("Task")
Answer = TypeVar("Answer")

# Called with what is being done, how many tasks have finished, and how many there are.
Progress = Callable[[str, int, int], None]

# Each worker has one core. Libraries that start a thread for every core would only get in each other's way.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")


class Runner:
    """`workers` defaults to the number of cores. The answers never depend on it."""

    def __init__(self, workers: int | None = None, progress: Progress | None = None) -> None:
        if workers is not None and workers < 1:
            raise refusal("--workers", f"must be at least 1, not {workers}")
        self._workers = workers
        self._progress = progress or (lambda label, done, total: None)
        self._executor: Executor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)  # type: ignore[call-arg]

    def map(self, label: str, function: Callable[[Task], Answer], tasks: Sequence[Task]) -> Iterator[Answer]:
        """The answers in the order of the tasks. Only a few are held at once, so memory stays flat."""
        self._progress(label, 0, len(tasks))
        alone = len(tasks) <= 1 or self._worker_count() == 1
        answers = map(function, tasks) if alone else self._side_by_side(function, tasks)
        for done, answer in enumerate(answers, start=1):
            self._progress(label, done, len(tasks))
            yield answer

    def _worker_count(self) -> int:
        import loky

        return self._workers or loky.cpu_count()

    def _side_by_side(self, function: Callable[[Task], Answer], tasks: Sequence[Task]) -> Iterator[Answer]:
        # loky spawns its workers, since HiGHS and polars do not survive a fork. Unlike the standard
        # library's pool, it does not run the user's script again in each of them.
        import loky

        if self._executor is None:
            self._executor = loky.ProcessPoolExecutor(self._worker_count(), env=_ONE_THREAD)
        waiting: deque[Future[Answer]] = deque()
        for task in tasks:
            waiting.append(self._executor.submit(function, task))
            if len(waiting) > 2 * self._worker_count():
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
