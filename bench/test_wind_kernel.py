"""The wind kernel against plain numpy: a year of 500 grid squares, to one profile.

pytest bench/test_wind_kernel.py
"""

import numpy as np
import pytest

from boundary_model.profiles.power_curves import SPEEDS_M_S, generic_curve
from boundary_model.profiles.wind import WindFarms, wind_load_factor

SQUARES, HOURS, HEIGHT_M = 500, 8760, 100.0


@pytest.fixture(scope="module")
def case():
    random = np.random.default_rng(0)
    farms = WindFarms(
        capacity_mw=random.uniform(5, 500, SQUARES),
        hub_height_m=random.uniform(60, 150, SQUARES),
        shear=np.full(SQUARES, 0.14),
        scale_factor=random.uniform(0.9, 1.1, SQUARES),
        availability=np.full(SQUARES, 0.92),
        curves=np.array([generic_curve(area) for area in random.uniform(2200, 4000, SQUARES)]),
    )
    return 9 * random.weibull(2.2, (SQUARES, HOURS)), farms


def at_hub(farms, height_m):
    return (farms.hub_height_m / height_m) ** farms.shear * farms.scale_factor


def numpy_interp(speed_m_s, height_m, farms):
    """What an analyst would write."""
    output = [
        np.interp(speed * factor, SPEEDS_M_S, curve) * availability
        for speed, factor, curve, availability in zip(
            speed_m_s, at_hub(farms, height_m), farms.curves, farms.availability, strict=True
        )
    ]
    return np.average(output, axis=0, weights=farms.capacity_mw)


def numpy_lookup(speed_m_s, height_m, farms):
    """The kernel's own method, with no search along the curve, so that numba alone makes the difference."""
    steps = at_hub(farms, height_m) / SPEEDS_M_S[1]
    weights = farms.availability * farms.capacity_mw / farms.capacity_mw.sum()
    output = np.zeros(speed_m_s.shape[1])
    for speed, factor, curve, weight in zip(speed_m_s, steps, farms.curves, weights, strict=True):
        position = np.minimum(speed * factor, len(curve) - 2)
        step = position.astype(np.intp)
        output += weight * (curve[step] + (position - step) * np.diff(curve)[step])
    return output


@pytest.mark.benchmark(group="wind")
@pytest.mark.parametrize("method", [wind_load_factor, numpy_interp, numpy_lookup])
def test_wind(benchmark, case, method):
    speed_m_s, farms = case
    method(speed_m_s, HEIGHT_M, farms)  # compiles the kernel
    result = benchmark(method, speed_m_s, HEIGHT_M, farms)
    other = numpy_lookup if method is numpy_interp else numpy_interp
    np.testing.assert_allclose(result, other(speed_m_s, HEIGHT_M, farms), rtol=1e-10)
