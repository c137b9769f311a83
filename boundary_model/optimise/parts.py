"""The parts that a system uses, in the order in which they are declared."""

from collections.abc import Mapping

import numpy as np

from boundary_model.optimise.blocks.carried_water import CarriedWater
from boundary_model.optimise.blocks.commitment import UnitCommitment
from boundary_model.optimise.blocks.daily_energy import DailyLimits
from boundary_model.optimise.blocks.extension import OwnConstraints
from boundary_model.optimise.blocks.frame import Part, Tags, Window
from boundary_model.optimise.blocks.hydro import Hydro, WaterValues
from boundary_model.optimise.blocks.inertia import NonSynchronousLimit
from boundary_model.optimise.blocks.output import Output
from boundary_model.optimise.blocks.reserve import HeldReserve, free_providers
from boundary_model.optimise.program import Solution
from boundary_model.system import Floats, System, Trace


class Parts:
    """The market gives `water_values`.

    The re-dispatch gives the market's `plan` and `planned_mw` by plant.
    """

    def __init__(
        self,
        system: System,
        water_values: WaterValues | None = None,
        plan: Mapping[str, Floats] | None = None,
        planned_mw: Floats | None = None,
    ) -> None:
        self._system = system
        self.blocks: list[Part] = []
        self.commitment: UnitCommitment | None = None
        self.carried_water: CarriedWater | None = None
        self.own = None if system.extension is None else OwnConstraints(system.plants, system.extension)
        followed = (
            [] if self.own is None else [plant for plant in self.own.plants.values() if plant is not None]
        )
        if system.commitment is not None:
            self.commitment = UnitCommitment(system, system.commitment, plan)
            self.blocks.append(self.commitment)
            followed += system.commitment.plant.tolist()
        if system.reservoirs is not None:
            if plan is not None and planned_mw is not None:
                turbine_mw = planned_mw[:, system.reservoirs.plant]
                self.carried_water = CarriedWater(system.reservoirs, system.clock, plan, turbine_mw)
            self.blocks.append(Hydro(system, system.reservoirs, water_values, plan, self.carried_water))
            followed += system.reservoirs.plant.tolist()
        if daily := system.daily_energy:
            self.blocks.append(DailyLimits(system, daily, plan))
            followed += [plant for group in daily.groups for plant in group]
        if system.reserve is not None:
            self.blocks.append(HeldReserve(system, system.reserve, plan))
        if system.non_synchronous is not None:
            self.blocks.append(NonSynchronousLimit(system, system.non_synchronous))
        self.tracked = np.unique(np.array(followed, dtype=np.int64))
        if followed:
            self.blocks.insert(0, Output(system.plants, self.tracked))

    def __bool__(self) -> bool:
        return bool(self.blocks) or self.own is not None

    def plant_tags(self) -> Tags:
        system, tags = self._system, untagged(len(self._system.plants.names))
        tags.tracked[self.tracked] = self.tracked
        tags.reserve[:] = free_providers(system)
        if system.non_synchronous is not None:
            tags.non_synchronous[:] = system.non_synchronous.plant
        return tags

    def link_tags(self, importing: bool) -> Tags:
        """For a link's moves on one side of zero flow."""
        system, tags = self._system, untagged(len(self._system.links.names))
        if system.non_synchronous is not None:
            weight = 1 if importing else system.non_synchronous.share
            tags.non_synchronous[:] = weight * system.home_zone[system.links.zone]
        return tags

    def read(self, solution: Solution, window: Window) -> Trace:
        return {
            name: values for block in self.blocks for name, values in block.record(solution, window).items()
        }

    def empty_trace(self) -> Trace:
        """Before the run, nothing has started or stopped."""
        units = self._system.commitment
        return {} if units is None else dict.fromkeys(("start", "stop"), np.zeros((0, len(units.plant))))


def untagged(count: int) -> Tags:
    return Tags(np.full(count, -1), np.zeros(count), np.zeros(count))


def joined(tags: list[Tags]) -> Tags:
    return Tags(*map(np.concatenate, zip(*tags, strict=True)))


def picked(tags: Tags, which: np.ndarray) -> Tags:
    return Tags(*(values[which] for values in tags))
