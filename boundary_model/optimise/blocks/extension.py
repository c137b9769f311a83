"""A user's own constraints."""

from boundary_model.optimise import pyo
from boundary_model.optimise.blocks.base import WindowStructure
from boundary_model.system import Floats, Plants
from boundary_model.system.plant_model import Extension


class OwnConstraints:
    """The block that calls the rule of a user's `Extension`. Its numbers are stated in the model."""

    def __init__(self, plants: Plants, extension: Extension) -> None:
        self._rule = extension.rule
        # A plant that is not built yet, or has closed, has no output.
        self.plants = {
            name: plants.names.index(name) if name in plants.names else None for name in extension.plants
        }

    def declare(self, model: pyo.Model, structure: WindowStructure, step_hours: Floats) -> None:
        output = {
            name: [
                model.nothing[t, 0] if plant is None else model.output[t, plant] / hours
                for t, hours in enumerate(step_hours.tolist())
            ]
            for name, plant in self.plants.items()
        }
        self._rule(model, output)
