"""Find the shift in demand at which a risk meets a target, from as few trials as possible."""

from math import log


class ShiftSearch:
    """Risk rises with the shift, about exponentially in a large system and by steps in a small one."""

    def __init__(self, target: float, first_mw: float, stride_mw: float, slope: float = 0.0) -> None:
        """`slope` is the rise in the risk's logarithm for each MW, where it is roughly known."""
        self.target, self.next_mw, self.slope = target, first_mw, slope
        self._stride_mw = stride_mw
        self.below: tuple[float, float] | None = None  # the highest shift that met the target, and its risk
        self.above: tuple[float, float] | None = None
        self._trials: list[tuple[float, float]] = []

    @property
    def width_mw(self) -> float:
        return self.above[0] - self.below[0] if self.above and self.below else float("inf")

    def record(self, risk: float) -> None:
        """Take the risk at `next_mw`, and choose the next."""
        shift_mw, met = self.next_mw, risk <= self.target
        if met:
            self.below = shift_mw, risk
        else:
            self.above = shift_mw, risk
        if self._trials:
            last_mw, last = self._trials[-1]
            usable = min(last, risk) > 0 and last_mw != shift_mw
            self.slope = log(risk / last) / (shift_mw - last_mw) if usable else 0.0
        self._trials.append((shift_mw, risk))
        step_mw = log(self.target / risk) / self.slope if risk > 0 and self.slope > 0 else None
        if self.above and self.below:
            # Every third trial of a long search halves the gap, so that steps cannot stall it.
            stalled = len(self._trials) > 5 and len(self._trials) % 3 == 0
            if step_mw is None or stalled or not self.below[0] < shift_mw + step_mw < self.above[0]:
                step_mw = (self.below[0] + self.above[0]) / 2 - shift_mw
        elif not step_mw or abs(step_mw) > self._stride_mw:
            step_mw = self._stride_mw if met else -self._stride_mw
            self._stride_mw *= 2
        self.next_mw = shift_mw + step_mw
