import os
import subprocess
import sys
from functools import partial

import numpy as np
import polars as pl
import pytest

from boundary_model.faults import Findings
from boundary_model.profiles.collection import solve_scale_factor
from boundary_model.profiles.power_curves import SPEEDS_M_S, generic_curve, spread_curve, tabulated_curve
from boundary_model.profiles.turbines import read_turbines
from boundary_model.profiles.wind import WindFarms, wind_load_factor

# Nothing at 4 m/s, rising by a tenth for each m/s to full power at 14, and cut out above 25.
RAMP = tabulated_curve(np.array([14.0, 4, 25]), np.array([3000.0, 0, 3000]))


def farms(capacity_mw=(1,), **given):
    figures = {"hub_height_m": 100, "shear": 0.14, "scale_factor": 1, "availability": 1} | given
    count = len(capacity_mw)
    return WindFarms(
        capacity_mw=np.array(capacity_mw, dtype=float),
        curves=np.tile(RAMP, (count, 1)),
        **{name: np.full(count, value, dtype=float) for name, value in figures.items()},
    )


def test_speed_follows_the_curve_and_cuts_out():
    speeds = np.array([[0, 4, 6.53, 14, 25, 25.1, 500]])
    assert wind_load_factor(speeds, 100, farms()) == pytest.approx([0, 0, 0.253, 1, 1, 0, 0])


def test_height_then_scale_then_curve_then_availability():
    # 5 m/s × (160 / 10) ^ 0.25 × 0.9 = 9 m/s, which is half power.
    farm = farms(hub_height_m=160, shear=0.25, scale_factor=0.9, availability=0.8)
    assert wind_load_factor(np.array([[5.0]]), 10, farm) == pytest.approx([0.4])


def test_squares_are_weighted_by_capacity():
    assert wind_load_factor(np.array([[14.0], [6.0]]), 100, farms([300, 100])) == pytest.approx([0.8])


def test_a_blank_or_negative_speed_is_not_a_calm():
    assert np.isnan(wind_load_factor(np.array([[np.nan, -1]]), 100, farms())).all()


def test_a_missing_square_is_refused_before_the_kernel_reads_past_the_end():
    with pytest.raises(ValueError, match="one row for each square"):
        wind_load_factor(np.ones((3, 5)), 100, farms([1, 1]))


def test_the_scale_factor_meets_the_load_factor():
    # Speeds of 6 and 12 give 0.2 and 0.8. A factor of 4.5 would also give a half, by cutting one out.
    assert solve_scale_factor(
        partial(wind_load_factor, np.array([[4.0, 8.0]]), 100, farms()), 0.5
    ) == pytest.approx(1.5)


def test_a_load_factor_above_availability_is_refused():
    with pytest.raises(ValueError, match=r"about 0\.90"):
        solve_scale_factor(partial(wind_load_factor, np.array([[8.0]]), 100, farms(availability=0.9)), 0.95)


def test_spread_keeps_a_straight_line_and_rounds_the_corners():
    spread = spread_curve(RAMP, 0.1)
    assert np.interp(9, SPEEDS_M_S, spread) == pytest.approx(0.5)
    # At the knee, the loss is slope × deviation / √2π.
    assert np.interp(14, SPEEDS_M_S, spread) == pytest.approx(1 - 0.14 / np.sqrt(2 * np.pi), abs=1e-3)
    assert np.interp(25, SPEEDS_M_S, spread) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("area", [1500, 3000, 5000])
def test_generic_curves_keep_to_physics(area):
    curve = generic_curve(area, 28)
    assert (curve <= 16 / 27 * 0.5 * 1.225 * area * SPEEDS_M_S**3 / 1e6).all()  # Betz's limit
    assert (np.diff(curve[SPEEDS_M_S <= 28]) >= 0).all()
    assert 0.999 < curve.max() <= 1
    assert not curve[(SPEEDS_M_S > 28) | (SPEEDS_M_S < 2)].any()


def test_generic_curves_give_the_energy_of_real_turbines(gb_data):
    findings = Findings()
    curves = read_turbines(gb_data / "turbines" / "power_curves.csv", findings)
    assert findings.faults == []
    types = pl.read_csv(gb_data / "turbines" / "turbine_data.csv", infer_schema_length=None)
    rayleigh = SPEEDS_M_S * np.exp(-np.pi / 4 * (SPEEDS_M_S / 7.5) ** 2)
    errors = [
        np.average(generic_curve(area / watts * 1e6) - curves[name], weights=rayleigh)
        for name, area, watts in types.select("turbine_type", "rotor_area", "nominal_power").iter_rows()
        if name in curves
    ]
    assert len(errors) == 67
    assert abs(np.mean(errors)) < 0.005
    assert np.quantile(np.abs(errors), 0.9) < 0.025


@pytest.mark.parametrize(
    "text",
    [
        "turbine,speed_m_s,power\nT,1,0\nT,10,2000\nt,20,2000\n",
        "turbine_type,1.0,5.5,10,20\nT,0,,2000,2000\nU,0,1,2,3\n",
    ],
)
def test_both_layouts_of_a_curve_file(tmp_path, text):
    (tmp_path / "turbines.csv").write_text(text)
    findings = Findings()
    curve = read_turbines(tmp_path / "turbines.csv", findings)["T"]
    assert findings.faults == []
    assert np.interp([1, 5.5, 15, 21], SPEEDS_M_S, curve) == pytest.approx([0, 0.5, 1, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("turbine,speed_m_s,power\nT,10,5\n", "two speeds"),
        ("turbine,4,10,20\nT,0,0,0\n", "not all zero"),
        ("turbine,4,10,20\nT,-1,5,5\n", "negative"),
        ("turbine,4,10,90\nT,0,5,5\n", "up to 50"),
        ("turbine,4,1O,20\nT,0,5,5\n", "must be a speed"),
    ],
)
def test_bad_curves_are_faults(tmp_path, text, cause):
    (tmp_path / "turbines.csv").write_text(text)
    findings = Findings()
    read_turbines(tmp_path / "turbines.csv", findings)
    assert [cause in fault.message for fault in findings.faults] == [True]


def test_kernels_run_where_no_cache_can_be_written():
    # With only the locator for zipped packages, numba finds no cache folder, as on a read-only install.
    code = (
        "import numba, numpy as np, pytest\n"
        "from boundary_model.profiles import fields\n"
        "with pytest.raises(RuntimeError): numba.njit(cache=True)(fields.autocorrelation)\n"
        "from boundary_model.profiles.solar import _diffuse_share\n"
        "print(_diffuse_share(0.9))"
    )
    environment = os.environ | {"NUMBA_CACHE_LOCATOR_CLASSES": "ZipCacheLocator"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert done.stdout.strip() == "0.165", done.stderr
