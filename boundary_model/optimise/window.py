"""The one model of a window, put together from the blocks. The market and the re-dispatch both use it."""

import threading
from functools import lru_cache

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, RangeSet

from boundary_model.optimise.blocks import network, offers, storage
from boundary_model.optimise.program import Program, compile_model
from boundary_model.system import Floats, Ints

# A Dask worker may have several threads, and Pyomo keeps global state while it builds a model.
_ONE_AT_A_TIME = threading.Lock()


def window_program(
    steps: int, move_zone: Ints, store_zone: Ints, store_efficiency: Floats, sensitivity: Floats
) -> Program:
    """The compiled model of a window. Runs of the same shape share it."""
    return _program(
        steps,
        tuple(move_zone.tolist()),
        tuple(store_zone.tolist()),
        tuple(store_efficiency.tolist()),
        sensitivity.shape[1],
        sensitivity.astype(float).tobytes(),
    )


@lru_cache(maxsize=4)
def _program(
    steps: int,
    move_zone: tuple[int, ...],
    store_zone: tuple[int, ...],
    store_efficiency: tuple[float, ...],
    zones: int,
    sensitivity: bytes,
) -> Program:
    with _ONE_AT_A_TIME, PauseGC():
        model = ConcreteModel()
        model.steps = RangeSet(0, steps - 1)
        injections: network.Injections = [[[] for _ in range(zones)] for _ in range(steps)]
        offers.declare(model, injections, move_zone)
        storage.declare(model, injections, store_zone, np.array(store_efficiency))
        network.declare(model, injections, np.frombuffer(sensitivity).reshape(-1, zones))
        return compile_model(model, storage.STATES)
