"""Minimise a sum of squares within bounds and equalities, by Mehrotra's interior-point method.

Each variable is the *share* of its range that is used, from 0 to 1, and counts in proportion to the size of
that range. So a 1 kW unit settles as soon, and as closely, as a 1 GW one. Rows come in order of time, which
leaves each row of the normal equations only a short run of entries before its diagonal: its *skyline*.

A general solver takes several times as long over these small problems as the simplex took over the window.
The kernels share one file because numba's cache does not notice a change in another.
"""

from typing import NamedTuple

import numpy as np

from boundary_model.compiled import bare_helper, bare_kernel, inner_kernel
from boundary_model.optimise.sparse import Indices, Sparse
from boundary_model.system import Floats, Ints

_MOST_STEPS = 300  # about a dozen is usual, but a tiny store beside large ones can take a hundred
_MOST_BOLD_STEPS = 20
_MOST_FINISHING_STEPS = 8
_LEAST_PULL = 1e-9
_NEAR = 1e-6
_SETTLED = 1e-13  # a share times the price of its bound
_FEASIBLE = 1e-8
_FEASIBLE_AT_LAST = 1e-5  # where the shares could not be finished exactly
_LEAST_SLOPE = 1e-6  # keeps the normal equations sound where a variable has no slope of its own
_DEPENDENT = 1e-14  # a pivot that has fallen to this part of its start belongs to a row that adds nothing


class QuadraticProblem(NamedTuple):
    """The sum of squares to be minimised, in groups that share no row.

    It is Σ size × (slope × share² / 2 + offset × share), with each row of the matrix left as it is. The
    matrix multiplies size × share. Group g is the columns from `first_column[g]` and the rows from
    `first_row[g]`, each up to the next group's.
    """

    by_column: Sparse
    size: Floats
    slope: Floats
    offset: Floats
    share: Floats  # a feasible point, which the answer replaces
    first_column: Indices
    first_row: Indices


class InteriorArrays(NamedTuple):
    """The arrays in which the method works."""

    # By column.
    used: Floats
    unused: Floats  # 1 − used, kept apart for its precision near 1
    floor_price: Floats  # the duals of the two bounds
    ceiling_price: Floats
    per_used: Floats  # reciprocals
    per_unused: Floats
    marginal: Floats  # the objective's slope, less what the rows' duals make of the column
    give: Floats  # how far the share moves for a unit of pull
    floor_aim: Floats  # what each bound's distance times its price should become
    ceiling_aim: Floats
    step: Floats
    floor_step: Floats
    ceiling_step: Floats
    worth: Floats  # what the step in the rows' duals makes of the column
    exact: Floats  # the shares while they are being finished
    exact_marginal: Floats
    bound: Floats  # the one at which a share is then held, or −1
    # By row.
    target: Floats
    short: Floats
    dual_step: Floats
    per_pivot: Floats
    left: Ints  # the first column of its skyline
    origin: Ints  # where its column 0 would lie in `factor`
    factor: Floats


@bare_kernel
def gather(whole: Sparse, columns: Ints, row_of: Ints, part: Sparse, left: Ints) -> None:
    """Fill `part` with these columns of `whole`, in rising rows, and `left` with each row's skyline.

    `row_of` gives each row's new place, or −1. Column −1 − k is the slack of the row whose new place is k.
    """
    count = 0
    for index in range(len(columns)):
        column = columns[index]
        first = count
        part.starts[index] = first
        if column < 0:
            part.indices[count], part.values[count] = -1 - column, 1.0
            count += 1
        else:
            for entry in range(whole.starts[column], whole.starts[column + 1]):
                row = row_of[whole.indices[entry]]
                place = count
                if row < 0:
                    continue
                while place > first and part.indices[place - 1] > row:
                    part.indices[place], part.values[place] = part.indices[place - 1], part.values[place - 1]
                    place -= 1
                part.indices[place], part.values[place] = row, whole.values[entry]
                count += 1
        for entry in range(first, count):
            left[part.indices[entry]] = min(left[part.indices[entry]], part.indices[first])
    part.starts[len(columns)] = count


def new_arrays(columns: int, left: Ints) -> InteriorArrays:
    """Blank arrays for so many columns, and rows with this skyline, widened so as never to step back."""
    left = np.minimum.accumulate(left[::-1])[::-1].copy()
    ends = np.cumsum(np.arange(1, len(left) + 1) - left)
    origin = ends - 1 - np.arange(len(left))
    first_by_row = InteriorArrays._fields.index("target")
    by_column = {name: np.empty(columns) for name in InteriorArrays._fields[:first_by_row]}
    by_row = {name: np.empty(len(left)) for name in ("target", "short", "dual_step", "per_pivot")}
    return InteriorArrays(**by_column, **by_row, left=left, origin=origin, factor=np.empty(ends[-1]))


