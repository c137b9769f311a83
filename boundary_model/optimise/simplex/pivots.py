"""The dual simplex itself. See `form` for the terms.

A row is *tight* when its variable is held at an end of its range. As many of the other variables are
*basic*, and move to keep the tight rows where they are. `inverse[r, c]` is how basic variable c responds
to tight row r. Only a small part of the rows is ever tight, so that matrix is kept dense.

A variable's segments are sorted by slope. Those before `at` are at their upper ends and those after it at
their lower ends. Segment `at` is the one in which a basic variable moves.

Everything is written as plain loops, which numba compiles far sooner than array expressions. The kernels
share one file because numba's cache does not notice a change in another.
"""

from typing import NamedTuple

import numpy as np

from boundary_model.compiled import bare_helper, bare_kernel
from boundary_model.optimise.sparse import Indices, Sparse
from boundary_model.system import Floats, Ints

_PRIMAL = 1e-8  # how far a variable may stray past a bound
_DUAL = 1e-9
_ZERO = 1e-10  # an entry of the tableau below this is rounding
_BLOCK = 16  # searches keep a summary of each block of this many entries


class SimplexState(NamedTuple):
    """The basis, bounds and prices of the simplex, as arrays that the kernels change in place."""

    # By segment.
    order: Indices
    low: Floats
    high: Floats
    slope: Floats
    # By variable.
    at: Ints
    slot: Ints  # a basic variable's column of the inverse, or a tight row's row; else −1
    touched: Indices
    value: Floats  # of a row's variable, only while it is tight
    floor: Floats  # the ends of the segment in which it moves; infinite while it is held
    ceiling: Floats
    price: Floats  # what a unit more of it is worth
    slope_above: Floats  # while it is held: the slopes on its two sides
    slope_below: Floats
    effect: Floats
    ratio: Floats
    least_ratio: Floats
    # By slot.
    basic: Indices
    tight: Indices
    by_tight: Floats
    response: Floats
    inverse: Floats
    size: Ints  # one number: how many slots are in use
    # By row.
    activity: Floats


def new_state(rows: int, variables: int, segments: int, slots: int) -> SimplexState:
    """A blank state for a form of this size, with room for `slots` tight rows."""

    def zeros(count: int, length: int, dtype: type = float) -> list[np.ndarray]:
        return list(np.zeros((count, length), dtype))

    by_segment = *zeros(1, segments, np.uint32), *zeros(3, segments)
    padded = variables + _BLOCK
    by_variable = *zeros(2, padded, np.int64), *zeros(1, padded, np.uint32), *zeros(9, padded)
    by_slot = *zeros(2, slots, np.uint32), *zeros(2, slots), np.zeros((slots, slots)), *zeros(1, 1, np.int64)
    return SimplexState._make((*by_segment, *by_variable, *by_slot, np.zeros(rows)))


@bare_helper
def _settle(state: SimplexState, first: Ints, variable: int) -> None:
    """Note the slopes on each side of a variable that is held. Segments of no length do not count."""
    above = state.at[variable]
    while above < first[variable + 1] and state.high[state.order[above]] <= state.low[state.order[above]]:
        above += 1
    below = above - 1
    while below >= first[variable] and state.high[state.order[below]] <= state.low[state.order[below]]:
        below -= 1
    state.at[variable] = above
    state.slope_above[variable] = state.slope[state.order[above]] if above < first[variable + 1] else np.inf
    state.slope_below[variable] = state.slope[state.order[below]] if below >= first[variable] else -np.inf


@bare_helper
def _move(state: SimplexState, by_variable: Sparse, variable: int, change: float) -> None:
    """Change a variable's value, and the activity of its rows."""
    state.value[variable] += change
    if variable < len(by_variable.starts) - 1:
        for entry in range(by_variable.starts[variable], by_variable.starts[variable + 1]):
            state.activity[by_variable.indices[entry]] += by_variable.values[entry] * change


@bare_helper
def _respond(state: SimplexState, r: int, change: float) -> None:
    """Add how the basic variables must move for this change in tight row r."""
    for c in range(state.size[0]):
        state.response[c] += change * state.inverse[r, c]


@bare_helper
def _rebalance(state: SimplexState, by_variable: Sparse) -> None:
    """Move the basic variables so that each tight row is back where it is held."""
    columns = len(by_variable.starts) - 1
    size = state.size[0]
    for c in range(size):
        state.response[c] = 0.0
    for r in range(size):
        short = state.value[state.tight[r]] - state.activity[state.tight[r] - columns]
        if abs(short) > _ZERO:
            _respond(state, r, short)
    for c in range(size):
        if abs(state.response[c]) > 1e-12:
            _move(state, by_variable, state.basic[c], state.response[c])


