"""The outage sampler: units and links fail and are repaired in time order.

Each has its own stream of draws, keyed on the sample and its name. So no answer depends on the number of
workers, and a unit fails at the same times in every scenario.

`nodal` and `review` have another sampler, which draws each day on its own. Here a spell must last its repair
time, or stores would ride out every outage. The two differ in law and in generator, so one sampler for both
would change every seeded result of one of them.
"""

import hashlib
from math import ceil, log
from typing import NamedTuple

import numpy as np

from boundary_model.compiled import kernel
from boundary_model.system import Floats, Ints

# The step of the SplitMix64 generator.
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)


class TwoStateUnits(NamedTuple):
    """Units that are either up or down, as arrays with an entry for each plant or link."""

    key: Ints  # of its stream of draws
    row: Ints  # the row of the availability that it counts towards
    units: Ints  # how many like units can fail: 0 if it never does
    size: Floats  # of each unit. While down, it takes away size × shape
    shape: Ints  # a row of the shapes
    outage_rate: Floats
    repair_hours: Floats


def key_for(*parts: object) -> int:
    """A 64-bit key for a stream of draws, which is the same in every process."""
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8], "little", signed=True)


@kernel
def _mixed(bits: np.uint64) -> np.uint64:
    """The output function of the SplitMix64 generator."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def _uniform(stream: np.uint64) -> float:
    """The draw, strictly between 0 and 1, at this place in a stream."""
    return (float(_mixed(stream) >> np.uint64(11)) + 0.5) / 2.0**53


@kernel
def take_outages(fleet: TwoStateUnits, shapes: Floats, sample_key: int, available: Floats) -> None:
    """Subtract one sample's outages from `available`, which is row × hour.

    Times up and down are exponential, and the first state is drawn too, so in every hour the chance of being
    down is the outage rate.
    """
    hours = available.shape[1]
    for index in np.flatnonzero(fleet.units):
        rate = fleet.outage_rate[index]
        size = fleet.size[index]
        down_hours = fleet.repair_hours[index]
        up_hours = down_hours * (1 - rate) / rate
        row = available[fleet.row[index]]
        shape = shapes[fleet.shape[index]]
        for unit in range(fleet.units[index]):
            stream = _mixed(_mixed(np.uint64(fleet.key[index]) + np.uint64(unit)) ^ np.uint64(sample_key))
            down = _uniform(stream) < rate
            time = 0.0
            while time < hours:
                stream += _INCREMENT
                until = min(time - log(_uniform(stream)) * (down_hours if down else up_hours), hours)
                if down:
                    # A loop from zero over two slices compiles to vector instructions.
                    spell = row[ceil(time) : ceil(until)]
                    spell_shape = shape[ceil(time) : ceil(until)]
                    for hour in range(len(spell)):
                        spell[hour] -= size * spell_shape[hour]
                down = not down
                time = until
