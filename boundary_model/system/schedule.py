"""Where everything stands in each step: the market's position, or the final one."""

from dataclasses import dataclass

import numpy as np

from boundary_model.system.arrays import Floats
from boundary_model.system.system import System

# The fields of a schedule that hold units, in the order of the tables.
UNIT_FIELDS = ("plant_mw", "link_mw", "store_mw")


@dataclass(frozen=True)
class Schedule:
    """The power of every unit in each step, positive into the grid.

    A store has one figure, so it cannot show both directions at once.
    """

    plant_mw: Floats  # step × plant
    link_mw: Floats  # step × link
    store_mw: Floats  # step × store
    transfer_mw: Floats  # step × transfer
    shed_mw: Floats  # step × zone
    spill_mw: Floats  # step × zone

    @property
    def unit_mw(self) -> Floats:
        """The power of the plants, then the links, then the stores."""
        return np.hstack([self.plant_mw, self.link_mw, self.store_mw])

    def injection_mw(self, system: System) -> Floats:
        """Each zone's net injection."""
        return (
            system.by_zone(self.plant_mw, system.plants.zone)
            + system.by_zone(self.link_mw, system.links.zone)
            + system.by_zone(self.store_mw, system.stores.zone)
            + system.by_zone(self.transfer_mw, system.transfers.zone)
            + system.by_zone(system.transfers.far_mw(self.transfer_mw), system.transfers.far_zone)
            + self.shed_mw
            - self.spill_mw
            - system.demand_mw
        )

    def level_mwh(self, system: System) -> Floats:
        """What each store holds at the end of each step."""
        stores = system.stores
        gain = np.maximum(-self.store_mw, 0) * stores.efficiency - np.maximum(self.store_mw, 0)
        return stores.energy_mwh / 2 + np.cumsum(gain * system.clock.step_hours[:, None], axis=0)
