"""A Pyomo model compiled once to a matrix, and the numbers that make it one window's problem."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from boundary_model.faults import SolverError
from boundary_model.optimise import pyo
from boundary_model.system import Bools, Floats, Ints

Derived = TypeVar("Derived")

_ROUNDING = 1e-8  # what is left of costs that cancel
# A Dask worker may have several threads, and Pyomo keeps global state while it builds a model.
_ONE_AT_A_TIME = threading.RLock()


class InfeasibleError(SolverError):
    """No schedule meets a window's constraints. Last resorts rule that out, but for a user's own."""


class Statement(NamedTuple):
    """A program's Pyomo model, with its variable for each column and its constraint for each row."""

    model: pyo.Model
    variables: list[Any]
    constraints: list[Any]


@dataclass(frozen=True)
class Program:
    """A compiled model: what no window changes. `columns` and `rows` are shaped like their components."""

    state_model: Callable[[], Statement]
    by_row: sparse.csr_array
    by_column: sparse.csr_array  # the transpose
    equality: Bools  # the other rows are upper limits
    integer: Bools
    stated: tuple[Floats, Floats, Floats]  # the lower bounds, upper bounds and right-hand sides in the model
    columns: dict[str, Ints]
    rows: dict[str, Ints]
    states: dict[str, str]  # variables that follow from the others, and the constraint that says how
    _derived: dict[object, Any] = field(default_factory=dict)

    def derived(self, make: Callable[["Program"], Derived]) -> Derived:
        """What a solver works out from the program, kept for as long as the program is."""
        if make not in self._derived:
            self._derived[make] = make(self)
        return cast(Derived, self._derived[make])

    @cached_property
    def statement(self) -> Statement:
        """The Pyomo model. A program that came from the disk, or from a pattern, states it on first use."""
        return self.state_model()

    @property
    def model(self) -> pyo.Model:
        return self.statement.model

    @cached_property
    def is_bounded(self) -> bool:
        """Whether every variable has both its bounds. Only a user's own may lack one."""
        return all(np.isfinite(bounds).all() for bounds in self.stated[:2])


@contextmanager
def building() -> Iterator[None]:
    """A block in which a Pyomo model is stated and compiled."""
    with _ONE_AT_A_TIME:
        pyo.load()
        from pyomo.common.gc_manager import PauseGC

        with PauseGC():
            yield


def compile_model(model: pyo.Model, filled: Collection[str], states: dict[str, str]) -> Program:
    """A Pyomo model as a matrix of equalities and upper limits.

    `filled` names the components whose numbers each window gives. The others keep the model's.
    """
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    form = LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None
    )
    sense = np.array([row.bound_type for row in form.rows])
    sign = np.where(sense < 0, -1.0, 1.0)
    matrix = sparse.csr_array(sparse.diags_array(sign) @ form.A)
    column_of = {id(variable): index for index, variable in enumerate(form.columns)}
    row_of = {id(row.constraint): index for index, row in enumerate(form.rows)}
    columns = _positions(model.component_objects(pyo.Var), filled, column_of)
    rows = _positions(model.component_objects(pyo.Constraint), filled, row_of)
    lower, upper = np.zeros((2, len(form.columns)))
    integer, own = np.zeros((2, len(form.columns)), dtype=bool)
    for where in columns.values():
        own[where] = True
        integer[where] = where.size and form.columns[where.flat[0]].is_integer()
    for column in np.flatnonzero(~own):
        variable = form.columns[column]
        lower[column] = -np.inf if variable.lb is None else variable.lb
        upper[column] = np.inf if variable.ub is None else variable.ub
        integer[column] = variable.is_integer()
    statement = Statement(model, form.columns, [row.constraint for row in form.rows])
    return Program(
        state_model=lambda: statement,
        by_row=matrix,
        by_column=sparse.csr_array(matrix.T),
        equality=sense == 0,
        integer=integer,
        stated=(lower, upper, sign * np.array(form.rhs, dtype=float)),
        columns=columns,
        rows=rows,
        states=states,
    )


