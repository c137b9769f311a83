"""Carry numbers between a problem's columns and the simplex's segments, and check the answer."""

from boundary_model.compiled import bare_kernel
from boundary_model.optimise.simplex.pivots import SimplexState
from boundary_model.optimise.sparse import Indices, Sparse
from boundary_model.system import Bools, Floats, Ints

_TOLERANCE = 2e-7


@bare_kernel
def arrange(
    state: SimplexState, every_first: Ints, first: Ints, column: Indices, lower: Floats, upper: Floats
) -> None:
    """Begin a window with no row tight. Segments fixed at zero are left out; `first` lists the rest."""
    count = 0
    for variable in range(len(first) - 1):
        first[variable] = state.at[variable] = count
        state.slot[variable] = -1
        for segment in range(every_first[variable], every_first[variable + 1]):
            state.order[count] = segment
            count += segment >= len(column) or lower[column[segment]] != 0.0 or upper[column[segment]] != 0.0
    first[len(first) - 1] = count
    state.size[0] = 0


@bare_kernel
def take_columns(
    state: SimplexState, count: int, column: Indices, sign: Floats, lower: Floats, upper: Floats, cost: Floats
) -> None:
    """Give each segment the bounds and cost of its column."""
    for position in range(count):
        segment = state.order[position]
        j = column[segment]
        way = sign[segment]
        state.low[segment] = lower[j] if way > 0 else -upper[j]
        state.high[segment] = upper[j] if way > 0 else -lower[j]
        state.slope[segment] = way * cost[j]


@bare_kernel
def give_columns(
    state: SimplexState, first: Ints, column: Indices, sign: Floats, columns: int, values: Floats
) -> None:
    """Put each segment's value into `values`, at its column."""
    for variable in range(columns):
        at = state.at[variable]
        for position in range(first[variable], first[variable + 1]):
            segment = state.order[position]
            value = state.high[segment] if position < at else state.low[segment]
            if position == at and state.slot[variable] >= 0:
                inside = max(state.value[variable] - state.floor[variable], 0.0)
                value = min(value + inside, state.high[segment])
            values[column[segment]] = sign[segment] * value + 0.0


@bare_kernel
def is_optimal(
    by_row: Sparse,
    by_column: Sparse,
    equality: Bools,
    lower: Floats,
    upper: Floats,
    cost: Floats,
    rhs: Floats,
    values: Floats,
    duals: Floats,
    activity: Floats,
    worth: Floats,
) -> bool:
    """The conditions for an optimum, on the program's own matrix: feasible, and no move that would pay.

    `activity` and `worth` are zeros to work in, by row and by column.
    """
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