@bare_helper
def _four_entries(work: InteriorArrays, i: int, k: int) -> float:
    """Work out the factor's row i in columns k to k + 3, and give the sum of their squares.

    Four sums side by side take little longer than one, as each addition waits for the last.
    """
    factor = work.factor
    origin = work.origin
    first = work.left[i]
    ours = np.uint64(origin[i] + first)
    row_a, row_b = np.uint64(origin[k] + first), np.uint64(origin[k + 1] + first)
    row_c, row_d = np.uint64(origin[k + 2] + first), np.uint64(origin[k + 3] + first)
    at_a, at_b = np.uint64(k - first), np.uint64(k + 1 - first)
    at_c, at_d = np.uint64(k + 2 - first), np.uint64(k + 3 - first)
    a, b, c, d = factor[ours + at_a], factor[ours + at_b], factor[ours + at_c], factor[ours + at_d]
    for place in range(at_a):
        own = factor[ours + place]
        a -= own * factor[row_a + place]
        b -= own * factor[row_b + place]
        c -= own * factor[row_c + place]
        d -= own * factor[row_d + place]
    a *= work.per_pivot[k]
    b = (b - a * factor[row_b + at_a]) * work.per_pivot[k + 1]
    c = (c - a * factor[row_c + at_a] - b * factor[row_c + at_b]) * work.per_pivot[k + 2]
    d -= a * factor[row_d + at_a] + b * factor[row_d + at_b] + c * factor[row_d + at_c]
    d *= work.per_pivot[k + 3]
    factor[ours + at_a], factor[ours + at_b], factor[ours + at_c], factor[ours + at_d] = a, b, c, d
    return float(a * a + b * b + c * c + d * d)


@inner_kernel
def _factorise(problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices) -> None:
    """The Cholesky factor of the normal equations: matrix × (size × give) × its transpose."""
    matrix = problem.by_column
    factor = work.factor
    left = work.left
    origin = work.origin
    for place in range(np.uint64(origin[rows[0]] + rows[0]), np.uint64(origin[rows[1] - 1] + rows[1])):
        factor[place] = 0.0
    for j in range(columns[0], columns[1]):
        weight = problem.size[j] * work.give[j]
        for entry in range(matrix.starts[j], matrix.starts[j + 1]):
            start = origin[matrix.indices[entry]]
            scaled = weight * matrix.values[entry]
            for other in range(matrix.starts[j], entry + np.uint32(1)):
                factor[np.uint64(start + matrix.indices[other])] += scaled * matrix.values[other]
    for i in range(rows[0], rows[1]):
        pivot = diagonal = factor[origin[i] + i]
        in_fours = i - (i - left[i]) % 4
        for k in range(left[i], in_fours, 4):
            pivot -= _four_entries(work, i, k)
        for k in range(in_fours, i):
            ours, theirs = np.uint64(origin[i] + left[i]), np.uint64(origin[k] + left[i])
            count = np.uint64(k - left[i])
            total = 0.0
            for place in range(count):
                total += factor[ours + place] * factor[theirs + place]
            factor[ours + count] = value = (factor[ours + count] - total) * work.per_pivot[k]
            pivot -= value * value
        work.per_pivot[i] = 1 / np.sqrt(pivot) if pivot > _DEPENDENT * diagonal else 0.0


@inner_kernel
def _balance(problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices) -> None:
    """Add to `step` what makes up each row's shortfall, by moving the rows' duals. That changes `worth`."""
    matrix = problem.by_column
    factor = work.factor
    dual_step = work.dual_step
    for i in range(rows[0], rows[1]):
        dual_step[i] = work.short[i]
    for j in range(columns[0], columns[1]):
        change = problem.size[j] * work.step[j]
        for entry in range(matrix.starts[j], matrix.starts[j + 1]):
            dual_step[matrix.indices[entry]] -= matrix.values[entry] * change
    for i in range(rows[0], rows[1]):
        first = np.uint64(work.left[i])
        start = np.uint64(work.origin[i] + work.left[i])
        total = 0.0
        for place in range(np.uint64(i) - first):
            total += factor[start + place] * dual_step[first + place]
        dual_step[i] = (dual_step[i] - total) * work.per_pivot[i]
    for i in range(np.int64(rows[1]) - 1, np.int64(rows[0]) - 1, -1):
        first = np.uint64(work.left[i])
        start = np.uint64(work.origin[i] + work.left[i])
        dual_step[i] = value = dual_step[i] * work.per_pivot[i]
        for place in range(np.uint64(i) - first):
            dual_step[first + place] -= factor[start + place] * value
    for j in range(columns[0], columns[1]):
        total = 0.0
        for entry in range(matrix.starts[j], matrix.starts[j + 1]):
            total += matrix.values[entry] * dual_step[matrix.indices[entry]]
        work.worth[j] = total
        work.step[j] += work.give[j] * total


