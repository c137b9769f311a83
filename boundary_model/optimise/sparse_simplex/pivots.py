"""The sparse dual simplex itself. See `form` and `triangle` for the terms.

The basis is the triangle, followed by one *update* for each pivot since: the entering variable's column in
terms of the basis before it. A basic variable's *slot* is the rank of the one whose place it has taken.
A pivot reaches only a few of the slots, so every step works from lists or marks of those.

A variable's segments are sorted by slope. Those before `at` are at their upper ends and those after it at
their lower ends. A basic variable moves in segment `at`, and the others are held between two segments.

The kernels share one file because numba's cache does not notice a change in another.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundary_model.compiled import bare_helper, bare_kernel, inner_kernel
from boundary_model.optimise.sparse import Indices, Sparse, signed
from boundary_model.optimise.sparse_simplex.triangle import Triangle
from boundary_model.system import Bools, Floats, Ints

# How `iterate` ends. A pivot that fails leaves the same variables basic, but spoils all the numbers.
OPTIMAL, REORDER, FAILED = range(3)

_PRIMAL = 1e-9  # how far a variable may stray past a bound
_DUAL = 1e-9
_ZERO = 1e-12  # an entry of a row or column below this is rounding
_LEAST_PIVOT = 1e-9
_LISTED = 1e-200  # added to a sum, so that one that cancels is not listed twice
_BLOCK = 64  # the search for the worst slot keeps a bound for each block of this many
_MOST_UPDATES = 1000
_WORK_PER_SLOT = 8  # about what a new triangle costs, in entries of updates read
# Multiplying a single bit by this number leaves a different pattern in the top six bits for each.
_DE_BRUIJN = 0x03F79D71B4CB0A89
_BIT_OF_PATTERN = np.argsort([(_DE_BRUIJN << bit) % 2**64 >> 58 for bit in range(64)])


class Variables(NamedTuple):
    """The costs, bounds, values and prices of the variables."""

    first: Indices  # each variable's first segment, and one more for the end
    # By segment.
    order: Indices
    low: Floats
    high: Floats
    slope: Floats
    # By variable.
    at: Indices
    is_basic: Bools
    value: Floats
    price: Floats  # what a unit more of it is worth
    slope_above: Floats  # while it is held: the slopes on its two sides; infinite while it is basic
    slope_below: Floats
    room_above: Floats  # while it is held: the lengths of those segments
    room_below: Floats
    floor: Floats  # while it is basic: the ends of its segment
    ceiling: Floats
    weight: Floats  # Devex's measure of how far prices must move to bring it back by one unit


class Basis(NamedTuple):
    """The basic variables, the updates that follow the triangle, and the work space of a pivot."""

    # By slot.
    basic: Indices
    violation: Floats  # squared, over its weight
    worst_in_block: Floats  # at least the greatest violation in each block
    latest_entry: NDArray[np.int32]  # of the updates, in this slot; or −1
    # By update.
    update_slot: Indices
    update_pivot: Floats
    update_start: Indices
    update_sum: Floats
    # By entry of an update.
    entry_slot: Indices
    entry_value: Floats
    entry_update: Indices
    entry_before: NDArray[np.int32]  # in the same slot
    counts: Ints  # see below
    # A vector by slot, with a bit for each entry that waits to be solved, and a list of those in use.
    vector: Floats
    marks: NDArray[np.uint64]
    slots: Indices
    # The pivot's row by variable, a list of its entries, and those that could enter.
    effect: Floats
    touched: Indices
    candidates: Indices
    ratio: Floats


# In `Basis.counts`: slots in use, updates, entries of updates read since the last ordering, and all pivots.
SLOTS, UPDATES, WORK, PIVOTS = range(4)


def new_variables(first: Indices) -> Variables:
    """Blank variables with these segments."""
    segments, count = int(first[-1]), len(first) - 1
    by_segment = np.zeros(segments, np.uint32), *np.zeros((3, segments))
    by_variable = np.zeros(count, np.uint32), np.zeros(count, bool), *np.zeros((9, count))
    return Variables._make((first, *by_segment, *by_variable))


def new_basis(rows: int, variables: int) -> Basis:
    """A blank basis for a form of this size."""
    slots = rows + _BLOCK
    updates = slots + _MOST_UPDATES
    entries = 20 * slots + 50_000
    return Basis(
        basic=np.zeros(slots, np.uint32),
        violation=np.zeros(slots),
        worst_in_block=np.zeros(slots // _BLOCK),
        latest_entry=np.zeros(slots, np.int32),
        update_slot=np.zeros(updates, np.uint32),
        update_pivot=np.zeros(updates),
        update_start=np.zeros(updates, np.uint32),
        update_sum=np.zeros(updates),
        entry_slot=np.zeros(entries, np.uint32),
        entry_value=np.zeros(entries),
        entry_update=np.zeros(entries, np.uint32),
        entry_before=np.zeros(entries, np.int32),
        counts=np.zeros(4, np.int64),
        vector=np.zeros(slots),
        marks=np.zeros(slots // 64, np.uint64),
        slots=np.zeros(slots, np.uint32),
        effect=np.zeros(variables),
        touched=np.zeros(variables + 1, np.uint32),
        candidates=np.zeros(variables + 1, np.uint32),
        ratio=np.zeros(variables + 1),
    )


# Solving with the basis.


@bare_helper
def _mark(marks: NDArray[np.uint64], place: int) -> None:
    marks[np.uint64(place) >> np.uint64(6)] |= np.uint64(1) << (np.uint64(place) & np.uint64(63))


@bare_helper
def _lowest_bit(word: np.uint64) -> int:
    return _BIT_OF_PATTERN[((word & (~word + np.uint64(1))) * np.uint64(_DE_BRUIJN)) >> np.uint64(58)]


@bare_helper
def _add_column(basis: Basis, triangle: Triangle, by_variable: Sparse, variable: int, times: float) -> None:
    """Add a multiple of a variable's column to the vector."""
    for entry in range(by_variable.starts[variable], by_variable.starts[variable + 1]):
        rank = triangle.rank_of_row[by_variable.indices[entry]]
        basis.vector[rank] += times * by_variable.values[entry]
        _mark(basis.marks, rank)


