"""What water, and energy that is limited by the day, are worth to their owners. Bids and offers start here.

Each is a dual of the market's problem. Where a rule could not be kept, that dual holds the penalty for
breaking it, which nobody pays. So each is held within what the energy could earn or lose at real prices.
"""

import numpy as np

from boundary_model.optimise.blocks.hydro import WaterValues
from boundary_model.system import Floats, Ints, System, Trace


def highest_water_value(system: System, values: WaterValues, area_price: Floats, turbines: Ints) -> Floats:
    """By reservoir: the most that a MWh earns, in this run or in any year from which water was valued."""
    return np.maximum(_margin(system, area_price, turbines).max(axis=0), values.highest)


def energy_values(system: System, area_price: Floats, trace: Trace) -> Floats:
    """Step × plant: what its water or its day's energy adds to its cost. Step × 0 if no plant has either."""
    if system.reservoirs is None and system.daily_energy is None:
        return np.zeros((system.clock.steps, 0))
    value = np.zeros_like(system.plants.srmc)
    if system.reservoirs is not None:
        value[:, system.reservoirs.plant] = trace["water_value"]
    for index, group in enumerate(system.daily_energy.groups if system.daily_energy else ()):
        margin = _margin(system, area_price, np.array(group))
        for day in system.clock.days():
            lowest, highest = margin[day].min(initial=0), margin[day].max(initial=0)
            value[day, group] += trace["energy_value"][day, index, None].clip(lowest, highest)
    return value


def _margin(system: System, area_price: Floats, plants: Ints) -> Floats:
    """Step × plant: its area's price, less what it asks."""
    return area_price[:, system.areas.of_zone[system.plants.zone[plants]]] - system.asking_price[:, plants]
