"""Carry numbers between a problem's columns and the simplex's segments, and check the answer."""

from typing import NamedTuple

import numpy as np

from boundary_model.compiled import bare_helper, bare_kernel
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
            j = column[min(segment, np.uint32(len(column) - 1))]
            count = np.uint32(
                count + ((segment >= len(column)) | (numbers.lower[j] != 0) | (numbers.upper[j] != 0))
            )
    state.first[len(every_first) - 1] = count
    state.size[0] = 0


@bare_helper
def _give_range(state: SimplexState, segment: int, low: float, high: float) -> bool:
    """Set a segment's ends, and say whether that changed them."""
    changed = (state.low[segment] != low) | (state.high[segment] != high)
    state.low[segment], state.high[segment] = low, high
    return bool(changed)


@bare_kernel
def take_numbers(
    state: SimplexState, rows: Chains, places: Places, numbers: Numbers, states_idle: bool
) -> None:
    """Give each segment the bounds and cost of its column, and each row its range.

    With `states_idle`, what changes a state stays as near to zero as it can, and the state has no bounds.
    """
    by_variable = rows.by_variable
    columns = len(by_variable.starts) - 1
    kept = len(places.row) - len(places.state)
    for variable in range(columns):
        end = by_variable.starts[variable + 1]
        idle = states_idle and end > by_variable.starts[variable] and by_variable.indices[end - 1] >= kept
        changed = False
        for position in range(np.uint32(state.first[variable]), np.uint32(state.first[variable + 1])):
            segment = state.order[position]
            j = places.column[segment]
            way = places.sign[segment]
            low, high = numbers.lower[j], numbers.upper[j]
            if idle:
                low = high = min(max(low, 0.0), high)
            changed |= _give_range(state, segment, min(way * low, way * high), max(way * low, way * high))
            state.slope[segment] = way * numbers.cost[j]
        state.changed[variable] |= changed
    opening = 0.0
    for row in range(len(places.row)):
        rhs = numbers.rhs[places.row[row]]
        if row < kept:
            high = min(rhs, BIG_M)
            low = high if numbers.equality[places.row[row]] else -BIG_M
        else:
            opening = rhs + opening * (row > rows.start[row])
            low = -BIG_M if states_idle else numbers.lower[places.state[row - kept]] - opening
            high = BIG_M if states_idle else numbers.upper[places.state[row - kept]] - opening
        state.changed[columns + row] |= _give_range(state, len(places.column) + row, low, high)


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
