"""A system's supply as priced tranches, and the schedule that a choice of them makes.

Supply starts from must-run output with every link exporting in full. Above that, a plant is one tranche
and a link is two: giving up its exports, and importing.
"""

from dataclasses import dataclass

import numpy as np

from boundary_model.market.merit_order import MeritOrder
from boundary_model.optimise.parts import Parts, joined, picked
from boundary_model.system import Floats, Ints, Schedule, System
from boundary_model.system.arrays import TOLERANCE_MW, Pools, fraction, sum_by


@dataclass(frozen=True)
class Position:
    """The market's choice. Shedding and spill are by area."""

    taken_mw: Floats  # by pooled tranche
    shed_mw: Floats
    spill_mw: Floats
    price: Floats


class Supply:
    """Tranches of one price in one area are pooled, unless a part tells them apart."""

    def __init__(self, system: System, parts: Parts) -> None:
        plants, links, steps = system.plants, system.links, system.clock.steps
        self._system = system
        each_step = np.ones((steps, 1), order="F")
        self._size_mw = np.hstack(
            [
                plants.available_mw - plants.must_run_mw,
                (links.export_mw[:, None] * each_step.T).T,
                (links.import_mw[:, None] * each_step.T).T,
            ]
        )
        price = np.hstack(
            [
                system.asking_price,
                links.export_price(links.foreign_price),
                links.import_price(links.foreign_price),
            ]
        )
        area = system.areas.of_zone[np.concatenate([plants.zone, links.zone, links.zone])]
        tags = joined([parts.plant_tags(), parts.link_tags(importing=False), parts.link_tags(importing=True)])
        self._pools = Pools.alike(area, price, *tags)
        first = self._pools.first
        self.area, self.tags = area[first], picked(tags, first)
        self.order = MeritOrder(self._pools.total(self._size_mw), price[:, first], system.settings.voll)

        self.demand_mw = system.by_area(system.demand_mw)
        self.must_run_mw = system.by_area(plants.must_run_mw, plants.zone)
        # What the tranches must meet in each area.
        self.needed_mw = self.demand_mw + system.by_area(links.export_mw, links.zone) - self.must_run_mw

    def in_merit_order(self) -> Position:
        """Each synchronous grid on its own, at one price, with every store idle."""
        balance, areas = self._system.areas.balance, self.demand_mw.shape
        taken_mw = np.zeros_like(self.order.size_mw)
        shed_mw, spill_mw, price = np.zeros((3, *areas))
        for grid in range(balance.max() + 1):
            inside, tranches = balance == grid, np.flatnonzero(balance[self.area] == grid)
            cleared = self.order.of(tranches).clear(self.needed_mw[:, inside].sum(axis=1))
            taken_mw[:, tranches], price[:, inside] = cleared.taken_mw, cleared.price[:, None]
            shed_mw[:, inside] = _pro_rata(cleared.shed_mw, self.demand_mw[:, inside])
            spill_mw[:, inside] = _pro_rata(cleared.spill_mw, np.maximum(self.must_run_mw[:, inside], 0))
        return Position(taken_mw, shed_mw, spill_mw, price)

    def schedule(self, position: Position, store_mw: Floats, transfer_mw: Floats) -> Schedule:
        system = self._system
        plants, links, stores = system.plants, system.links, system.stores
        taken_mw = self._pools.share(position.taken_mw, self._size_mw)
        ends = np.cumsum([len(plants.names), len(links.names)])
        above_must_run, not_exported, imported = np.split(taken_mw, ends, axis=1)
        plant_mw = plants.must_run_mw + above_must_run
        shed_mw, spill_mw = np.zeros((2, *system.demand_mw.shape))
        if position.shed_mw.any():
            shed_mw = self._by_zone(
                position.shed_mw, system.demand_mw, system.by_zone(-store_mw, stores.zone)
            )
        if position.spill_mw.any():
            forced_mw = system.by_zone(np.maximum(plants.must_run_mw, 0), plants.zone)
            chosen_mw = system.by_zone(above_must_run, plants.zone) + system.by_zone(
                np.maximum(store_mw, 0), stores.zone
            )
            spill_mw = self._by_zone(position.spill_mw, forced_mw, chosen_mw)
        return Schedule(
            plant_mw, imported + not_exported - links.export_mw, store_mw, transfer_mw, shed_mw, spill_mw
        )

    def _by_zone(self, by_area_mw: Floats, weight_mw: Floats, beyond_mw: Floats) -> Floats:
        """Share each area's figure among its zones by weight, and any excess over the weights by
        `beyond_mw`.
        """
        area: Ints = self._system.areas.of_zone

        def shared(total_mw: Floats, by_mw: Floats) -> Floats:
            return fraction(total_mw, sum_by(by_mw, area, total_mw.shape[1]))[:, area] * by_mw

        within_mw = np.minimum(by_area_mw, self._system.by_area(weight_mw))
        excess_mw = np.where(by_area_mw - within_mw > TOLERANCE_MW, by_area_mw - within_mw, 0)
        return shared(within_mw, weight_mw) + shared(excess_mw, np.maximum(beyond_mw, 0) + 1e-12)


def _pro_rata(total_mw: Floats, weight_mw: Floats) -> Floats:
    return fraction(total_mw, weight_mw.sum(axis=1))[:, None] * weight_mw
