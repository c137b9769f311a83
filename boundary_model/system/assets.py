"""Plants, interconnectors and stores. `zone` indexes the system's zones."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Terms:
    """How bids and offers are priced from a cost."""

    bid_multiplier: Floats
    offer_multiplier: Floats
    bid_adder: Floats
    offer_adder: Floats

    def offer(self, cost: Floats) -> Floats:
        """What the operator pays for one MWh more: cost + (multiplier − 1) × |cost| + adder."""
        return cost + (self.offer_multiplier - 1) * np.abs(cost) + self.offer_adder

    def bid(self, cost: Floats) -> Floats:
        """What the operator receives for one MWh less: cost − (1 − multiplier) × |cost| + adder."""
        return cost - (1 - self.bid_multiplier) * np.abs(cost) + self.bid_adder


@dataclass(frozen=True)
class Plants:
    names: tuple[str, ...]
    zone: Ints
    technology: tuple[str, ...]
    renewable: Bools
    capacity_mw: Floats
    co2_t_per_mwh: Floats  # per MWh of output
    terms: Terms
    available_mw: Floats  # step × plant
    must_run_mw: Floats  # step × plant
    srmc: Floats  # step × plant


@dataclass(frozen=True)
class Links:
    """Interconnectors to markets with a fixed price. Flow is measured at the GB end, positive inwards."""

    names: tuple[str, ...]
    zone: Ints
    market: tuple[str, ...]
    import_mw: Floats  # capacity × availability
    export_mw: Floats
    loss: Floats
    market_loss: Floats  # mean loss of the links to the same market, weighted by import capacity
    foreign_price: Floats  # step × link
    foreign_terms: Terms  # step × link: those of the foreign marginal plant

    @property
    def import_price(self) -> Floats:
        return self.foreign_price + self.loss * np.abs(self.foreign_price)

    @property
    def export_price(self) -> Floats:
        return self.foreign_price - self.loss * np.abs(self.foreign_price)


@dataclass(frozen=True)
class Stores:
    """Stores start and end a run half full. The round-trip efficiency applies on charging."""

    names: tuple[str, ...]
    zone: Ints
    power_mw: Floats
    energy_mwh: Floats
    efficiency: Floats
    move_cost: Floats

    @property
    def duration_hours(self) -> Floats:
        """Rounded, so that stores of one duration are still alike after floating-point division."""
        return np.round(self.energy_mwh / self.power_mw, 9)
