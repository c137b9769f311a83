"""The one model of a window, put together from the blocks. The market and the re-dispatch both use it."""

import pickle
import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, RangeSet

from boundary_model.optimise.blocks import network, offers, storage, transfers
from boundary_model.optimise.blocks.frame import Injections, Layout, Window
from boundary_model.optimise.parts import Parts
from boundary_model.optimise.program import Problem, Program, Solver, compile_model
from boundary_model.optimise.solvers import solver_for, solver_name
from boundary_model.optimise.weighted import is_dense, with_limits
from boundary_model.system import Floats, System

# Runs of the same shape share a compiled model, if they have no parts.
_PROGRAMS: dict[str, OrderedDict[bytes, Program]] = defaultdict(OrderedDict)
# How many of each kind are kept. A zone review goes round two by-zone models for each layout.
_MOST_KEPT = {"plain": 3, "by zone": 10, "weighted": 1}
# A Dask worker may have several threads, and Pyomo keeps global state while it builds a model.
_ONE_AT_A_TIME = threading.Lock()


class Windows:
    """The problems of one stage of a run. No window is longer than `length` steps."""

    def __init__(
        self, system: System, layout: Layout, parts: Parts, length: int, solver: Solver | None
    ) -> None:
        self.layout, self._system, self._parts = layout, system, parts
        self._length, self._solver = min(length, system.clock.steps), solver
        self._given_solver = solver
        self.solver_name = ""  # known once a window has been solved
        self._programs: dict[bytes, Program] = {}

    def with_sensitivity(self, sensitivity: Floats) -> "Windows":
        """For one window whose limits change from step to step.

        They are in the matrix, so it is built anew.
        """
        layout = replace(self.layout, sensitivity=sensitivity)
        return Windows(self._system, layout, self._parts, len(sensitivity), self._given_solver)

    def with_own_solver(self) -> "Windows":
        """The same compiled models, for another thread."""
        other = copy(self)
        other._solver = None
        return other

    def problem(self, window: Window) -> Problem:
        """With the parts' numbers filled in."""
        problem = Problem(self._program(window.hours[:, 0]), len(window.hours))
        for block in self._parts.blocks:
            block.fill(problem, window)
        return problem

    def solver(self, problem: Problem) -> Solver:
        if self._solver is None:
            self.solver_name = solver_name(self._system, problem.program)
            self._solver = solver_for(self.solver_name, self._system.settings.mip_gap)
        return self._solver

    def _program(self, step_hours: Floats) -> Program:
        """Without parts, a short window fits the full model. With them, each length has its own."""
        key = step_hours.tobytes() if self._parts else b""
        if key not in self._programs:
            with _ONE_AT_A_TIME, PauseGC():
                self._programs[key] = (
                    self._build(step_hours, self.layout) if self._parts else self._plain_program()
                )
        return self._programs[key]

    def _plain_program(self) -> Program:
        layout, step_hours = self.layout, self._system.clock.step_hours[: self._length]
        needs_model = self._solver is not None or self._system.settings.solver.startswith("pyomo")
        if needs_model or not is_dense(layout.sensitivity):
            return self._shared("plain", layout, lambda: self._build(step_hours, layout))
        by_zone = replace(layout, sensitivity=np.eye(len(layout.balance)))
        program = self._shared("by zone", by_zone, lambda: self._build(step_hours, by_zone))
        return self._shared("weighted", layout, lambda: with_limits(program, layout.sensitivity))

    def _shared(self, kind: str, layout: Layout, build: Callable[[], Program]) -> Program:
        key, kept = pickle.dumps((self._length, layout)), _PROGRAMS[kind]
        program = kept.pop(key, None) or build()
        kept[key] = program
        if len(kept) > _MOST_KEPT[kind]:
            kept.popitem(last=False)
        return program

    def _build(self, step_hours: Floats, layout: Layout) -> Program:
        model = ConcreteModel()
        model.steps = RangeSet(0, len(step_hours) - 1)
        injections: Injections = [[[] for _ in layout.balance] for _ in step_hours]
        offers.declare(model, injections, layout.move_zone.tolist())
        storage.declare(model, injections, layout.store_zone.tolist(), layout.store_efficiency)
        transfers.declare(model, injections, layout)
        network.declare(model, injections, layout)
        for block in self._parts.blocks:
            block.declare(model, layout, step_hours)
        filled = {component.name for component in model.component_objects()}
        if self._parts.own is not None:
            self._parts.own.declare(model, layout, step_hours)
        return compile_model(model, filled, storage.STATES)
