"""Array types, and the sums and shares that every layer needs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Power below this is solver noise.
TOLERANCE_MW = 1e-6


def sum_by(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the last axis of `values` by group."""
    total = np.zeros((groups, *values.shape[:-1]))
    for column, target in zip(np.moveaxis(values, -1, 0), group, strict=True):
        total[target] += column
    return np.moveaxis(total, 0, -1)


def without_noise(power_mw: Floats) -> Floats:
    """Power that cannot be negative, with the solver's noise set to zero."""
    return np.where(power_mw > TOLERANCE_MW, power_mw, 0.0)


def fraction(part: Floats, whole: Floats) -> Floats:
    """part / whole, and 0 where the whole is 0."""
    return part / np.where(whole != 0, whole, np.inf)


@dataclass(frozen=True)
class Pools:
    """Columns that are alike, and so are solved as one and share the answer pro rata."""

    member_of: Ints  # the pool of each column
    first: Ints  # one column of each pool

    @classmethod
    def alike(cls, *traits: NDArray[np.generic]) -> "Pools":
        """Pool the columns (last axis) that agree in every trait."""
        by_column = [np.ascontiguousarray(np.moveaxis(trait, -1, 0)) for trait in traits]
        seen: dict[bytes, int] = {}
        keys = (b"".join(part.tobytes() for part in column) for column in zip(*by_column, strict=True))
        member_of = np.array([seen.setdefault(key, len(seen)) for key in keys], dtype=np.int64)
        return cls(member_of, np.unique(member_of, return_index=True)[1])

    def __len__(self) -> int:
        return len(self.first)

    def total(self, values: Floats) -> Floats:
        """The sum of each pool's members, along the last axis."""
        return sum_by(values, self.member_of, len(self))

    def share(self, pooled: Floats, weight: Floats) -> Floats:
        """Split each pool's value among its members in proportion to `weight`."""
        return fraction(pooled, self.total(weight))[..., self.member_of] * weight
