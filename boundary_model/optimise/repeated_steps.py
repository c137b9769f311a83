"""The matrix of a long window with optional blocks, from that of a short one.

Once a step is far enough from the start to see all that its constraints look back on, each later step is like
it. So Pyomo compiles a window that ends at that step, and the last step's rows are repeated.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from boundary_model.optimise.program import Program, Statement, flat_positions
from boundary_model.system import Bools, Ints


class _Layout(NamedTuple):
    """Where a short program's columns, or its rows, lie in the long one."""

    places: dict[str, Ints]  # of the long program's components
    like: Ints  # by the long program's: the short one's that it copies
    # By the short program's.
    place: Ints
    stride: Ints  # how much further on its like in the next step lies; 0 if it belongs to no step
    is_last: Bools  # it belongs to the last step


def lengthened(short: Program, steps: int, compile_whole: Callable[[], Program]) -> Program:
    """The program with its last step repeated until it has so many. A row of no step moves to the end."""
    short_steps = len(short.columns["move"])
    columns, rows = (_layout(places, short_steps, steps) for places in (short.columns, short.rows))
    entries = short.by_row.tocoo()
    more = steps - short_steps
    repeats = np.where(rows.is_last[entries.row], more + 1, 1)
    each = np.repeat(np.arange(entries.nnz), repeats)
    row, column = entries.row[each], entries.col[each]
    later = np.arange(len(each)) - (np.cumsum(repeats) - repeats)[each]
    later[rows.stride[row] == 0] = more
    at = rows.place[row] + later * rows.stride[row], columns.place[column] + later * columns.stride[column]
    matrix = sparse.csr_array((entries.data[each], at), shape=(len(rows.like), len(columns.like)))
    lower, upper, rhs = short.stated
    return Program(
        state_model=lambda: _statement_in_order(compile_whole()),
        by_row=matrix,
        by_column=sparse.csr_array(matrix.T),
        equality=short.equality[rows.like],
        integer=short.integer[columns.like],
        stated=(lower[columns.like], upper[columns.like], rhs[rows.like]),
        columns=columns.places,
        rows=rows.places,
        states=short.states,
    )


def _statement_in_order(whole: Program) -> Statement:
    """The Pyomo model of a program that was compiled whole, with its components end to end."""
    model, variables, constraints = whole.statement
    columns, rows = (flat_positions(places, places) for places in (whole.columns, whole.rows))
    return Statement(model, [variables[column] for column in columns], [constraints[row] for row in rows])


def _layout(in_short: dict[str, Ints], short_steps: int, steps: int) -> _Layout:
    """The long program's components, end to end."""
    count = sum(short.size for short in in_short.values())
    place, stride = np.zeros((2, count), dtype=np.int64)
    is_last = np.zeros(count, dtype=bool)
    places = {}
    likes = []
    first = 0
    for name, short in in_short.items():
        like = short
        if len(short) == short_steps:
            like = short[np.minimum(np.arange(steps), short_steps - 1)]
            stride[short] = short[0].size
            is_last[short[-1]] = True
        places[name] = first + np.arange(like.size).reshape(like.shape)
        place[short] = places[name][: len(short)]
        likes.append(like.ravel())
        first += like.size
    return _Layout(places, np.concatenate(likes), place, stride, is_last)