@bare_kernel
def restart(state: SimplexState, by_row: Sparse, by_variable: Sparse, first: Ints) -> None:
    """Take up new bounds and slopes. The basis stays, and every other variable goes where its price says."""
    order = state.order
    at = state.at
    columns = len(by_variable.starts) - 1
    variables = len(first) - 1
    size = state.size[0]
    for variable in range(columns):
        moving = order[at[variable]] if state.slot[variable] >= 0 else -1
        for position in range(first[variable] + 1, first[variable + 1]):
            segment = order[position]
            place = position
            while place > first[variable] and state.slope[order[place - 1]] > state.slope[segment]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = segment
        if moving >= 0:
            at[variable] = first[variable]
            while order[at[variable]] != moving:
                at[variable] += 1

    for variable in range(variables):
        state.price[variable] = state.effect[variable] = state.value[variable] = 0.0
    for row in range(variables - columns):
        state.activity[row] = 0.0
    for c in range(size):
        state.response[c] = state.slope[order[at[state.basic[c]]]]
    for r in range(size):
        dual = 0.0
        row = state.tight[r] - columns
        for c in range(size):
            dual += state.inverse[r, c] * state.response[c]
        state.price[columns + row] = -dual
        for entry in range(by_row.starts[row], by_row.starts[row + 1]):
            state.price[by_row.indices[entry]] += dual * by_row.values[entry]

    for variable in range(variables):
        held = (state.slot[variable] < 0) == (variable < columns)
        position = at[variable]
        price = state.price[variable]
        value = 0.0
        while held and position < first[variable + 1] and state.slope[order[position]] < price - _DUAL:
            position += 1
        while held and position > first[variable] and state.slope[order[position - 1]] > price + _DUAL:
            position -= 1
        for place in range(first[variable], first[variable + 1]):
            value += state.high[order[place]] if place < position else state.low[order[place]]
        if value != 0.0:
            _move(state, by_variable, variable, value)
        at[variable] = position
        state.floor[variable], state.ceiling[variable] = -np.inf, np.inf
        if held:
            _settle(state, first, variable)
        else:
            state.floor[variable] = value
            state.ceiling[variable] = state.high[order[position]] + (value - state.low[order[position]])
    _rebalance(state, by_variable)


@bare_helper
def _most_violated(state: SimplexState, columns: int) -> int:
    """The variable that lies furthest outside its segment or range, or −1 if none does."""
    worst, leaving = _PRIMAL, -1
    for c in range(state.size[0]):
        variable = state.basic[c]
        violation = max(
            state.value[variable] - state.ceiling[variable], state.floor[variable] - state.value[variable]
        )
        if violation > worst:
            worst, leaving = violation, variable
    rows = len(state.activity)
    for start in range(0, rows, 8 * _BLOCK):
        activity = state.activity[start : start + 8 * _BLOCK]
        floor, ceiling = state.floor[columns + start :], state.ceiling[columns + start :]
        worse = 0  # counting vectorises, and most blocks have nothing worse
        for row in range(len(activity)):
            worse += (activity[row] - ceiling[row] > worst) | (floor[row] - activity[row] > worst)
        for row in range(len(activity) if worse else 0):
            violation = max(activity[row] - ceiling[row], floor[row] - activity[row])
            if violation > worst:
                worst, leaving = violation, columns + start + row
    return leaving


@bare_helper
def _tableau_row(state: SimplexState, by_row: Sparse, columns: int, leaving: int) -> int:
    """How `leaving` responds to each held variable, in `effect`. Returns how many `touched` lists."""
    effect = state.effect
    size = state.size[0]
    for r in range(size):
        state.by_tight[r] = state.inverse[r, state.slot[leaving]] if leaving < columns else 0.0
    if leaving >= columns:
        for entry in range(by_row.starts[leaving - columns], by_row.starts[leaving - columns + 1]):
            c, weight = state.slot[by_row.indices[entry]], by_row.values[entry]
            for r in range(size if c >= 0 else 0):
                state.by_tight[r] += weight * state.inverse[r, c]
    state.by_tight[size] = -1.0
    state.tight[size] = leaving  # where it will stand if it is a row
    count = 0
    for r in range(size + (leaving >= columns)):
        weight = state.by_tight[r]
        variable = state.tight[r]
        if abs(weight) <= _ZERO:
            state.by_tight[r] = 0.0
            continue
        effect[variable] = weight
        state.touched[count] = variable
        count += 1
        for entry in range(by_row.starts[variable - columns], by_row.starts[variable - columns + 1]):
            other = by_row.indices[entry]
            state.touched[count] = other
            count += effect[other] == 0.0
            # The tiny term keeps a sum that cancels from looking untouched.
            effect[other] = effect[other] - weight * by_row.values[entry] + 1e-200
    live = 0
    for index in range(count):
        variable = state.touched[index]
        held = (abs(effect[variable]) > _ZERO) & ((state.slot[variable] < 0) == (variable < columns))
        effect[variable] = effect[variable] * held
        state.touched[live] = variable
        live += held
    effect[leaving] = -1.0
    state.touched[live] = leaving  # it may itself go on into its next segment
    return live + 1


@bare_helper
def _note_ratio(state: SimplexState, index: int, way: float) -> None:
    """How far prices can move before this held variable should."""
    variable = state.touched[index]
    rate = -way * state.effect[variable]
    above, below = state.slope_above[variable], state.slope_below[variable]
    state.ratio[index] = ((above if rate > 0 else below) - state.price[variable]) / rate


