"""The bids, or the offers, of one kind of unit, pooled into moves."""

import numpy as np

from boundary_model.optimise.blocks.base import MoveAttributes
from boundary_model.system import Bools, Floats, Ints
from boundary_model.system.arrays import DistinctColumns

_NOISE_MW = 1e-9


class Actions:
    """The bids, or the offers, of one kind of unit: a volume and a price for each member in each step.

    Members in one zone, at one price, are pooled and share what is accepted pro rata. Each member is a unit,
    unless `unit` says whose it is: a unit with a ladder has a member for each step. Members are added a few
    at a time, and only what differs between them is kept.
    """

    def __init__(
        self,
        field: str,
        zone: Ints,
        steps: int,
        attributes: MoveAttributes | None = None,
        unit: Ints | None = None,
    ) -> None:
        self.field = field  # of a schedule: the one that these actions change
        self.zone = zone
        self.unit = np.arange(len(zone)) if unit is None else unit
        self.attributes = attributes or MoveAttributes.none(len(zone))
        self.pool_of: dict[int, int] = {}  # for each member that can move
        self.first = np.zeros(0, dtype=np.int64)  # a member of each pool
        self._pools: dict[tuple[float, ...], int] = {}
        self._pooled_mw = np.empty((steps, len(zone)), order="F")  # a column takes memory once it is written
        # For each member that shares its pool: whether it can move in each step, and if so how far.
        self._shared_mw: dict[int, tuple[Bools, Floats]] = {}
        self._prices = DistinctColumns(steps, len(zone))
        self._price_of_pool = np.zeros(0, dtype=np.int64)

    def add(self, first_member: int, volume_mw: Floats, price: Floats | float) -> "Actions":
        """Take in the next members. Both arrays are step × member, and a move down has a negative volume."""
        prices = np.broadcast_to(price, volume_mw.shape)
        volume_mw = np.multiply(volume_mw, np.abs(volume_mw) > _NOISE_MW, order="F")
        for column in np.flatnonzero(volume_mw.any(axis=0)).tolist():
            self._pool(first_member + column, volume_mw[:, column], self._prices.place_of(prices[:, column]))
        return self

    def _pool(self, member: int, volume_mw: Floats, price: int) -> None:
        """Put a member in the pool of those like it. `price` is a column of the table of prices."""
        kind = price, self.zone[member], *(values[member] for values in self.attributes)
        pool = self.pool_of[member] = self._pools.setdefault(kind, len(self._pools))
        if pool == len(self.first):
            self.first = np.append(self.first, member)
            self._price_of_pool = np.append(self._price_of_pool, price)
            self._pooled_mw[:, pool] = volume_mw + 0.0
            return
        for sharer, own_mw in ((int(self.first[pool]), self._pooled_mw[:, pool]), (member, volume_mw)):
            if sharer not in self._shared_mw:
                self._shared_mw[sharer] = own_mw != 0, own_mw[own_mw != 0]
        self._pooled_mw[:, pool] += volume_mw

    def members(self) -> list[tuple[int, int]]:
        """Each member that can move, with its pool."""
        return list(self.pool_of.items())

    @property
    def pooled_mw(self) -> Floats:
        """The volume of each pool, step × pool."""
        return self._pooled_mw[:, : len(self.first)]

    def price(self, steps: slice | Ints, pools: int | slice = slice(None)) -> Floats:
        """The price of these pools in these steps."""
        return self._prices.values[steps, self._price_of_pool[pools]]

    def volume_mw(self, member: int) -> Floats:
        """The volume in each step of a member that can move."""
        if member not in self._shared_mw:
            return self._pooled_mw[:, self.pool_of[member]]
        able, own_mw = self._shared_mw[member]
        volume_mw = np.zeros(len(able))
        volume_mw[able] = own_mw
        return volume_mw
