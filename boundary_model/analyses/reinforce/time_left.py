"""How long an assessment has still to run, for its progress messages."""

import time
from collections.abc import Sequence
from itertools import accumulate

from boundary_model.runner import Progress

# Work is counted in days re-dispatched. Measured on the GB study, these take as long as so many days for each
# day of a run: clearing its market, and setting up its re-dispatch and starting each day cold.
MARKET_WORK = 3.0
TASK_WORK = 3.0
# The whole assessment, as a multiple of its markets and its first round.
_USUAL_WHOLE = 2.5
_LEAST_SHARE_LEFT = 0.1
_QUIET_SECONDS = 20


class TimeLeft:
    """A `Progress` that adds an estimate of the time left to the label, once a job has run for a while."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress
        self._started = time.monotonic()
        self._work = [0.0]  # done after each task of this round
        self._whole = 0.0

    def expect(self, work: float) -> None:
        """Add the work of some runs' markets and first round, from which the whole is judged."""
        self._whole += _USUAL_WHOLE * work

    def begin_round(self, work: Sequence[float]) -> None:
        """Say how much work each task of the next round is."""
        self._work = list(accumulate(work, initial=self._work[-1]))

    def __call__(self, label: str, done: int, total: int) -> None:
        if self._progress is None:
            return
        seconds = time.monotonic() - self._started
        if seconds > _QUIET_SECONDS and total == len(self._work) - 1 and (so_far := self._work[done]):
            whole = max(self._whole, self._work[-1] * (1 + _LEAST_SHARE_LEFT))
            label += f": about {max(round(seconds * (whole / so_far - 1) / 60), 1)} min left"
        self._progress(label, done, total)
