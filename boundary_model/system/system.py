"""Everything that the market and the re-dispatch need for one run."""

from dataclasses import dataclass

from boundary_model.system.arrays import Floats, Ints, sum_by
from boundary_model.system.assets import Links, Plants, Stores
from boundary_model.system.clock import Clock
from boundary_model.system.limits import Limits
from boundary_model.system.settings import Settings


@dataclass(frozen=True)
class System:
    """Zones, assets and limits are sorted by name, so the order of input rows cannot change a result."""

    settings: Settings
    clock: Clock
    zones: tuple[str, ...]
    demand_mw: Floats  # step × zone
    plants: Plants
    links: Links
    stores: Stores
    limits: Limits

    def by_zone(self, values: Floats, zone: Ints) -> Floats:
        return sum_by(values, zone, len(self.zones))
