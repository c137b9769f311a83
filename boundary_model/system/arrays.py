"""Array types, and the sums and shares that every layer needs."""

from dataclasses import dataclass
from typing import Any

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


def in_parts(lines: int, length: int, numbers: int = _NUMBERS_IN_A_PART) -> list[slice]:
    """So many rows or columns of this length, a few at a time."""
    size = max(numbers // max(length, 1), 1)
    return [slice(first, min(first + size, lines)) for first in range(0, lines, size)]


def within(listed: Ints, part: slice) -> tuple[Ints, Ints]:
    """Of the listed columns, those that lie in a part: their places in the list, and in the part."""
    places = np.flatnonzero((listed >= part.start) & (listed < part.stop))
    return places, listed[places] - part.start


def _columns(values: NDArray[Any] | list[Floats]) -> Any:
    """An array's columns, along its last axis. They may be given as a list, which saves joining them."""
    return values if isinstance(values, list) else np.moveaxis(values, -1, 0)


def sum_by(values: Floats | list[Floats], group: Ints, groups: int) -> Floats:
    """Add up the columns of `values` by group."""
    total = np.zeros((groups, *(values[0].shape if isinstance(values, list) else values.shape[:-1])))
    for column, target in zip(_columns(values), group, strict=True):
        total[target] += column
    return np.moveaxis(total, 0, -1)


def add_to_columns(values: Floats, columns: Ints, added: Floats) -> None:
    """`values[:, columns] += added`, with no copy of those columns."""
    for column, own in zip(columns.tolist(), added.T, strict=True):
        values[:, column] += own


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
    def alike(cls, *traits: NDArray[Any] | list[Floats]) -> "Pools":
        """Pool the columns (last axis) that agree in every trait."""
        by_column = list(zip(*map(_columns, traits), strict=True))

        def content(column: int) -> bytes:
            return b"".join(part.tobytes() for part in by_column[column])

        seen: dict[bytes, list[int]] = {}
        leader = np.arange(len(by_column))
        for column in range(len(by_column)):
            own = content(column)
            peers = seen.setdefault(_sample(own), [])
            leader[column] = next((peer for peer in peers if content(peer) == own), column)
            if leader[column] == column:
                peers.append(column)
        first, member_of = np.unique(leader, return_inverse=True)
        return cls(member_of, first)

    def __len__(self) -> int:
        return len(self.first)

    def total(self, values: Floats | list[Floats]) -> Floats:
        """The sum of each pool's members, along the last axis."""
        return sum_by(values, self.member_of, len(self))

    def share(self, pooled: Floats, weight: Floats | list[Floats]) -> Floats:
        """Split each pool's value among its members in proportion to `weight`."""
        shares = fraction(pooled, self.total(weight))[..., self.member_of]
        if not isinstance(weight, list):
            return shares * weight
        for member, own in enumerate(weight):
            shares[..., member] *= own
        return shares


class DistinctColumns:
    """A table that is given columns one by one, and keeps each different one once."""

    def __init__(self, rows: int, most_columns: int) -> None:
        self.values = np.empty((rows, most_columns), order="F")  # a column takes memory once it is written
        self._count = 0
        self._seen: dict[bytes, list[int]] = {}

    def place_of(self, column: Floats) -> int:
        """Where the table has this column, which is added if it is new."""
        content = column.tobytes()
        peers = self._seen.setdefault(_sample(content), [])
        for place in peers:
            if self.values[:, place].tobytes() == content:
                return place
        self.values[:, self._count] = column
        peers.append(self._count)
        self._count += 1
        return peers[-1]


def _sample(content: bytes) -> bytes:
    """Its first bytes, which hold any short traits, and a few of the rest."""
    return content[:64] + content[::_SAMPLE_STRIDE]
