"""What the operator pays to move the market's schedule inside the network's limits."""

from boundary_model.redispatch.allocation import Allocation, allocate
from boundary_model.redispatch.days import Redispatcher, periods_of
from boundary_model.redispatch.nearest import NearestAttribution, attribute_to_nearest
from boundary_model.redispatch.threads import solve_periods
from boundary_model.redispatch.whole_run import Redispatch, redispatch

__all__ = [
    "Allocation",
    "NearestAttribution",
    "Redispatch",
    "Redispatcher",
    "allocate",
    "attribute_to_nearest",
    "periods_of",
    "redispatch",
    "solve_periods",
]