@inner_kernel
def _direction(problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices) -> float:
    """The Newton step towards the aims, and how many such steps it is to the first bound."""
    for j in range(columns[0], columns[1]):
        pull = work.floor_aim[j] * work.per_used[j] - work.ceiling_aim[j] * work.per_unused[j]
        work.step[j] = work.give[j] * (pull - work.marginal[j])
    _balance(problem, work, columns, rows)
    fastest = 1e-9
    for j in range(columns[0], columns[1]):
        rise, fall = work.step[j] * work.per_used[j], work.step[j] * work.per_unused[j]
        work.floor_step[j] = work.floor_aim[j] * work.per_used[j] - work.floor_price[j] * (1 + rise)
        work.ceiling_step[j] = work.ceiling_aim[j] * work.per_unused[j] - work.ceiling_price[j] * (1 - fall)
        prices = min(work.floor_step[j] / work.floor_price[j], work.ceiling_step[j] / work.ceiling_price[j])
        fastest = max(fastest, max(max(-rise, fall), -prices))
    return 1 / fastest


@inner_kernel
def _shortfall(
    problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices, share: Floats
) -> float:
    """Put in `short` how far each row is from its target at these shares, and return the largest."""
    matrix = problem.by_column
    worst = 0.0
    for i in range(rows[0], rows[1]):
        work.short[i] = work.target[i]
    for j in range(columns[0], columns[1]):
        for entry in range(matrix.starts[j], matrix.starts[j + 1]):
            work.short[matrix.indices[entry]] -= matrix.values[entry] * problem.size[j] * share[j]
    for i in range(rows[0], rows[1]):
        worst = worst if abs(work.short[i]) <= worst else abs(work.short[i])  # a NaN stays
    return worst


@inner_kernel
def _finish(problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices) -> bool:
    """Hold each share that is nearly at a bound, and solve exactly for the others.

    A share that passes a bound is held too, and one that pulls away from its bound is let go. True if this
    ends at the optimum.
    """
    share = work.exact
    marginal = work.exact_marginal
    bound = work.bound
    for j in range(columns[0], columns[1]):
        share[j] = work.used[j]
        marginal[j] = work.marginal[j]
        bound[j] = 1.0 if work.ceiling_price[j] > work.unused[j] and share[j] > 0.5 else -1.0
        bound[j] = 0.0 if work.floor_price[j] > share[j] and share[j] <= 0.5 else bound[j]
    changed = True
    for _ in range(_MOST_FINISHING_STEPS):
        for j in range(columns[0], columns[1]):
            work.give[j] = 0.0 if bound[j] >= 0 else 1 / (problem.slope[j] + _LEAST_SLOPE)
            if bound[j] >= 0:
                marginal[j] += problem.slope[j] * (bound[j] - share[j])
                share[j] = bound[j]
            work.step[j] = -work.give[j] * marginal[j]
        if changed:
            _factorise(problem, work, columns, rows)
        _shortfall(problem, work, columns, rows, share)
        _balance(problem, work, columns, rows)
        was_changed = changed
        changed = False
        for j in range(columns[0], columns[1]):
            share[j] += work.step[j]
            marginal[j] += problem.slope[j] * work.step[j] - work.worth[j]
            if bound[j] < 0 and (abs(share[j] - 0.5) - 0.5) * problem.size[j] > _FEASIBLE / 10:
                bound[j] = 1.0 if share[j] > 0.5 else 0.0
                changed = True
            elif bound[j] >= 0 and marginal[j] * (2 * bound[j] - 1) > _LEAST_PULL:
                bound[j] = -1.0
                changed = True
        if not changed and not was_changed:
            return _shortfall(problem, work, columns, rows, share) <= _FEASIBLE
    return False