@inner_kernel
def _solve_column(basis: Basis, triangle: Triangle, by_variable: Sparse) -> int:
    """Turn the vector into the basic variables' amounts that make it. Returns how many `slots` lists."""
    vector = basis.vector
    marks = basis.marks
    count = 0
    for word in range((basis.counts[SLOTS] + 63) // 64):
        while marks[word]:
            bit = _lowest_bit(marks[word])
            rank = np.uint32(64 * word + bit)
            amount = 0.0
            if abs(vector[rank]) > _ZERO:
                amount = vector[rank] / triangle.diagonal[rank]
                _add_column(basis, triangle, by_variable, triangle.variable[rank], -amount)
                basis.slots[count] = rank
                count += 1
            vector[rank] = amount
            marks[word] &= ~(np.uint64(1) << np.uint64(bit))
    for update in range(basis.counts[UPDATES]):
        slot = basis.update_slot[update]
        if abs(vector[slot]) > _ZERO:
            amount = vector[slot] / basis.update_pivot[update]
            basis.counts[WORK] += basis.update_start[update + 1] - basis.update_start[update]
            for entry in range(basis.update_start[update], basis.update_start[update + 1]):
                other = basis.entry_slot[entry]
                basis.slots[count] = other
                count += vector[other] == 0.0
                vector[other] = vector[other] - amount * basis.entry_value[entry] + _LISTED
    return count


@bare_helper
def _change_slot(basis: Basis, slot: int, change: float) -> None:
    """Change the vector in one slot, and with it the sum of each update that has an entry there."""
    basis.vector[slot] += change
    _mark(basis.marks, basis.counts[SLOTS] - 1 - slot)  # a row is solved from the last rank to the first
    entry = basis.latest_entry[slot]
    while entry >= 0:
        basis.update_sum[basis.entry_update[entry]] += change * basis.entry_value[entry]
        entry = basis.entry_before[entry]
        basis.counts[WORK] += 1


@inner_kernel
def _solve_row(basis: Basis, triangle: Triangle, by_row: Sparse) -> int:
    """The sum of rows in which the basic variables' entries are the vector's, in `effect`.

    Returns how many `touched` lists.
    """
    vector = basis.vector
    marks = basis.marks
    effect = basis.effect
    for update in range(basis.counts[UPDATES] - 1, -1, -1):
        if abs(basis.update_sum[np.uint32(update)]) > _ZERO:
            _change_slot(
                basis, basis.update_slot[update], -basis.update_sum[update] / basis.update_pivot[update]
            )
    for update in range(basis.counts[UPDATES]):
        basis.update_sum[update] = 0.0
    last = basis.counts[SLOTS] - 1
    count = 0
    for word in range(last // 64 + 1):
        while marks[word]:
            bit = _lowest_bit(marks[word])
            rank = np.uint32(last - 64 * word - bit)
            lacking = vector[rank] - effect[triangle.variable[rank]]
            vector[rank] = 0.0
            if abs(lacking) > _ZERO:
                times = lacking / triangle.diagonal[rank]
                row = triangle.row[rank]
                for entry in range(by_row.starts[row], by_row.starts[row + 1]):
                    variable = by_row.indices[entry]
                    basis.touched[count] = variable
                    count += effect[variable] == 0.0
                    effect[variable] = effect[variable] + times * by_row.values[entry] + _LISTED
                    if triangle.rank_of_variable[variable] >= 0:
                        _mark(marks, last - triangle.rank_of_variable[variable])
            marks[word] &= ~(np.uint64(1) << np.uint64(bit))
    return count


@inner_kernel
def _add_update(basis: Basis, slot: int, entering: int, count: int) -> None:
    """Put a variable in a slot, given its solved column in the vector, which is cleared."""
    update = basis.counts[UPDATES]
    basis.update_slot[update] = slot
    basis.update_pivot[update] = basis.vector[slot]
    basis.vector[slot] -= 1.0  # an update holds how its column differs from the one that it replaces
    entry = signed(basis.update_start[update])
    for index in range(count):
        other = basis.slots[index]
        if abs(basis.vector[other]) > _ZERO:
            basis.entry_slot[entry] = other
            basis.entry_value[entry] = basis.vector[other]
            basis.entry_update[entry] = update
            basis.entry_before[entry] = basis.latest_entry[other]
            basis.latest_entry[other] = entry
            entry += 1
        basis.vector[other] = 0.0
    basis.update_start[update + 1] = entry
    basis.counts[UPDATES] += 1
    basis.basic[slot] = entering


@bare_helper
def _is_full(basis: Basis) -> bool:
    """Whether another update might not fit."""
    return basis.update_start[basis.counts[UPDATES]] + basis.counts[SLOTS] > len(basis.entry_slot)


# Values and violations.


@bare_helper
def _note_violation(variables: Variables, basis: Basis, slot: int) -> None:
    variable = basis.basic[slot]
    value = variables.value[variable]
    beyond = max(value - variables.ceiling[variable], variables.floor[variable] - value)
    violation = beyond * beyond / variables.weight[variable] if beyond > _PRIMAL else 0.0
    basis.violation[slot] = violation
    block = np.uint32(slot) // np.uint32(_BLOCK)
    basis.worst_in_block[block] = max(basis.worst_in_block[block], violation)


@inner_kernel
def _offset(variables: Variables, basis: Basis, triangle: Triangle, by_variable: Sparse) -> None:
    """Move the basic variables so as to cancel what the vector adds to the rows."""
    for index in range(_solve_column(basis, triangle, by_variable)):
        slot = basis.slots[index]
        variables.value[basis.basic[slot]] -= basis.vector[slot]
        basis.vector[slot] = 0.0
        _note_violation(variables, basis, slot)


@bare_helper
def _greatest(values: Floats, start: int, stop: int) -> int:
    """The position of the greatest value from `start` up to `stop`. None is negative."""
    part = values[start:stop].view(np.int64)  # these sort as the numbers do, and their maximum vectorises
    most = 0
    for index in range(len(part)):
        most = max(most, part[index])
    best = 0
    while part[best] != most:
        best += 1
    return start + best


@bare_helper
def _most_violated(basis: Basis) -> int:
    """The slot whose variable lies furthest outside its segment, or −1 if none does."""
    while True:
        block = _greatest(basis.worst_in_block, 0, (basis.counts[SLOTS] + _BLOCK - 1) // _BLOCK)
        bound = basis.worst_in_block[block]
        if bound == 0.0:
            return -1
        slot = _greatest(basis.violation, block * _BLOCK, (block + 1) * _BLOCK)
        basis.worst_in_block[block] = basis.violation[slot]
        if basis.violation[slot] >= bound:
            return slot


# Segments.


@bare_helper
def _length(variables: Variables, position: int) -> float:
    return variables.high[variables.order[position]] - variables.low[variables.order[position]]


@bare_helper
def _hold(variables: Variables, variable: int, position: int) -> None:
    """Hold a variable just below this position. Segments of no length do not count."""
    start, stop = variables.first[variable], variables.first[variable + 1]
    above = signed(position)
    while above < stop and _length(variables, above) <= 0:
        above += 1
    below = above - 1
    while below >= start and _length(variables, below) <= 0:
        below -= 1
    variables.at[variable] = above
    variables.is_basic[variable] = False
    variables.slope_above[variable] = variables.slope[variables.order[above]] if above < stop else np.inf
    variables.slope_below[variable] = variables.slope[variables.order[below]] if below >= start else -np.inf
    variables.room_above[variable] = _length(variables, above) if above < stop else 0.0
    variables.room_below[variable] = _length(variables, below) if below >= start else 0.0


@bare_helper
def _release(variables: Variables, variable: int, position: int, floor: float) -> None:
    """Let a variable move in the segment at this position, which begins at `floor`."""
    variables.at[variable] = position
    variables.is_basic[variable] = True
    variables.slope_above[variable] = np.inf
    variables.slope_below[variable] = -np.inf
    variables.floor[variable] = floor
    variables.ceiling[variable] = floor + _length(variables, position)


@bare_helper
def _next_segment(variables: Variables, variable: int, upwards: bool) -> int:
    """The position of the segment that a held variable would move into."""
    position = signed(variables.at[variable]) - (not upwards)
    while _length(variables, position) <= 0:
        position -= 1
    return position


@bare_helper
def _sort_segments(variables: Variables, variable: int) -> None:
    """Put a variable's segments in order of slope. If it is basic, it stays in the same one."""
    order = variables.order
    start = signed(variables.first[variable])
    for position in range(start + 1, variables.first[variable + 1]):
        segment = order[position]
        place = position
        while place > start and variables.slope[order[place - 1]] > variables.slope[segment]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = segment
        if variables.is_basic[variable] and place <= variables.at[variable] <= position:
            variables.at[variable] = (
                place if variables.at[variable] == position else variables.at[variable] + 1
            )


# The steps of a solve.


@bare_kernel
def add_spikes(
    variables: Variables, basis: Basis, triangle: Triangle, by_variable: Sparse, slots: int, spikes: int
) -> bool:
    """Start from a new triangle, and give each spike a stand-in's slot. False if the basis is singular."""
    basis.counts[SLOTS] = slots
    basis.counts[UPDATES] = 0
    for slot in range(slots):
        basis.basic[slot] = triangle.variable[slot]
        basis.latest_entry[slot] = -1
    for spike in triangle.spikes[:spikes]:
        _add_column(basis, triangle, by_variable, spike, 1.0)
        count = _solve_column(basis, triangle, by_variable)
        best, largest = -1, _LEAST_PIVOT
        for slot in basis.slots[:count]:
            if not variables.is_basic[basis.basic[slot]] and abs(basis.vector[slot]) > largest:
                best, largest = slot, abs(basis.vector[slot])
        if best < 0 or _is_full(basis):
            return False
        _add_update(basis, best, signed(spike), count)
    basis.counts[WORK] = 0
    for slot in range(slots):
        _note_violation(variables, basis, slot)
    return True


@bare_kernel
def reprice(variables: Variables, basis: Basis, triangle: Triangle, by_row: Sparse) -> None:
    """Take up new bounds and slopes. The basis stays, and every other variable goes where its price says."""
    order = variables.order
    count = len(variables.at)
    for variable in range(count):
        _sort_segments(variables, variable)
    for slot in range(basis.counts[SLOTS]):
        slope = variables.slope[order[variables.at[basis.basic[slot]]]]
        if slope != 0.0:
            _change_slot(basis, slot, slope)
    _solve_row(basis, triangle, by_row)
    for variable in range(count):
        variables.price[variable] = price = basis.effect[variable]
        basis.effect[variable] = 0.0
        start, stop = variables.first[variable], variables.first[variable + 1]
        position = signed(variables.at[variable])
        if not variables.is_basic[variable]:
            while position < stop and variables.slope[order[position]] < price - 2 * _DUAL:
                position += 1
            while position > start and variables.slope[order[position - 1]] > price + 2 * _DUAL:
                position -= 1
        value = 0.0
        for place in range(start, stop):
            value += variables.high[order[place]] if place < position else variables.low[order[place]]
        if variables.is_basic[variable]:
            _release(variables, variable, position, value)
            if stop - start == 1:
                variables.ceiling[variable] = variables.high[start]  # a row's floor is too far off to add to
        else:
            variables.value[variable] = value
            _hold(variables, variable, position)


@bare_kernel
def rebalance(variables: Variables, basis: Basis, triangle: Triangle, by_variable: Sparse) -> None:
    """Move the basic variables so that each row in use adds up."""
    for variable in range(len(variables.at)):
        if variables.value[variable] != 0.0:
            _add_column(basis, triangle, by_variable, variable, variables.value[variable])
    _offset(variables, basis, triangle, by_variable)
    for slot in range(basis.counts[SLOTS]):
        _note_violation(variables, basis, slot)


@bare_helper
def _gap(variables: Variables, variable: int, rate: float) -> float:
    """How far a held variable's price can move before it should. It is never 0, so ties go to large rates."""
    above = variables.slope_above[variable] - variables.price[variable]
    below = variables.price[variable] - variables.slope_below[variable]
    return max(above if rate > 0 else below, 0.0) + _DUAL / 10


@bare_helper
def _list_candidates(variables: Variables, basis: Basis, touched: int, way: float, violation: float) -> int:
    """List the variables that prices may reach before one that could take up the whole violation."""
    count = 0
    furthest = 1e100
    for variable in basis.touched[:touched]:
        rate = way * basis.effect[variable]
        gap = _gap(variables, variable, rate)
        if (gap <= furthest * abs(rate)) & (abs(rate) > _LEAST_PIVOT):
            ratio = gap / abs(rate)
            basis.candidates[count] = variable
            basis.ratio[count] = ratio
            count += 1
            room = variables.room_above[variable] if rate > 0 else variables.room_below[variable]
            if room * abs(rate) >= violation:
                furthest = min(ratio, furthest)
    kept = 0
    for index in range(count):
        basis.candidates[kept] = basis.candidates[index]
        basis.ratio[kept] = basis.ratio[index]
        kept += basis.ratio[index] <= furthest
    return kept


@bare_helper
def _nearest(ratio: Floats, count: int) -> int:
    """The position of the least of the first `count` ratios, or −1 if none is finite."""
    best, least = -1, np.inf
    for index in range(count):
        if ratio[index] < least:
            best, least = index, ratio[index]
    return best


@bare_helper
def _choose_entering(
    variables: Variables,
    basis: Basis,
    triangle: Triangle,
    by_variable: Sparse,
    count: int,
    way: float,
    violation: float,
) -> tuple[int, bool]:
    """Move prices until a segment can take up what is left of the violation. Those passed are taken whole.

    Returns its variable, or −1 if there is none, and whether any was passed.
    """
    passed = False
    while True:
        best = _nearest(basis.ratio, count)
        if best < 0:
            return -1, passed
        variable = signed(basis.candidates[best])
        rate = way * basis.effect[variable]
        change = variables.room_above[variable] if rate > 0 else -variables.room_below[variable]
        violation -= rate * change
        if violation <= _PRIMAL / 2:
            return variable, passed
        passed = True
        variables.value[variable] += change
        _add_column(basis, triangle, by_variable, variable, change)
        _hold(variables, variable, _next_segment(variables, variable, rate > 0) + (rate > 0))
        basis.ratio[best] = _gap(variables, variable, rate) / abs(rate)


@bare_helper
def _exchange(
    variables: Variables,
    basis: Basis,
    triangle: Triangle,
    by_variable: Sparse,
    slot: int,
    entering: int,
    excess: float,
) -> float:
    """Give a slot to the entering variable, which moves to take up the leaving one's excess.

    Returns the pivot, as its column has it.
    """
    _add_column(basis, triangle, by_variable, entering, 1.0)
    count = _solve_column(basis, triangle, by_variable)
    pivot = basis.vector[slot]
    change = excess / pivot
    weight = variables.weight[basis.basic[slot]] / (pivot * pivot)
    for other in basis.slots[:count]:
        if other != slot:
            variable = basis.basic[other]
            variables.value[variable] -= change * basis.vector[other]
            variables.weight[variable] = max(variables.weight[variable], weight * basis.vector[other] ** 2)
            _note_violation(variables, basis, other)
    variables.value[entering] += change
    variables.weight[entering] = max(variables.weight[entering], weight)
    _add_update(basis, slot, entering, count)
    return pivot


@bare_kernel
def iterate(
    variables: Variables, basis: Basis, triangle: Triangle, by_row: Sparse, by_variable: Sparse
) -> int:
    """Pivot until nothing is out of bounds, or until the updates cost more than a new triangle would."""
    value = variables.value
    for _ in range(_MOST_UPDATES):
        slot = _most_violated(basis)
        if slot < 0:
            return OPTIMAL
        if basis.counts[WORK] > _WORK_PER_SLOT * basis.counts[SLOTS] or _is_full(basis):
            break
        basis.counts[PIVOTS] += 1
        leaving = signed(basis.basic[slot])
        way = 1.0 if value[leaving] > variables.ceiling[leaving] else -1.0
        end = variables.ceiling[leaving] if way > 0 else variables.floor[leaving]
        excess = value[leaving] - end
        value[leaving] = end
        left = signed(variables.at[leaving])
        _hold(variables, leaving, left + (way > 0))

        _change_slot(basis, slot, 1.0)
        touched = _solve_row(basis, triangle, by_row)
        count = _list_candidates(variables, basis, touched, way, abs(excess))
        entering, passed = _choose_entering(variables, basis, triangle, by_variable, count, way, abs(excess))
        if entering < 0:
            _release(variables, leaving, left, 0.0)
            return FAILED
        pivot = basis.effect[entering]
        upwards = way * pivot > 0
        position = _next_segment(variables, entering, upwards)
        step = (variables.slope[variables.order[position]] - variables.price[entering]) / pivot
        for variable in basis.touched[:touched]:
            variables.price[variable] += step * basis.effect[variable]
            basis.effect[variable] = 0.0

        held_at = value[leaving]
        if passed:
            _offset(variables, basis, triangle, by_variable)
        excess += value[leaving] - held_at
        value[leaving] = held_at
        start = value[entering]
        _release(variables, entering, position, start if upwards else start - _length(variables, position))
        if not upwards:
            variables.ceiling[entering] = start
        if entering == leaving:
            value[leaving] += excess
        else:
            by_column = _exchange(variables, basis, triangle, by_variable, slot, entering, excess)
            if not abs(by_column / pivot - 1) < 1e-5:
                _hold(variables, entering, position)
                _release(variables, leaving, left, 0.0)
                return FAILED
        _note_violation(variables, basis, slot)
    return REORDER


@bare_kernel
def take_columns(
    variables: Variables, column: Ints, sign: Floats, lower: Floats, upper: Floats, cost: Floats
) -> None:
    """Give each segment the bounds and cost of its column."""
    for segment in range(len(column)):
        at = np.uint32(column[segment])
        variables.low[segment] = lower[at] if sign[segment] > 0 else -upper[at]
        variables.high[segment] = upper[at] if sign[segment] > 0 else -lower[at]
        variables.slope[segment] = sign[segment] * cost[at]


@bare_kernel
def give_columns(variables: Variables, columns: int, column: Ints, sign: Floats, values: Floats) -> None:
    """Share the value of each of the first `columns` variables among its segments' columns."""
    for variable in range(columns):
        for position in range(variables.first[variable], variables.first[variable + 1]):
            segment = variables.order[position]
            value = variables.high[segment] if position < variables.at[variable] else variables.low[segment]
            if position == variables.at[variable] and variables.is_basic[variable]:
                value += variables.value[variable] - variables.floor[variable]
            values[np.uint32(column[segment])] = sign[segment] * value + 0.0


@bare_kernel
def use_exceeded_rows(variables: Variables, by_row: Sparse, in_use: Bools) -> int:
    """Put the rows that are exceeded in use. Returns how many there were."""
    columns = len(variables.at) - len(in_use)
    count = 0
    for row in range(len(in_use)):
        if not in_use[row]:
            activity = 0.0
            for entry in range(by_row.starts[row], by_row.starts[row + 1]):
                activity += by_row.values[entry] * variables.value[by_row.indices[entry]]
            if activity > variables.ceiling[columns + row] + _PRIMAL:
                variables.value[columns + row] = activity
                in_use[row] = True
                count += 1
    return count
