"""What water, and energy that is limited by the day, are worth to their owners. Bids and offers start here.

Each is a dual of the market's problem. Where a rule could not be kept, that dual holds the penalty for
breaking it, which nobody pays. So each is held within what the energy could earn or lose at real prices.
"""

import numpy as np

from boundary_model.optimise.blocks.hydro import WaterValues
from boundary_model.system import Floats, Ints, PlantState, System


def highest_water_value(system: System, values: WaterValues, area_price: Floats, turbines: Ints) -> Floats:
    """The most that a MWh in each reservoir earns, in this run or in any year from which water was valued."""
    return np.maximum(_margin(system, area_price, turbines).max(axis=0), values.highest)


def energy_values(system: System, area_price: Floats, plant_state: PlantState) -> Floats:
    """What its water or its day's energy adds to each plant's cost: step × plant, or step × 0 if none."""
    if system.reservoirs is None and system.daily_energy is None:
        return np.zeros((system.clock.steps, 0))
    value = np.zeros_like(system.plants.srmc)
    if system.reservoirs is not None:
        value[:, system.reservoirs.plant] = plant_state["water_value"]
    for index, group in enumerate(system.daily_energy.groups if system.daily_energy else ()):
        margin = _margin(system, area_price, np.array(group))
        for day in system.clock.days():
            lowest, highest = margin[day].min(initial=0), margin[day].max(initial=0)
            value[day, group] += plant_state["energy_value"][day, index, None].clip(lowest, highest)
    return value


def _margin(system: System, area_price: Floats, plants: Ints) -> Floats:
    """Each plant's area price, less its offer: step × plant."""
    return area_price[:, system.areas.of_zone[system.plants.zone[plants]]] - system.market_offer[:, plants]
