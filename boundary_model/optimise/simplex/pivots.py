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

from boundary_model.compiled import bare_helper, bare_kernel, inner_kernel
from boundary_model.optimise.simplex.form import Chains
from boundary_model.optimise.sparse import Indices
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
    first: Ints  # where its segments begin in `order`
    at: Ints
    slot: Ints  # a basic variable's column of the inverse, or a tight row's row; else −1
    touched: Indices
    changed: Indices  # 1 if its bounds have changed since the last restart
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
    guess: Floats  # at the dual of a row that is an equality. Prices start from it, and are then corrected
    weight: Floats  # zeros to work in


def new_state(rows: int, variables: int, segments: int, slots: int) -> SimplexState:
    """A blank state for a form of this size, with room for `slots` tight rows."""

    def zeros(count: int, length: int, dtype: type = float) -> list[np.ndarray]:
        return list(np.zeros((count, length), dtype))

    by_segment = *zeros(1, segments, np.uint32), *zeros(3, segments)
    padded = variables + _BLOCK
    by_variable = *zeros(3, padded, np.int64), *zeros(2, padded, np.uint32), *zeros(9, padded)
    by_slot = *zeros(2, slots, np.uint32), *zeros(2, slots), np.zeros((slots, slots)), *zeros(1, 1, np.int64)
    return SimplexState._make((*by_segment, *by_variable, *by_slot, *zeros(3, rows)))


@bare_helper
def _settle(state: SimplexState, variable: int) -> None:
    """Note the slopes on each side of a variable that is held. Segments of no length do not count."""
    first = state.first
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
def _move(state: SimplexState, rows: Chains, variable: int, change: float) -> None:
    """Change a variable's value, and the activity of its rows."""
    matrix = rows.by_variable
    state.value[variable] += change
    if variable < len(matrix.starts) - 1:
        for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
            row, more = matrix.indices[entry], matrix.values[entry] * change
            state.activity[row] += more
            for later in range(row + np.uint32(1), rows.stop[row]):
                state.activity[later] += more


@bare_helper
def _respond(state: SimplexState, r: int, change: float) -> None:
    """Add how the basic variables must move for this change in tight row r."""
    for c in range(state.size[0]):
        state.response[c] += change * state.inverse[np.uint32(r), c]


@bare_helper
def _rebalance(state: SimplexState, rows: Chains) -> None:
    """Move the basic variables so that each tight row is back where it is held."""
    columns = len(rows.by_variable.starts) - 1
    size = state.size[0]
    for c in range(size):
        state.response[c] = 0.0
    for r in range(size):
        short = state.value[state.tight[r]] - state.activity[state.tight[r] - columns]
        if abs(short) > _ZERO:
            _respond(state, r, short)
    for c in range(size):
        if abs(state.response[c]) > 1e-12:
            _move(state, rows, state.basic[c], state.response[c])


@bare_helper
def _sort(state: SimplexState, variable: int) -> None:
    """Put a variable's segments in order of slope. A basic one goes on moving in the same segment."""
    order = state.order
    first = np.uint32(state.first[variable])
    moving = order[state.at[variable]]
    for position in range(first + np.uint32(1), np.uint32(state.first[variable + 1])):
        segment = order[position]
        slope = state.slope[segment]
        place = np.uint32(position)
        while place > first and state.slope[order[np.uint32(place - 1)]] > slope:
            order[place] = order[np.uint32(place - 1)]
            place = np.uint32(place - 1)
        order[place] = segment
    if state.slot[variable] >= 0:
        state.at[variable] = first
        while order[state.at[variable]] != moving:
            state.at[variable] += 1


@inner_kernel
def _add_prices(state: SimplexState, rows: Chains, duals: Floats) -> None:
    """Add what these duals of the rows make of each variable to its price."""
    matrix = rows.by_row
    dual = 0.0
    for row in range(len(duals) - 1, -1, -1):
        dual = duals[row] + dual * (row + 1 < rows.stop[row])
        if dual != 0.0:
            for entry in range(matrix.starts[row], matrix.starts[row + 1]):
                state.price[matrix.indices[entry]] += dual * matrix.values[entry]


@bare_helper
def _reprice(state: SimplexState, rows: Chains) -> None:
    """Work out every price afresh from the slopes, and mark every variable as changed."""
    columns = len(rows.by_variable.starts) - 1
    size = state.size[0]
    for variable in range(columns):
        _sort(state, variable)
    for variable in range(columns + len(state.activity)):
        state.price[variable] = state.effect[variable] = state.value[variable] = 0.0
        state.changed[variable] = 1
    _add_prices(state, rows, state.guess)
    for c in range(size):
        state.response[c] = state.slope[state.order[state.at[state.basic[c]]]] - state.price[state.basic[c]]
    for r in range(size):
        dual = 0.0
        for c in range(size):
            dual += state.inverse[r, c] * state.response[c]
        state.price[state.tight[r]] = -dual
        state.weight[state.tight[r] - columns] = dual
    _add_prices(state, rows, state.weight)
    for row in range(len(state.activity)):
        state.activity[row] = state.weight[row] = 0.0


@bare_helper
def _place(state: SimplexState, rows: Chains, variable: int, held: bool) -> None:
    """Put a held variable where its price says, and a basic one at the foot of its segment."""
    order = state.order
    first, stop = state.first[variable], state.first[variable + 1]
    position = state.at[variable]
    price = state.price[variable]
    while held and position < stop and state.slope[order[position]] < price - _DUAL:
        position += 1
    while held and position > first and state.slope[order[position - 1]] > price + _DUAL:
        position -= 1
    value = 0.0
    for place in range(np.uint32(first), np.uint32(position)):
        value += state.high[order[place]]
    for place in range(np.uint32(position), np.uint32(stop)):
        value += state.low[order[place]]
    if value != state.value[variable]:
        _move(state, rows, variable, value - state.value[variable])
    state.value[variable] = value
    state.at[variable] = position
    state.floor[variable], state.ceiling[variable] = -np.inf, np.inf
    if held:
        _settle(state, variable)
    else:
        state.floor[variable] = value
        state.ceiling[variable] = state.high[order[position]] + (value - state.low[order[position]])


