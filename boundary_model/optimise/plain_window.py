"""The window model of a system with no optional blocks, and its matrix without Pyomo's full build.

Every step of such a window is like the second, every move like any other in its zone, and every store like
any other of its zone and efficiency. So Pyomo compiles a *pattern*: two steps, with one move and one store of
each kind. The window's matrix is that pattern, repeated.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks import network, offers, storage, transfers
from boundary_model.optimise.blocks.base import Injections, MoveAttributes, WindowStructure
from boundary_model.optimise.matrix_cache import kept_on_disk
from boundary_model.optimise.program import Program, Statement, building, compile_model
from boundary_model.system import Floats, Ints
from boundary_model.system.arrays import Pools

_PATTERN_STEPS = 2


class _Component(NamedTuple):
    """A variable or a constraint of the window, and where the pattern has its like."""

    places: Ints  # step × item: its columns or rows
    like: Ints  # pattern's step × item: the pattern's column or row for each
    by_store: bool


def plain_model(steps: int, structure: WindowStructure) -> pyo.Model:
    """The Pyomo model of the blocks that every window has."""
    model = pyo.ConcreteModel()
    model.steps = pyo.RangeSet(0, steps - 1)
    injections: Injections = [[[] for _ in structure.balance] for _ in range(steps)]
    offers.declare(model, injections, structure.move_zone.tolist())
    storage.declare(model, injections, structure.store_zone.tolist(), structure.store_efficiency)
    transfers.declare(model, injections, structure)
    network.declare(model, injections, structure)
    return model


def compiled_whole(steps: int, structure: WindowStructure) -> Program:
    """The program that Pyomo compiles from the whole model."""
    with building():
        model = plain_model(steps, structure)
        return compile_model(model, {part.name for part in model.component_objects()}, storage.STATES)


def plain_program(steps: int, structure: WindowStructure) -> Program:
    """The same program as `compiled_whole`, from the pattern. Its model is stated only if it is asked for."""
    if structure.sensitivity.ndim == 3:  # its steps differ
        return compiled_whole(steps, structure)
    stores = Pools.alike(structure.store_zone, structure.store_efficiency)
    zones = len(structure.balance)
    one_of_each = replace(
        structure,
        move_zone=np.arange(zones),
        attributes=MoveAttributes.none(zones),
        store_zone=structure.store_zone[stores.first],
        store_efficiency=structure.store_efficiency[stores.first],
    )
    pattern = kept_on_disk(one_of_each.fingerprint(), partial(compiled_whole, _PATTERN_STEPS, one_of_each))
    kinds = {"move": structure.move_zone} | dict.fromkeys(storage.BY_STORE, stores.member_of)
    columns = _components(pattern.columns, kinds, steps)
    rows = _components(pattern.rows, kinds, steps)
    like_column, like_row = _likes(columns), _likes(rows)
    row, column, value = map(np.concatenate, zip(*_entries(pattern, rows, columns), strict=True))
    matrix = sparse.csr_array((value, (row, column)), shape=(len(like_row), len(like_column)))
    lower, upper, rhs = pattern.stated
    return Program(
        state_model=partial(_statement, steps, structure),
        by_row=matrix,
        by_column=sparse.csr_array(matrix.T),
        equality=pattern.equality[like_row],
        integer=pattern.integer[like_column],
        stated=(lower[like_column], upper[like_column], rhs[like_row]),
        columns={name: columns[name].places for name in pattern.columns},
        rows={name: rows[name].places for name in pattern.rows},
        states=pattern.states,
    )


def _statement(steps: int, structure: WindowStructure) -> Statement:
    return compiled_whole(steps, structure).statement


def _components(in_pattern: dict[str, Ints], kinds: dict[str, Ints], steps: int) -> dict[str, _Component]:
    """The window's variables or constraints, end to end in the pattern's order."""
    components = {}
    first = 0
    for name in sorted(in_pattern, key=lambda name: in_pattern[name].min(initial=np.iinfo(np.int64).max)):
        like = in_pattern[name][:, kinds.get(name, slice(None))]
        places = first + np.arange(steps * like.shape[1]).reshape(steps, like.shape[1])
        components[name] = _Component(places, like, name in storage.BY_STORE)
        first += places.size
    return components


def _likes(components: dict[str, _Component]) -> Ints:
    """The pattern's column or row for each of the window's."""
    each = components.values()
    return np.concatenate([part.like[np.minimum(np.arange(len(part.places)), 1)].ravel() for part in each])


def _entries(
    pattern: Program, rows: dict[str, _Component], columns: dict[str, _Component]
) -> Iterator[tuple[NDArray[np.int32], NDArray[np.int32], Floats]]:
    """The row, column and value of the window's entries, a part at a time."""
    first, later, earlier = slice(0, 1), slice(1, None), slice(0, -1)
    # The pattern's steps of a row and of a column, and the window's steps that they stand for.
    repeats = (0, 0, first, first), (1, 1, later, later), (1, 0, later, earlier)
    for constraint in rows.values():
        for row_step, column_step, row_steps, column_steps in repeats:
            in_step = pattern.by_row[constraint.like[row_step]]
            for variable in columns.values():
                part = in_step[:, variable.like[column_step]].tocoo()
                # A store's row holds that store alone, and not the others of its kind.
                own = part.row == part.col if constraint.by_store and variable.by_store else slice(None)
                row = constraint.places[row_steps][:, part.row[own]]
                column = variable.places[column_steps][:, part.col[own]]
                values = np.tile(part.data[own], len(row))
                yield row.astype(np.int32).ravel(), column.astype(np.int32).ravel(), values
