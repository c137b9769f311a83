"""The optimal face of a window: all the points that cost the same as one optimum.

Any optimal duals describe it. A column is *free* in it if its reduced cost is zero, and a row is *held* if it
is an equality or has a dual. Most free columns are pinned by the held rows all the same, and are taken out.
The rest fall into groups that share no row.
"""

from typing import Any, NamedTuple

import numpy as np

from boundary_model.compiled import bare_helper, bare_kernel
from boundary_model.optimise.sparse import Sparse
from boundary_model.system import Bools, Floats, Ints

_SAME_COST = 2e-7
_NO_ROOM = 1e-8


class Face(NamedTuple):
    """The arrays in which a face is worked out."""

    # By column.
    free: Bools
    worth: Floats  # what the duals make of one unit of it
    # By row.
    held: Bools
    slack: Floats
    members: Ints  # how many free columns it has
    raisers: Ints  # how many of them have room to raise it
    lowerers: Ints
    rise: Floats  # how far they could raise it together
    fall: Floats
    group: Ints  # one row of its group, or −1 if it cannot bind
    tied: Bools  # for the row that names a group: whether the group has more than one optimum
    waiting: Ints


def new_face(rows: int, columns: int) -> Face:
    """Blank arrays for a program of this size."""
    kinds = {"held": bool, "tied": bool, "slack": float, "rise": float, "fall": float}
    by_row: dict[str, Any] = {
        name: np.zeros(rows + 1, kinds.get(name, np.int64)) for name in Face._fields[2:]
    }
    return Face(free=np.zeros(columns, dtype=bool), worth=np.zeros(columns), **by_row)


@bare_helper
def _count(face: Face, by_column: Sparse, column: int, down: float, up: float, times: int) -> None:
    """Add a column, with room to go so far down and up, to its rows' counts. `times` of −1 takes it off."""
    for entry in range(by_column.starts[column], by_column.starts[column + 1]):
        row, weight = by_column.indices[entry], by_column.values[entry]
        rise = up if weight > 0 else down
        fall = down if weight > 0 else up
        face.members[row] += times
        face.raisers[row] += times * (rise > _NO_ROOM)
        face.lowerers[row] += times * (fall > _NO_ROOM)
        face.rise[row] += times * abs(weight) * rise
        face.fall[row] += times * abs(weight) * fall


@bare_helper
def _pins(face: Face, row: int) -> bool:
    """Whether the row alone keeps all its free columns where they are."""
    if face.held[row]:
        return face.members[row] == 1 or face.raisers[row] == 0 or face.lowerers[row] == 0
    return face.slack[row] <= _NO_ROOM and face.lowerers[row] == 0


@bare_helper
def _root(group: Ints, row: int) -> int:
    """The row that names this row's group. The path to it is shortened on the way."""
    while group[row] != row:
        group[row] = group[group[row]]
        row = group[row]
    return row


@bare_kernel
def find_free(
    face: Face,
    by_row: Sparse,
    by_column: Sparse,
    equality: Bools,
    integer: Bools,
    lower: Floats,
    upper: Floats,
    cost: Floats,
    rhs: Floats,
    values: Floats,
    duals: Floats,
) -> None:
    """Mark the free columns and the held rows."""
    for column in range(len(cost)):
        face.worth[column] = 0.0
    for row in range(len(rhs)):
        face.held[row] = equality[row] or abs(duals[row]) > _SAME_COST
        face.slack[row] = rhs[row]
        face.members[row] = face.raisers[row] = face.lowerers[row] = 0
        face.rise[row] = face.fall[row] = 0.0
        if duals[row] != 0.0:
            for entry in range(by_row.starts[row], by_row.starts[row + 1]):
                face.worth[by_row.indices[entry]] += by_row.values[entry] * duals[row]
    for column in range(len(cost)):
        value = values[column]
        if value != 0.0:
            for entry in range(by_column.starts[column], by_column.starts[column + 1]):
                face.slack[by_column.indices[entry]] -= by_column.values[entry] * value
        face.free[column] = (
            (abs(cost[column] - face.worth[column]) <= _SAME_COST)
            & (upper[column] - lower[column] > 2 * _NO_ROOM)
            & (not integer[column])
        )
        if face.free[column]:
            _count(face, by_column, column, value - lower[column], upper[column] - value, 1)


@bare_kernel
def drop_pinned(
    face: Face, by_row: Sparse, by_column: Sparse, lower: Floats, upper: Floats, values: Floats
) -> None:
    """Take out the free columns that a row pins, and those that are pinned once they have gone."""
    rows = len(by_row.starts) - 1
    waiting = 0
    queued = face.tied  # not yet in use
    for row in range(rows):
        queued[row] = face.members[row] > 0 and _pins(face, row)
        face.waiting[waiting] = row
        waiting += queued[row]
    while waiting:
        waiting -= 1
        row = face.waiting[waiting]
        for entry in range(by_row.starts[row], by_row.starts[row + 1]):
            column = by_row.indices[entry]
            if not face.free[column]:
                continue
            face.free[column] = False
            value = values[column]
            _count(face, by_column, column, value - lower[column], upper[column] - value, -1)
            for place in range(by_column.starts[column], by_column.starts[column + 1]):
                other = by_column.indices[place]
                if not queued[other] and face.members[other] > 0 and _pins(face, other):
                    queued[other] = True
                    face.waiting[waiting] = other
                    waiting += 1


@bare_kernel
def find_groups(
    face: Face, by_column: Sparse, free: Ints, lower: Floats, upper: Floats, values: Floats, group_of: Ints
) -> None:
    """Give each of the `free` columns its group: −1 if it has no row that can bind, −2 if it has one optimum.

    The optimum is a vertex. So a group has others only if a free column is at a bound, or a row that is
    not held is tight.
    """
    rows = len(face.group) - 1
    for row in range(rows):
        can_bind = face.members[row] > 0 and (face.held[row] or face.rise[row] > face.slack[row] + _NO_ROOM)
        face.group[row] = row if can_bind else -1
        face.tied[row] = False
    for index in range(len(free)):
        first = -1
        for entry in range(by_column.starts[free[index]], by_column.starts[free[index] + 1]):
            row = by_column.indices[entry]
            if face.group[row] >= 0:
                root = _root(face.group, face.group[row])
                first = root if first < 0 else first
                face.group[root] = first
        group_of[index] = first
    for index in range(len(free)):
        if group_of[index] >= 0:
            column = free[index]
            group_of[index] = _root(face.group, group_of[index])
            flow_range = min(values[column] - lower[column], upper[column] - values[column])
            face.tied[group_of[index]] |= flow_range <= 100 * _NO_ROOM
    for row in range(rows):
        if face.group[row] >= 0:
            face.group[row] = _root(face.group, row)
            face.tied[face.group[row]] |= not face.held[row] and face.slack[row] <= 100 * _NO_ROOM
    for row in range(rows):
        if face.group[row] >= 0 and not face.tied[face.group[row]]:
            face.group[row] = -1
    for index in range(len(free)):
        if group_of[index] >= 0 and not face.tied[group_of[index]]:
            group_of[index] = -2
