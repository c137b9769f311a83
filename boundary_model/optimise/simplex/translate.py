"""Carry numbers between a problem's columns and the simplex's segments, and check the answer."""

from typing import NamedTuple

import numpy as np

from boundary_model.compiled import bare_kernel
from boundary_model.optimise.simplex.form import Chains, Places
from boundary_model.optimise.simplex.pivots import SimplexState
from boundary_model.optimise.sparse import Indices, Sparse
from boundary_model.system import Bools, Floats, Ints

_TOLERANCE = 2e-7
# The simplex needs both ends of every range. An answer that rests on this one fails its check.
BIG_M = 1e7


class Numbers(NamedTuple):
    """A problem's numbers, by the program's columns and rows."""

    lower: Floats
    upper: Floats
    cost: Floats
    rhs: Floats
    equality: Bools


@bare_kernel
def arrange(state: SimplexState, every_first: Ints, column: Indices, numbers: Numbers) -> None:
    """Begin a window with no row tight. Segments that are fixed at zero are left out."""
    count = np.uint32(0)
    for variable in range(len(every_first) - 1):
        state.first[variable] = state.at[variable] = count
        state.slot[variable] = -1
        for segment in range(np.uint32(every_first[variable]), np.uint32(every_first[variable + 1])):
            state.order[count] = segment
            j = column[segment] if segment < len(column) else column[0]
            count = np.uint32(
                count + ((segment >= len(column)) | (numbers.lower[j] != 0) | (numbers.upper[j] != 0))
            )
    state.first[len(every_first) - 1] = count
    state.size[0] = 0


@bare_kernel
def take_numbers(
    state: SimplexState, rows: Chains, places: Places, numbers: Numbers, taken: Floats, new_slopes: bool
) -> None:
    """Give each segment the bounds of its column, and perhaps its cost, and each row its range.

    `taken` has the lower and upper bounds that the segments have now. Only those that differ are changed.
    """
    lower, upper, cost, rhs, equality = numbers
    for j in range(len(cost)):
        if (lower[j] != taken[0, j]) | (upper[j] != taken[1, j]):
            taken[0, j], taken[1, j] = lower[j], upper[j]
            segment = places.segment[j]
            if segment < len(places.column):
                ends = places.sign[segment] * lower[j], places.sign[segment] * upper[j]
                state.low[segment], state.high[segment] = min(ends[0], ends[1]), max(ends[0], ends[1])
                state.changed[places.variable[segment]] = 1
    for segment in range(len(places.column) if new_slopes else 0):
        state.slope[segment] = places.sign[segment] * cost[places.column[segment]]

    kept = len(places.row) - len(places.state)
    opening = 0.0
    for row in range(len(places.row)):
        if row < kept:
            high = min(rhs[places.row[row]], BIG_M)
            low = high if equality[places.row[row]] else -BIG_M
        else:
            opening = rhs[places.row[row]] + opening * (row > rows.start[row])
            low, high = lower[places.state[row - kept]] - opening, upper[places.state[row - kept]] - opening
        segment = np.uint32(len(places.column) + row)
        if (state.low[segment] != low) | (state.high[segment] != high):
            state.low[segment], state.high[segment] = low, high
            state.changed[len(rows.by_variable.starts) - 1 + row] = 1


@bare_kernel
def guess_states(state: SimplexState, rows: Chains, kept: int) -> None:
    """Guess each chain's dual: the mean of those at which its variables would break even at their prices."""
    matrix = rows.by_row
    row = kept
    while row < len(rows.stop):
        first, stop = matrix.starts[row], matrix.starts[rows.stop[row]]
        row = rows.stop[row]
        total = 0.0
        for entry in range(first, stop):
            total -= state.price[matrix.indices[entry]] / matrix.values[entry]
        state.guess[row - 1] += total / max(stop - first, 1)


@bare_kernel
def give_answer(
    state: SimplexState, rows: Chains, places: Places, rhs: Floats, values: Floats, duals: Floats
) -> None:
    """Put the value of each column into `values`, which are zeros, and the dual of each row into `duals`."""
    columns = len(rows.by_variable.starts) - 1
    kept = len(places.row) - len(places.state)
    for variable in range(columns):
        at = state.at[variable]
        for position in range(np.uint32(state.first[variable]), np.uint32(state.first[variable + 1])):
            segment = state.order[position]
            value = state.high[segment] if position < at else state.low[segment]
            values[places.column[segment]] = places.sign[segment] * value + 0.0
        if state.slot[variable] >= 0:
            segment = state.order[at]
            inside = max(state.value[variable] - state.floor[variable], 0.0)
            value = min(state.low[segment] + inside, state.high[segment])
            values[places.column[segment]] = places.sign[segment] * value + 0.0
    opening = dual = 0.0
    for row in range(kept, len(places.row)):
        opening = rhs[places.row[row]] + opening * (row > rows.start[row])
        values[places.state[row - kept]] = state.activity[row] + opening
    for row in range(len(places.row) - 1, -1, -1):
        own = state.guess[row] - state.price[columns + row] * (state.slot[columns + row] >= 0)
        dual = own + dual * (row + 1 < rows.stop[row])
        duals[places.row[row]] = dual if row < kept else -dual


@bare_kernel
def is_optimal(
    by_row: Sparse,
    by_column: Sparse,
    numbers: Numbers,
    values: Floats,
    duals: Floats,
    activity: Floats,
    worth: Floats,
) -> bool:
    """The conditions for an optimum, on the program's own matrix: feasible, and no move that would pay.

    `activity` and `worth` are zeros to work in, by row and by column.
    """
    lower, upper, cost, rhs, equality = numbers
    for j in range(len(cost)):
        if values[j] != 0.0:
            for entry in range(by_column.starts[j], by_column.starts[j + 1]):
                activity[by_column.indices[entry]] += by_column.values[entry] * values[j]
    for i in range(len(rhs)):
        if duals[i] != 0.0:
            for entry in range(by_row.starts[i], by_row.starts[i + 1]):
                worth[by_row.indices[entry]] += by_row.values[entry] * duals[i]
    # Each test is written so that a NaN fails it.
    sound = True
    for i in range(len(rhs)):
        slack = rhs[i] - activity[i]
        sound &= slack >= -_TOLERANCE
        sound &= (slack <= _TOLERANCE) | ((not equality[i]) & (abs(duals[i]) <= _TOLERANCE))
        sound &= equality[i] | (duals[i] <= _TOLERANCE)
    for j in range(len(cost)):
        reduced = cost[j] - worth[j]
        above_lower = values[j] - lower[j]
        below_upper = upper[j] - values[j]
        sound &= (above_lower >= -_TOLERANCE) & (below_upper >= -_TOLERANCE)
        sound &= (reduced <= _TOLERANCE) | (above_lower <= _TOLERANCE)
        sound &= (reduced >= -_TOLERANCE) | (below_upper <= _TOLERANCE)
    return sound