def _positions(components: Iterable[Any], names: Collection[str], index: dict[int, int]) -> dict[str, Ints]:
    """The column or row of each item of the named components, in arrays that are shaped like them."""
    positions = {}
    for component in components:
        if component.name in names:
            flat = np.array([index[id(item)] for item in component.values()], dtype=np.int64)
            positions[component.name] = flat.reshape([len(axis) for axis in component.index_set().subsets()])
    return positions


def flat_positions(positions: dict[str, Ints], names: Iterable[str]) -> Ints:
    """The columns or rows of the named components, end to end."""
    return np.concatenate([np.empty(0, dtype=np.int64), *(positions[name].ravel() for name in names)])


class Problem:
    """One window's numbers. A window may be shorter than the model: later steps stay fixed at zero.

    `preference`, `tie_rest` and `tie_slope` say how to choose among optima: see `ties`. A variable that only
    follows from others has a slope of 0.

    The problem is first solved with `cost_perturbation` and `rhs_perturbation` added, then again from that
    basis without them. The answer is exact, and its duals are those of the side of a kink that
    `rhs_perturbation` chose.

    `guess`, `dual_guess` (for equalities) and `likely` (limits that will probably bind) only make it quicker.
    """

    def __init__(self, program: Program, steps: int) -> None:
        rows, columns = program.by_row.shape
        self.program = program
        self.steps = steps
        self.lower, self.upper, self.rhs = (numbers.copy() for numbers in program.stated)
        self.cost, self.preference, self.tie_rest, self.tie_slope, self.guess = np.zeros((5, columns))
        self.tie_break = np.ones(columns)
        self.is_penalty = np.zeros(columns, dtype=bool)  # its cost only steers the answer, and nobody pays it
        self.likely = np.zeros(rows, dtype=bool)
        self.rhs_perturbation, self.dual_guess = np.zeros((2, rows))

    @property
    def cost_perturbation(self) -> Floats:
        """The preferences, made unequal where the solver must not be left to choose."""
        return self.preference * self.tie_break

    def columns(self, name: str) -> Ints:
        return self.program.columns[name][: self.steps]

    def rows(self, name: str) -> Ints:
        return self.program.rows[name][: self.steps]

    def set_columns(self, name: str, **values: ArrayLike) -> None:
        """Set any of the arrays that are by column, such as `upper` or `cost`, for a variable."""
        where = self.columns(name)
        for array, value in values.items():
            getattr(self, array)[where] = value

    def set_rows(self, name: str, **values: ArrayLike) -> None:
        """Set any of `rhs`, `rhs_perturbation`, `dual_guess` and `likely` for a constraint."""
        where = self.rows(name)
        for array, value in values.items():
            getattr(self, array)[where] = value


@dataclass(frozen=True)
class Solution:
    """An optimum of a problem. `duals` are the change in cost for one unit more on a right-hand side."""

    problem: Problem
    values: Floats
    duals: Floats
    ties_left: bool = False  # whether sharing its ties was tried and failed

    @cached_property
    def cost(self) -> float:
        return float((self.problem.cost * self.values).sum())

    def value(self, name: str) -> Floats:
        return self.values[self.problem.columns(name)]

    def dual(self, name: str) -> Floats:
        return self.duals[self.problem.rows(name)]

    def cost_by_step(self) -> Floats:
        """What is paid in each step, which leaves out penalties. Each cost must belong to a step."""
        step = self.problem.program.derived(step_of_column)
        used = np.flatnonzero((self.values != 0) & ~self.problem.is_penalty)
        spent = self.problem.cost[used] * self.values[used]
        cost = np.bincount(step[used], spent, self.problem.steps)[: self.problem.steps]
        return np.where(np.abs(cost) > _ROUNDING, cost, 0.0)


def step_of_column(program: Program) -> Ints:
    """The step to which each column belongs, or 0 if it has none."""
    step = np.zeros(len(program.integer), dtype=np.int64)
    for columns in program.columns.values():
        step[columns.T] = np.arange(len(columns))
    return step


class Solver(Protocol):
    """A solver of one problem at a time, which solves it again each time that its bounds are changed."""

    def load(self, problem: Problem) -> None: ...

    def solve(self, perturbed: bool) -> Solution | None:
        """The optimum, starting from the last one. None if the bounds leave no feasible point."""
