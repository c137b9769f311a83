"""Units and links fail and are repaired in time order.

Each has its own stream of draws, keyed on the sample and its name. So no answer depends on the number of
workers, and a unit fails at the same times in every scenario.
"""

import hashlib
from math import ceil, log
from typing import NamedTuple

import numpy as np

from boundary_model.compiled import kernel
from boundary_model.system import Floats, Ints

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class TwoStateUnits(NamedTuple):
    """By plant or link: so many like `units`, each of which takes size × its shape from `row` while down."""

    key: Ints
    row: Ints
    shape: Ints
    units: Ints
    size: Floats
    outage_rate: Floats
    repair_hours: Floats


def key_for(*parts: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8], "little", signed=True)


@kernel
def _mixed(bits: np.uint64) -> np.uint64:
    """The output function of the SplitMix64 generator."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def _uniform(stream: np.uint64) -> float:
    return (float(_mixed(stream) >> np.uint64(11)) + 0.5) / 2.0**53


@kernel
def take_outages(failing: TwoStateUnits, shapes: Floats, sample_key: int, available: Floats) -> None:
    """Subtract one sample's outages from `available`, which is row × hour.

    Times up and down are exponential, and the first state is drawn too, so in every hour the chance of being
    down is the outage rate.
    """
    hours = available.shape[1]
    for index in range(len(failing.key)):
        rate, size = failing.outage_rate[index], failing.size[index]
        down_hours = failing.repair_hours[index]
        up_hours = down_hours * (1 - rate) / rate
        row, shape = available[failing.row[index]], shapes[failing.shape[index]]
        for unit in range(failing.units[index]):
            stream = _mixed(_mixed(np.uint64(failing.key[index]) + np.uint64(unit)) ^ np.uint64(sample_key))
            down, time = _uniform(stream) < rate, 0.0
            while time < hours:
                stream += _GOLDEN
                until = min(time - log(_uniform(stream)) * (down_hours if down else up_hours), hours)
                if down:
                    lost, by = row[ceil(time) : ceil(until)], shape[ceil(time) : ceil(until)]
                    for hour in range(len(lost)):
                        lost[hour] -= size * by[hour]
                down, time = not down, until
