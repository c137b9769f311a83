"""The unconstrained dispatch: one price zone, cleared at least cost."""

from boundary_model.market.clearing import Market, clear_market

__all__ = ["Market", "clear_market"]