@bare_kernel
def restart(state: SimplexState, rows: Chains, new_slopes: bool) -> None:
    """Take up new bounds, and perhaps new slopes. The basis stays."""
    columns = len(rows.by_variable.starts) - 1
    if new_slopes:
        _reprice(state, rows)
    for variable in range(columns + len(state.activity)):
        if state.changed[variable]:
            state.changed[variable] = 0
            _place(state, rows, variable, (state.slot[variable] < 0) == (variable < columns))
    _rebalance(state, rows)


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
def _weigh_tight_rows(state: SimplexState, rows: Chains, columns: int, leaving: int) -> None:
    """How `leaving` responds to each tight row, in `by_tight`."""
    matrix = rows.by_row
    size = state.size[0]
    for r in range(size):
        state.by_tight[r] = state.inverse[r, np.uint32(state.slot[leaving])] if leaving < columns else 0.0
    if leaving < columns:
        return
    # A row is the tight row before it in its chain, if there is one, and the steps since.
    for row in range(leaving - columns, np.int64(rows.start[leaving - columns]) - 1, -1):
        if state.slot[columns + row] >= 0:
            state.by_tight[state.slot[columns + row]] += 1.0
            break
        for entry in range(matrix.starts[row], matrix.starts[row + 1]):
            c, weight = state.slot[matrix.indices[entry]], matrix.values[entry]
            for r in range(size if c >= 0 else 0):
                state.by_tight[r] += weight * state.inverse[r, np.uint32(c)]


@bare_helper
def _tableau_row(state: SimplexState, rows: Chains, columns: int, leaving: int) -> int:
    """How `leaving` responds to each held variable, in `effect`. Returns how many `touched` lists."""
    matrix = rows.by_row
    effect = state.effect
    size = state.size[0]
    _weigh_tight_rows(state, rows, columns, leaving)
    state.by_tight[size] = -1.0
    state.tight[size] = leaving  # where it will stand if it is a row
    count = np.uint32(0)
    for r in range(size + (leaving >= columns)):
        if abs(state.by_tight[r]) <= _ZERO:
            state.by_tight[r] = 0.0
        else:
            state.touched[count] = variable = state.tight[r]
            effect[variable] = state.weight[variable - columns] = state.by_tight[r]
            count = np.uint32(count + 1)
    for index in range(count):
        named = state.touched[index] - columns
        if state.weight[named] == 0.0:  # its chain has been done
            continue
        weight = 0.0
        for row in range(np.int64(rows.stop[named]) - 1, np.int64(rows.start[named]) - 1, -1):
            weight += state.weight[np.uint32(row)]
            state.weight[np.uint32(row)] = 0.0
            if abs(weight) <= _ZERO:
                continue
            for entry in range(matrix.starts[np.uint32(row)], matrix.starts[np.uint32(row + 1)]):
                other = matrix.indices[entry]
                state.touched[count] = other
                count = np.uint32(count + (effect[other] == 0.0))
                # The tiny term keeps a sum that cancels from looking untouched.
                effect[other] = effect[other] - weight * matrix.values[entry] + 1e-200
    live = np.uint32(0)
    for index in range(count):
        variable = state.touched[index]
        held = (abs(effect[variable]) > _ZERO) & ((state.slot[variable] < 0) == (variable < columns))
        effect[variable] = effect[variable] * held
        state.touched[live] = variable
        live = np.uint32(live + held)
    effect[leaving] = -1.0
    state.touched[live] = leaving  # it may itself go on into its next segment
    return int(live) + 1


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
def _exchange(state: SimplexState, chains: Chains, leaving: int, entering: int, pivot: float) -> None:
    """Update the inverse. It grows by a row that becomes tight and a variable that becomes basic."""
    by_variable = chains.by_variable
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
            for row in range(by_variable.indices[entry], chains.stop[by_variable.indices[entry]]):
                if slot[columns + row] >= 0:
                    _respond(state, slot[columns + row], -by_variable.values[entry])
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
def iterate(state: SimplexState, rows: Chains, most_pivots: int) -> int:
    """Pivot until nothing is out of bounds. Returns the number of pivots, or −1 if that could not be done."""
    columns = len(rows.by_variable.starts) - 1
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
        _settle(state, leaving)

        live = _tableau_row(state, rows, columns, leaving)
        blocks = (live + _BLOCK - 1) // _BLOCK
        for index in range(np.uint32(live)):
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
                _move(state, rows, entering, change)
            at[entering] += rate > 0
            _settle(state, entering)
            _note_ratio(state, best, way)
            state.least_ratio[block] = ratio[_least(ratio, block * _BLOCK, (block + 1) * _BLOCK)]

        pivot = state.effect[entering]
        step = way * max(ratio[best], 0.0)
        for index in range(np.uint32(live)):
            state.price[state.touched[index]] -= step * state.effect[state.touched[index]]
            state.effect[state.touched[index]] = 0.0
        state.floor[entering] = value[entering] + min(change, 0.0)
        state.ceiling[entering] = value[entering] + max(change, 0.0)
        if leaving < columns:
            held_at = value[leaving]
            value[leaving] = start
            if entering != leaving:
                _move(state, rows, leaving, held_at - start)
        if entering != leaving:
            _exchange(state, rows, leaving, entering, pivot)
        _rebalance(state, rows)
    return -1
