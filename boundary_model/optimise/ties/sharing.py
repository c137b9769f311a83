"""From one optimum of a window to the one in which ties are shared."""

from dataclasses import dataclass

import numpy as np

from boundary_model.optimise.program import Program, Solution, step_of_column
from boundary_model.optimise.sparse import Sparse
from boundary_model.optimise.ties import face as faces
from boundary_model.optimise.ties import interior_point
from boundary_model.system import Floats, Ints

# A perturbation of 0.001 then outweighs any gain in evenness, so that nothing moves only to even things out.
_PREFERENCE_WEIGHT = 5e3
# Stands for the bound of a user's own variable that has none.
_BIG_M = 1e5
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Matrix:
    """A program's matrix for the kernels, and its rows in order of the last step that each touches."""

    by_row: Sparse
    by_column: Sparse
    rows_in_time: Ints


def _matrix_of(program: Program) -> _Matrix:
    by_row = program.by_row
    last_step = np.zeros(by_row.shape[0], dtype=np.int64)
    filled = np.diff(by_row.indptr) > 0
    steps = program.derived(step_of_column)[by_row.indices]
    last_step[filled] = np.maximum.reduceat(steps, by_row.indptr[:-1][filled])
    return _Matrix(Sparse.of(by_row), Sparse.of(program.by_column), np.argsort(last_step, kind="stable"))


def share_ties(solution: Solution) -> Solution:
    """The optimum in which ties are shared. Its cost and duals are those of `solution`, which is a vertex."""
    problem = solution.problem
    program = solution.problem.program
    values = solution.values
    matrix = program.derived(_matrix_of)
    lower, upper = problem.lower, problem.upper
    if not program.is_bounded:
        lower, upper = np.maximum(lower, values - _BIG_M), np.minimum(upper, values + _BIG_M)

    face = faces.new_face(*program.by_row.shape)
    kinds = program.equality, program.integer
    numbers = lower, upper, problem.cost, problem.rhs, values, solution.duals
    faces.find_free(face, matrix.by_row, matrix.by_column, *kinds, *numbers)
    faces.drop_pinned(face, matrix.by_row, matrix.by_column, lower, upper, values)
    free = np.flatnonzero(face.free)
    group = np.empty_like(free)
    faces.find_groups(face, matrix.by_column, free, lower, upper, values, group)
    free = free[group > -2]
    group = group[group > -2]
    if not len(free):
        return solution

    lower, upper = lower[free], upper[free]
    size = upper - lower
    slope = problem.tie_slope[free]
    offset = slope * (lower - problem.tie_rest[free]) / size + _PREFERENCE_WEIGHT * problem.preference[free]
    share = ((values[free] - lower) / size).clip(0, 1)
    alone = (group < 0) & (slope > 0)
    share[alone] = (-offset[alone] / slope[alone]).clip(0, 1)
    tied = group >= 0
    settled = True
    if tied.any():
        terms = np.stack([size, slope, offset, share])[:, tied]
        share[tied], settled = _least_squares(matrix, face, free[tied], group[tied], terms)
    shared = lower + size * share
    for bound in (lower, upper, 0.0):
        np.copyto(shared, bound, where=np.abs(shared - bound) < _ROUNDING)
    values = values.copy()
    values[free] = shared
    return Solution(problem, values, solution.duals, ties_left=not settled)


def _least_squares(
    matrix: _Matrix, face: faces.Face, columns: Ints, group: Ints, terms: Floats
) -> tuple[Floats, bool]:
    """The best shares of these columns, and whether all settled. `terms` is size, slope, offset and share."""
    rows = matrix.rows_in_time[face.group[matrix.rows_in_time] >= 0]
    rows = rows[np.argsort(face.group[rows], kind="stable")]
    row_group = face.group[rows]
    row_of = np.full(len(face.group), -1)
    row_of[rows] = np.arange(len(rows))

    # A row that is not held gets a column for its slack, with a range that is never all used.
    loose = rows[~face.held[rows]]
    slack = np.maximum(face.slack[loose], 0)
    slack_terms = np.zeros((4, len(loose)))
    slack_terms[0] = slack + face.fall[loose] + face.rise[loose]
    slack_terms[3] = slack / slack_terms[0]
    group = np.concatenate([group, face.group[loose]])
    order = np.argsort(group, kind="stable")
    size, slope, offset, share = np.hstack([terms, slack_terms]).take(order, axis=1)

    entries = face.members[rows].sum() + len(loose)
    by_column = Sparse(np.empty(len(order) + 1, np.uint32), np.empty(entries, np.uint32), np.empty(entries))
    left = np.arange(len(rows))
    in_order = np.concatenate([columns, -1 - row_of[loose]])[order]
    interior_point.gather(matrix.by_column, in_order, row_of, by_column, left)
    groups = np.append(np.unique(row_group), len(row_of))
    firsts = (np.searchsorted(sorted_, groups).astype(np.uint32) for sorted_ in (group[order], row_group))
    problem = interior_point.QuadraticProblem(by_column, size, slope, offset, share, *firsts)
    unsettled = interior_point.minimise(problem, interior_point.new_arrays(len(order), left))
    found = np.empty_like(share)
    found[order] = share
    return found[: len(columns)], not unsettled
