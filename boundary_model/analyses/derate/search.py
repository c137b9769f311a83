"""The search for the shift in demand at which a risk meets a target, from as few trials as possible."""

from math import inf, log

MOST_TRIALS = 80


class ShiftSearch:
    """A secant search on the logarithm of a risk, which falls back on bisection.

    Risk rises with the shift, about exponentially in a large system and by steps in a small one.
    """

    def __init__(self, target: float, first_mw: float, stride_mw: float, slope: float = 0.0) -> None:
        """`slope` is the rise in the risk's logarithm for each MW, where it is roughly known."""
        self.next_mw = first_mw
        self.slope = slope
        self.below_mw = -inf  # the highest shift that met the target
        self._above_mw = inf
        self._target = target
        self._stride_mw = stride_mw
        self._trials: list[tuple[float, float]] = []

    @property
    def width_mw(self) -> float:
        """The gap in which the answer lies. It is infinite until there is a trial on each side."""
        return self._above_mw - self.below_mw

    def record(self, risk: float) -> None:
        """Take the risk at `next_mw`, and choose the next."""
        shift_mw = self.next_mw
        if met := risk <= self._target:
            self.below_mw = shift_mw
        else:
            self._above_mw = shift_mw
        if self._trials:
            last_mw, last = self._trials[-1]
            usable = min(last, risk) > 0 and last_mw != shift_mw
            self.slope = log(risk / last) / (shift_mw - last_mw) if usable else 0.0
        self._trials.append((shift_mw, risk))
        step_mw = log(self._target / risk) / self.slope if risk > 0 and self.slope > 0 else None
        if self.width_mw < inf:
            # Every third trial of a long search halves the gap, so that steps cannot stall it.
            stalled = len(self._trials) > 5 and len(self._trials) % 3 == 0
            if step_mw is None or stalled or not self.below_mw < shift_mw + step_mw < self._above_mw:
                step_mw = (self.below_mw + self._above_mw) / 2 - shift_mw
        elif not step_mw or abs(step_mw) > self._stride_mw:
            step_mw = self._stride_mw if met else -self._stride_mw
            self._stride_mw *= 2
        self.next_mw = shift_mw + step_mw
