"""Frozen arrays for one scenario, year and case collection. No files and no solver.

An array that varies with time has time as its first axis. The large ones are stored column by column, since
most work on them goes unit by unit.
"""

from boundary_model.system.areas import Areas, Transfers
from boundary_model.system.arrays import Bools, Floats, Ints
from boundary_model.system.assets import BidOfferTerms, Links, Plants, Stores
from boundary_model.system.clock import Clock
from boundary_model.system.limits import KINDS, Limits
from boundary_model.system.plant_model import PlantState
from boundary_model.system.schedule import Schedule
from boundary_model.system.settings import Settings
from boundary_model.system.system import System

__all__ = [
    "KINDS",
    "Areas",
    "BidOfferTerms",
    "Bools",
    "Clock",
    "Floats",
    "Ints",
    "Limits",
    "Links",
    "PlantState",
    "Plants",
    "Schedule",
    "Settings",
    "Stores",
    "System",
    "Transfers",
]
