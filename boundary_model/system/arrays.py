"""Array types, and the sums and shares that every layer needs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Power below this is solver noise.
TOLERANCE_MW = 1e-6
# Work on so many numbers at a time stays in the processor's cache, and takes no fresh memory.
_NUMBERS_IN_A_PART = 2**16
# Every so many of a column's bytes are hashed. Columns that agree in those are then compared in full.
_SAMPLE_STRIDE = 67


def in_parts(columns: int, rows: int, numbers: int = _NUMBERS_IN_A_PART) -> list[slice]:
    """So many columns of so many rows, a few at a time."""
    size = max(numbers // max(rows, 1), 1)
    return [slice(first, min(first + size, columns)) for first in range(0, columns, size)]


def sum_by(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the last axis of `values` by group."""
    total = np.zeros((groups, *values.shape[:-1]))
    for column, target in zip(np.moveaxis(values, -1, 0), group, strict=True):
        total[target] += column
    return np.moveaxis(total, 0, -1)


def add_to_columns(values: Floats, columns: Ints, added: Floats, sign: int = 1) -> None:
    """`values[:, columns] += sign * added`, with no copy of those columns."""
    for column, own in zip(columns.tolist(), added.T, strict=True):
        values[:, column] += sign * own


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
    def alike(cls, *traits: NDArray[np.generic], among: Ints | None = None) -> "Pools":
        """Pool the columns (last axis) that agree in every trait. With `among`, those are all the columns."""
        by_column = list(zip(*(np.moveaxis(trait, -1, 0) for trait in traits), strict=True))
        if among is not None:
            by_column = [by_column[column] for column in among.tolist()]

        def content(column: int) -> bytes:
            return b"".join(part.tobytes() for part in by_column[column])

        seen: dict[bytes, list[int]] = {}
        leader = np.arange(len(by_column))
        for column in range(len(by_column)):
            own = content(column)
            peers = seen.setdefault(own[:64] + own[::_SAMPLE_STRIDE], [])
            leader[column] = next((peer for peer in peers if content(peer) == own), column)
            if leader[column] == column:
                peers.append(column)
        first, member_of = np.unique(leader, return_inverse=True)
        return cls(member_of, first)

    def __len__(self) -> int:
        return len(self.first)

    def total(self, values: Floats) -> Floats:
        """The sum of each pool's members, along the last axis."""
        return sum_by(values, self.member_of, len(self))

    def share(self, pooled: Floats, weight: Floats) -> Floats:
        """Split each pool's value among its members in proportion to `weight`."""
        shares = fraction(pooled, self.total(weight))[..., self.member_of]
        shares *= weight
        return shares
