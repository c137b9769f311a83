"""A program, rewritten so that a dual simplex has little to do.

- State variables, such as a store's level, are substituted out. Their bounds become ranges on rows, and
  a row costs nothing until it binds.
- Columns that are equal but for their sign, such as all the bids and offers in one zone and step, become
  one *variable* with a convex piecewise-linear cost. The columns are its *segments*.

Each row's activity is a variable too, with one segment: its range. The rows' variables come last.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from boundary_model.optimise.program import Program, flat_positions
from boundary_model.optimise.sparse import Indices, Sparse
from boundary_model.system import Floats, Ints


@dataclass(frozen=True)
class SimplexForm:
    """A program's matrix as the simplex takes it, with what maps the answer back."""

    suits: bool  # it has no integers, and no variable without bounds
    by_row: Sparse
    by_variable: Sparse
    first_segment: Ints  # of each variable, and one more for the end
    column: Indices  # of the program, for each segment that is not a row's
    sign: Floats
    kept_rows: Ints  # the program's rows that come first here; a row for each state follows
    state_columns: Ints
    state_rows: Ints  # the equalities that define the states
    state_inverse: sparse.csr_array  # states = this × (right-hand side − the rest of those equalities)
    whole_by_row: Sparse  # the program's own matrix, for the check
    whole_by_column: Sparse


def rewrite(program: Program) -> SimplexForm:
    """The program with its states substituted out, and its like columns merged."""
    matrix = program.by_row
    state_columns = flat_positions(program.columns, program.states)
    state_rows = flat_positions(program.rows, program.states.values())
    kept_rows = np.setdiff1d(np.arange(matrix.shape[0]), state_rows)
    columns = np.setdiff1d(np.arange(matrix.shape[1]), state_columns)

    # Two fixed random sums of a column's entries tell which columns are alike.
    probes = np.random.default_rng(0).random((2, matrix.shape[0])) + 1
    sums = (program.by_column @ probes[0] + 1j * (program.by_column @ probes[1]))[columns]
    sign = np.where(sums.real < 0, -1.0, 1.0)
    _, example, variable = np.unique(sums * sign + 0.0, return_index=True, return_inverse=True)
    order = np.argsort(variable, kind="stable")
    distinct = matrix[:, columns[example]] @ sparse.diags_array(sign[example])

    inverse = _inverse(matrix[state_rows][:, state_columns])
    rows = sparse.vstack([distinct[kept_rows], -inverse @ distinct[state_rows]])
    counts = np.concatenate([[0], np.bincount(variable), np.ones(rows.shape[0], dtype=np.int64)])
    return SimplexForm(
        suits=not program.integer.any() and program.is_bounded,
        by_row=Sparse.of(rows),
        by_variable=Sparse.of(rows.T),
        first_segment=np.cumsum(counts),
        column=columns[order].astype(np.uint32),
        sign=sign[order],
        kept_rows=kept_rows,
        state_columns=state_columns,
        state_rows=state_rows,
        state_inverse=inverse,
        whole_by_row=Sparse.of(matrix),
        whole_by_column=Sparse.of(program.by_column),
    )


def _inverse(block: sparse.csr_array) -> sparse.csr_array:
    """The inverse of the states' own block of the matrix.

    Each state follows from earlier ones, so block = I − N with N nilpotent: (I + N)(I + N²)(I + N⁴)…
    """
    inverse = sparse.eye_array(block.shape[0], format="csr")
    power = inverse - block
    for _ in range(block.shape[0].bit_length()):
        inverse = inverse + inverse @ power
        power = power @ power
    return inverse