@bare_helper
def _least(values: Floats, start: int, stop: int) -> int:
    """The position of the least value from `start` up to `stop`."""
    part = values[start:stop]
    best = 0
    least = np.inf
    for index in range(len(part)):
        if part[index] < least:
            best, least = index, part[index]
    return start + best


@bare_helper
def _exchange(state: SimplexState, by_variable: Sparse, leaving: int, entering: int, pivot: float) -> None:
    """Update the inverse. It grows by a row that becomes tight and a variable that becomes basic."""
    inverse = state.inverse
    slot = state.slot
    size = state.size[0]
    columns = len(by_variable.starts) - 1
    for index in range(size + 1):
        inverse[size, index] = inverse[index, size] = state.response[index] = 0.0
    if entering >= columns:
        _respond(state, slot[entering], 1.0)
    else:
        for entry in range(by_variable.starts[entering], by_variable.starts[entering + 1]):
            r = slot[columns + by_variable.indices[entry]]
            if r >= 0:
                _respond(state, r, -by_variable.values[entry])
    state.response[size] = 1.0
    state.basic[size] = entering
    rows = size + (leaving >= columns)
    basics = size + (entering < columns)
    for r in range(rows):
        if state.by_tight[r] != 0.0:
            factor = state.by_tight[r] / pivot
            for c in range(basics):
                inverse[r, c] -= factor * state.response[c]

    if entering < columns:
        slot[entering] = size
    if leaving >= columns:
        slot[leaving] = size
    else:
        basics -= 1
        gone = slot[leaving]
        last = state.basic[basics]
        for r in range(rows):
            inverse[r, gone] = inverse[r, basics]
        state.basic[gone] = last
        slot[last] = gone
        slot[leaving] = -1
    if entering >= columns:
        rows -= 1
        gone = slot[entering]
        last = state.tight[rows]
        for c in range(basics):
            inverse[gone, c] = inverse[rows, c]
        state.tight[gone] = last
        slot[last] = gone
        slot[entering] = -1
    state.size[0] = rows


@bare_kernel
def iterate(state: SimplexState, by_row: Sparse, by_variable: Sparse, first: Ints, most_pivots: int) -> int:
    """Pivot until nothing is out of bounds. Returns the number of pivots, or −1 if that could not be done."""
    columns = len(by_variable.starts) - 1
    at = state.at
    value = state.value
    ratio = state.ratio
    for pivots in range(most_pivots):
        leaving = _most_violated(state, columns)
        if leaving < 0:
            return pivots
        if state.size[0] + 1 >= len(state.basic):
            return -1
        start = value[leaving] if leaving < columns else state.activity[leaving - columns]
        way = 1.0 if start > state.ceiling[leaving] else -1.0
        value[leaving] = state.ceiling[leaving] if way > 0 else state.floor[leaving]
        state.floor[leaving], state.ceiling[leaving] = -np.inf, np.inf
        violation = abs(start - value[leaving])
        at[leaving] += way > 0
        _settle(state, first, leaving)

        live = _tableau_row(state, by_row, columns, leaving)
        blocks = (live + _BLOCK - 1) // _BLOCK
        for index in range(live):
            _note_ratio(state, index, way)
        for index in range(live, blocks * _BLOCK):
            ratio[index] = np.inf
        for block in range(blocks):
            state.least_ratio[block] = ratio[_least(ratio, block * _BLOCK, (block + 1) * _BLOCK)]

        # Prices move until a segment is reached that can take up what is left. Those passed are taken whole.
        while True:
            block = _least(state.least_ratio, 0, blocks)
            best = _least(ratio, block * _BLOCK, (block + 1) * _BLOCK)
            if ratio[best] == np.inf:
                return -1
            entering = state.touched[best]
            rate = -way * state.effect[entering]
            at[entering] -= rate < 0
            while state.high[state.order[at[entering]]] <= state.low[state.order[at[entering]]]:
                at[entering] -= 1
            segment = state.order[at[entering]]
            change = (state.high[segment] - state.low[segment]) * (1 if rate > 0 else -1)
            if violation - rate * change <= _PRIMAL / 2:
                break
            violation -= rate * change
            if entering == leaving:
                value[entering] += change
            else:
                _move(state, by_variable, entering, change)
            at[entering] += rate > 0
            _settle(state, first, entering)
            _note_ratio(state, best, way)
            state.least_ratio[block] = ratio[_least(ratio, block * _BLOCK, (block + 1) * _BLOCK)]

        pivot = state.effect[entering]
        step = way * max(ratio[best], 0.0)
        for index in range(live):
            state.price[state.touched[index]] -= step * state.effect[state.touched[index]]
            state.effect[state.touched[index]] = 0.0
        state.floor[entering] = value[entering] + min(change, 0.0)
        state.ceiling[entering] = value[entering] + max(change, 0.0)
        if leaving < columns:
            held_at = value[leaving]
            value[leaving] = start
            if entering != leaving:
                _move(state, by_variable, leaving, held_at - start)
        if entering != leaving:
            _exchange(state, by_variable, leaving, entering, pivot)
        _rebalance(state, by_variable)
    return -1
