"""A system's supply as priced tranches, and the schedule that a choice of them makes.

Supply starts from must-run output with every link exporting in full. Above that, a plant is one tranche
and a link is two: giving up its exports, and importing.
"""

import numpy as np

from boundary_model.market.merit_order import ClearedVolumes, MeritOrder
from boundary_model.optimise.blocks.base import MoveAttributes
from boundary_model.optimise.optional_blocks import OptionalBlocks
from boundary_model.system import Floats, Ints, Schedule, System
from boundary_model.system.arrays import TOLERANCE_MW, Pools, fraction, sum_by


class Supply:
    """The supply curve of a system's plants and links, and the demand that it must meet in each area.

    Tranches of one price in one area are pooled, unless an optional block tells them apart.
    """

    def __init__(self, system: System, blocks: OptionalBlocks) -> None:
        self._system = system
        links = system.links
        # The transposes keep each tranche's steps together in memory.
        link_mw = np.outer(np.concatenate([links.export_mw, links.import_mw]), np.ones(system.clock.steps)).T
        self._size_mw = np.hstack([system.plants.available_mw - system.plants.must_run_mw, link_mw])
        link_prices = links.export_price(links.foreign_price), links.import_price(links.foreign_price)
        price = np.hstack([system.asking_price, *link_prices])
        area = system.areas.of_zone[np.concatenate([system.plants.zone, links.zone, links.zone])]
        link_attributes = blocks.link_attributes(importing=False), blocks.link_attributes(importing=True)
        attributes = MoveAttributes.joined(blocks.plant_attributes(), *link_attributes)
        self._pools = Pools.alike(area, price, *attributes)
        first = self._pools.first
        self.area = area[first]
        self.attributes = attributes.only(first)
        self.order = MeritOrder(self._pools.total(self._size_mw), price[:, first], system.settings.voll)

        self.demand_mw = system.by_area(system.demand_mw)
        self.must_run_mw = system.by_area(system.plants.must_run_mw, system.plants.zone)
        # What the tranches must meet in each area.
        self.needed_mw = self.demand_mw + system.by_area(links.export_mw, links.zone) - self.must_run_mw

    def in_merit_order(self) -> ClearedVolumes:
        """The plain merit order: each synchronous grid cleared alone, at one price, with stores idle."""
        balance = self._system.areas.balance
        taken_mw = np.zeros_like(self.order.size_mw)
        shed_mw, spill_mw, price = np.zeros((3, *self.demand_mw.shape))
        for grid in range(balance.max() + 1):
            inside = balance == grid
            tranches = np.flatnonzero(balance[self.area] == grid)
            cleared = self.order.of(tranches).clear(self.needed_mw[:, inside].sum(axis=1))
            taken_mw[:, tranches] = cleared.taken_mw
            price[:, inside] = cleared.price[:, None]
            shed_mw[:, inside] = _pro_rata(cleared.shed_mw, self.demand_mw[:, inside])
            spill_mw[:, inside] = _pro_rata(cleared.spill_mw, np.maximum(self.must_run_mw[:, inside], 0))
        return ClearedVolumes(taken_mw, shed_mw, spill_mw, price)

    def schedule(self, position: ClearedVolumes, store_mw: Floats, transfer_mw: Floats) -> Schedule:
        """The schedule of each plant, link and zone, given what is taken from the pooled tranches."""
        system = self._system
        taken_mw = self._pools.share(position.taken_mw, self._size_mw)
        ends = np.cumsum([len(system.plants.names), len(system.links.names)])
        above_must_run, not_exported, imported = np.split(taken_mw, ends, axis=1)
        plant_mw = system.plants.must_run_mw + above_must_run
        shed_mw, spill_mw = np.zeros((2, *system.demand_mw.shape))
        if position.shed_mw.any():
            charging_mw = system.by_zone(-store_mw, system.stores.zone)
            shed_mw = self._by_zone(position.shed_mw, system.demand_mw, charging_mw)
        if position.spill_mw.any():
            forced_mw = system.by_zone(np.maximum(system.plants.must_run_mw, 0), system.plants.zone)
            chosen_mw = system.by_zone(above_must_run, system.plants.zone)
            chosen_mw += system.by_zone(np.maximum(store_mw, 0), system.stores.zone)
            spill_mw = self._by_zone(position.spill_mw, forced_mw, chosen_mw)
        link_mw = imported + not_exported - system.links.export_mw
        return Schedule(plant_mw, link_mw, store_mw, transfer_mw, shed_mw, spill_mw)

    def _by_zone(self, by_area_mw: Floats, weight_mw: Floats, beyond_mw: Floats) -> Floats:
        """Each area's figure, shared among its zones by weight, and any excess by `beyond_mw`."""
        area: Ints = self._system.areas.of_zone

        def shared(total_mw: Floats, by_mw: Floats) -> Floats:
            return fraction(total_mw, sum_by(by_mw, area, total_mw.shape[1]))[:, area] * by_mw

        within_mw = np.minimum(by_area_mw, self._system.by_area(weight_mw))
        excess_mw = np.where(by_area_mw - within_mw > TOLERANCE_MW, by_area_mw - within_mw, 0)
        return shared(within_mw, weight_mw) + shared(excess_mw, np.maximum(beyond_mw, 0) + 1e-12)


def _pro_rata(total_mw: Floats, weight_mw: Floats) -> Floats:
    return fraction(total_mw, weight_mw.sum(axis=1))[:, None] * weight_mw
