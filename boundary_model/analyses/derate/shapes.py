"""Hourly series as a size times a shape. Many plants share a shape, so a case is small enough to send."""

import numpy as np

from boundary_model.system import Floats


class SharedShapes:
    """The distinct shapes so far, each with a peak of 1. The first is flat."""

    def __init__(self, hours: int) -> None:
        self.rows = [np.ones(hours)]
        self._known: dict[bytes, int] = {}

    def split(self, series: Floats | float) -> tuple[float, int]:
        """The series' size, and the row of its shape."""
        size = float(np.max(series))
        if size == np.min(series):
            return size, 0
        shape = np.asarray(series) / size
        index = self._known.setdefault(shape.astype(np.float32).tobytes(), len(self.rows))
        if index == len(self.rows):
            self.rows.append(shape)
        return size, index
