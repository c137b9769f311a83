"""The dispatch that the market would choose, at least cost, on its own view of the network."""

from boundary_model.market.clearing import clear_market
from boundary_model.market.market import Market

__all__ = ["Market", "clear_market"]
