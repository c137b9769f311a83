"""Put a basis in triangular order, so that it can be solved with the matrix's own entries.

A window's basis is nearly a tree. The few variables that close loops, the *spikes*, are left out of the
triangle, and rows' own variables stand in for them. `pivots` then brings the spikes in as ordinary updates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundary_model.compiled import bare_helper, bare_kernel
from boundary_model.optimise.sparse import Indices, Sparse, signed
from boundary_model.system import Bools, Floats


class Triangle(NamedTuple):
    """A basis in order. The variable of each rank has entries only in rows of that rank or later."""

    # By rank.
    row: Indices
    variable: Indices
    diagonal: Floats
    # The other way round.
    rank_of_row: Indices
    rank_of_variable: NDArray[np.int32]  # −1 if it is not in the triangle
    spikes: Indices
    # Work space. While a row or a variable waits for its rank, these count the others that it meets.
    row_count: NDArray[np.int32]
    variable_count: NDArray[np.int32]
    row_sum: Indices  # of the variables that a row counts, which names the last one
    open_rows: Indices
    stack: Indices


def new_triangle(rows: int, variables: int) -> Triangle:
    """Blank arrays for a form of this size."""
    kinds = {"diagonal": float} | dict.fromkeys(("rank_of_variable", "row_count", "variable_count"), np.int32)
    lengths = dict.fromkeys(("rank_of_variable", "variable_count"), variables)
    return Triangle._make(
        np.zeros(lengths.get(name, rows + 1), kinds.get(name, np.uint32)) for name in Triangle._fields
    )


@bare_kernel
def keep_rows(whole: Sparse, in_use: Bools, kept: Sparse) -> None:
    """Copy a matrix by variable, with only its entries in the rows that are in use."""
    count = 0
    for variable in range(len(whole.starts) - 1):
        for entry in range(whole.starts[variable], whole.starts[variable + 1]):
            kept.indices[count] = whole.indices[entry]
            kept.values[count] = whole.values[entry]
            count += in_use[whole.indices[entry]]
        kept.starts[variable + 1] = count


@bare_helper
def _place(triangle: Triangle, rank: int, row: int, variable: int, diagonal: float) -> None:
    triangle.row[rank] = row
    triangle.variable[rank] = variable
    triangle.diagonal[rank] = diagonal
    triangle.rank_of_row[row] = rank
    triangle.rank_of_variable[variable] = rank
    triangle.row_count[row] = -1
    triangle.variable_count[variable] = 0


@bare_helper
def _entry(by_variable: Sparse, variable: int, row: int) -> float:
    entry = by_variable.starts[variable]
    while by_variable.indices[entry] != row:
        entry += 1
    return by_variable.values[entry]


@bare_helper
def _withdraw(triangle: Triangle, by_variable: Sparse, variable: int, waiting: int) -> int:
    """Take a variable off its rows' counts, and stack those that have one left. Returns how many wait."""
    triangle.variable_count[variable] = 0
    for entry in range(by_variable.starts[variable], by_variable.starts[variable + 1]):
        row = by_variable.indices[entry]
        if triangle.row_count[row] > 0:
            triangle.row_count[row] -= 1
            triangle.row_sum[row] ^= variable
            triangle.stack[waiting] = row
            waiting += triangle.row_count[row] == 1
    return waiting


@bare_helper
def _rank_last(triangle: Triangle, by_row: Sparse, by_variable: Sparse, waiting: int, last: int) -> int:
    """Rank the stacked variables, each with one open row, downwards from `last`. Returns the lowest rank."""
    while waiting:
        waiting -= 1
        variable = triangle.stack[waiting]
        if triangle.variable_count[variable] != 1:
            continue
        entry = by_variable.starts[variable]
        while triangle.row_count[by_variable.indices[entry]] < 0:
            entry += 1
        row = by_variable.indices[entry]
        last -= 1
        shared = triangle.row_count[row] > 1
        _place(triangle, last, row, variable, by_variable.values[entry])
        for place in range(by_row.starts[row], by_row.starts[row + shared]):
            other = by_row.indices[place]
            if triangle.variable_count[other] > 1:
                triangle.variable_count[other] -= 1
                triangle.stack[waiting] = other
                waiting += triangle.variable_count[other] == 1
    return last


@bare_helper
def _next_spike(triangle: Triangle, by_row: Sparse, open_rows: int) -> int:
    """The variable in most rows, of the open row with fewest variables. It is −1 if no row has any."""
    best, fewest = 0, 1 << 30
    for index in range(open_rows):
        count = triangle.row_count[triangle.open_rows[index]]
        if 0 < count < fewest:
            best, fewest = triangle.open_rows[index], count
            if count == 2:
                break
    spike, most = -1, 0
    for entry in range(by_row.starts[best], by_row.starts[best + (fewest < 1 << 30)]):
        if triangle.variable_count[by_row.indices[entry]] > most:
            spike = by_row.indices[entry]
            most = triangle.variable_count[spike]
    return spike


@bare_kernel
def put_in_order(
    triangle: Triangle, by_row: Sparse, by_variable: Sparse, rows: Indices, basic: Indices
) -> int:
    """Rank the `basic` variables and as many `rows`. Returns the number of spikes."""
    columns = len(by_variable.starts) - len(by_row.starts)
    for variable in range(len(triangle.rank_of_variable)):
        triangle.rank_of_variable[variable] = -1
    for row in rows:
        triangle.row_count[row] = triangle.row_sum[row] = 0
    last = len(rows)
    for variable in basic:
        if variable >= columns:
            last -= 1
            _place(triangle, last, variable - columns, variable, -1.0)
    waiting = 0
    for variable in basic:
        if variable < columns:
            for entry in range(by_variable.starts[variable], by_variable.starts[variable + 1]):
                row = by_variable.indices[entry]
                if triangle.row_count[row] >= 0:
                    triangle.row_count[row] += 1
                    triangle.row_sum[row] ^= variable
                    triangle.variable_count[variable] += 1
            triangle.stack[waiting] = variable
            waiting += triangle.variable_count[variable] == 1
    last = _rank_last(triangle, by_row, by_variable, waiting, last)

    open_rows = waiting = 0
    for row in rows:
        triangle.open_rows[open_rows] = triangle.stack[waiting] = row
        open_rows += triangle.row_count[row] >= 0
        waiting += triangle.row_count[row] == 1
    first = spikes = 0
    while True:
        if waiting:
            waiting -= 1
            row = triangle.stack[waiting]
            if triangle.row_count[row] != 1:
                continue
            chosen = signed(triangle.row_sum[row])
            _place(triangle, first, row, chosen, _entry(by_variable, chosen, row))
            first += 1
        else:
            chosen = _next_spike(triangle, by_row, open_rows)
            if chosen < 0:
                break
            triangle.spikes[spikes] = chosen
            spikes += 1
        waiting = _withdraw(triangle, by_variable, chosen, waiting)
    for index in range(open_rows):
        row = triangle.open_rows[index]
        if triangle.row_count[row] == 0:
            _place(triangle, first, row, columns + row, -1.0)
            first += 1
    return spikes