@inner_kernel
def _aim_boldly(
    problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices, gap: float
) -> float:
    """Set the aims by Mehrotra's rule, and return the part of the way to a bound that the step must leave.

    A trial step straight for the optimum shows how far to aim, and what a straight step leaves out.
    """
    length = min(_direction(problem, work, columns, rows), 1.0)
    gap_then = 0.0
    for j in range(columns[0], columns[1]):
        change = length * work.step[j]
        gap_then += (work.used[j] + change) * (work.floor_price[j] + length * work.floor_step[j])
        gap_then += (work.unused[j] - change) * (work.ceiling_price[j] + length * work.ceiling_step[j])
    aim = max((gap_then / gap) ** 3 * gap / (2.0 * (columns[1] - columns[0])), _SETTLED / 10)
    for j in range(columns[0], columns[1]):
        work.floor_aim[j] = aim - length * work.step[j] * work.floor_step[j]
        work.ceiling_aim[j] = aim + length * work.step[j] * work.ceiling_step[j]
    return min(0.01, max(gap_then / gap, 1e-5))


@inner_kernel
def _minimise(problem: QuadraticProblem, work: InteriorArrays, columns: Indices, rows: Indices) -> bool:
    """Put one group's best shares in `problem`. False if they were not found."""
    used, unused = work.used, work.unused
    floor_price, ceiling_price = work.floor_price, work.ceiling_price
    for i in range(rows[0], rows[1]):
        work.target[i] = 0.0
    _shortfall(problem, work, columns, rows, problem.share)
    for i in range(rows[0], rows[1]):
        work.target[i] = -work.short[i]
    for j in range(columns[0], columns[1]):
        used[j] = unused[j] = 0.5
        work.marginal[j] = problem.slope[j] / 2 + problem.offset[j]
        floor_price[j] = 1 + max(work.marginal[j], 0.0)
        ceiling_price[j] = 1 + max(-work.marginal[j], 0.0)

    near = _NEAR
    for steps in range(_MOST_STEPS):
        violation = _shortfall(problem, work, columns, rows, used)
        gap = 0.0
        for j in range(columns[0], columns[1]):
            gap += used[j] * floor_price[j] + unused[j] * ceiling_price[j]
            work.per_used[j], work.per_unused[j] = 1 / used[j], 1 / unused[j]
            stiffness = floor_price[j] * work.per_used[j] + ceiling_price[j] * work.per_unused[j]
            work.give[j] = 1 / (problem.slope[j] + _LEAST_SLOPE + stiffness)
            work.floor_aim[j] = work.ceiling_aim[j] = 0.0
        bounds = 2.0 * (columns[1] - columns[0])
        if gap <= _SETTLED * bounds and violation <= _FEASIBLE_AT_LAST:
            for j in range(columns[0], columns[1]):
                problem.share[j] = used[j]
            return True
        _factorise(problem, work, columns, rows)

        if steps < _MOST_BOLD_STEPS:
            margin = _aim_boldly(problem, work, columns, rows, gap)
        else:
            # Mehrotra's steps can cycle or jam. Short ones near the central path are slower, but sure.
            margin = 0.1
            for j in range(columns[0], columns[1]):
                work.floor_aim[j] = work.ceiling_aim[j] = max(0.3 * gap / bounds, _SETTLED / 10)
        length = min((1 - margin) * _direction(problem, work, columns, rows), 1.0)
        for j in range(columns[0], columns[1]):
            change = length * work.step[j]
            used[j] += change
            unused[j] -= change
            floor_price[j] += length * work.floor_step[j]
            ceiling_price[j] += length * work.ceiling_step[j]
            work.marginal[j] += problem.slope[j] * change - length * work.worth[j]
        gap = 0.0
        for j in range(columns[0], columns[1]):
            gap += used[j] * floor_price[j] + unused[j] * ceiling_price[j]
        if gap <= near * bounds:
            near = gap / bounds / 10
            if _finish(problem, work, columns, rows):
                for j in range(columns[0], columns[1]):
                    problem.share[j] = work.exact[j]
                return True
    return False


@bare_kernel
def minimise(problem: QuadraticProblem, work: InteriorArrays) -> int:
    """Solve each group. Returns how many did not settle, whose shares are left as they were."""
    unsettled = 0
    for group in range(len(problem.first_row) - 1):
        columns, rows = problem.first_column[group : group + 2], problem.first_row[group : group + 2]
        unsettled += not _minimise(problem, work, columns, rows)
    return unsettled
