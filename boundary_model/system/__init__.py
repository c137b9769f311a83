"""Frozen arrays for one scenario, year and case collection. No files and no solver.

An array that varies with time has time as its first axis. The large ones are stored column by column, since
most work on them goes unit by unit.
"""

from boundary_model.system.areas import Areas, Transfers
from boundary_model.system.arrays import Bools, Floats, Ints
from boundary_model.system.assets import Links, Plants, Stores, Terms
from boundary_model.system.clock import Clock
from boundary_model.system.limits import KINDS, Limits
from boundary_model.system.parts import Trace
from boundary_model.system.schedule import Schedule
from boundary_model.system.settings import Settings
from boundary_model.system.system import System

__all__ = [
    "KINDS",
    "Areas",
    "Bools",
    "Clock",
    "Floats",
    "Ints",
    "Limits",
    "Links",
    "Plants",
    "Schedule",
    "Settings",
    "Stores",
    "System",
    "Terms",
    "Trace",
    "Transfers",
]
