from datetime import date
from functools import partial

import numpy as np
import pytest

from boundary_model.profiles.collection import solve_scale_factor
from boundary_model.profiles.hours import bank_holidays, hour_range, hours_at, hours_of_year
from boundary_model.profiles.interpolation import distances_km, irradiance_at, weights
from boundary_model.profiles.solar import (
    Panels,
    clear_sky_w_m2,
    panel_irradiance,
    solar_load_factor,
    sun_along,
)

# At 7.5° E, the hour from 11:00 UTC is centred on mean solar noon.
PLACE = np.array([52.0]), np.array([7.5])


def day(month, number):
    return hours_at(hour_range(date(2024, month, number), date(2024, month, number)))


def panels(tilt=0.0, azimuth=180.0, ratio=(1.0,)):
    return Panels(*PLACE, np.array([tilt]), np.array([azimuth]), np.array(ratio))


@pytest.mark.parametrize(("when", "declination"), [((6, 21), 23.44), ((12, 21), -23.44), ((3, 20), 0.1)])
def test_the_noon_sun_is_as_high_as_the_almanac_says(when, declination):
    height = np.degrees(np.arcsin(sun_along(day(*when), *PLACE)[0, 11]))
    assert height == pytest.approx(90 - 52 + declination, abs=0.3)


@pytest.mark.parametrize(("when", "minutes_early"), [((11, 3), 16.4), ((2, 11), -14.2)])
def test_the_equation_of_time(when, minutes_early):
    dial = sun_along(day(*when), *PLACE)[0] @ np.exp(2j * np.pi * (np.arange(24) - 11) / 24)
    assert -np.angle(dial) / (2 * np.pi) * 1440 == pytest.approx(minutes_early, abs=1)


def test_output_is_a_plain_mean_in_proportion_to_irradiance_up_to_full_power():
    irradiance = np.array([[0.0, 200, 1400], [0, 600, 500]])
    assert solar_load_factor(irradiance, panels(ratio=(0.8, 0.8))) == pytest.approx([0, 0.32, 0.7])


def test_the_scale_factor_meets_the_load_factor():
    assert solve_scale_factor(
        partial(solar_load_factor, np.array([[0.0, 400]]), panels()), 0.1
    ) == pytest.approx(0.5)
    with pytest.raises(ValueError, match="no scale factor"):
        solve_scale_factor(partial(solar_load_factor, np.array([[0.0, 400]]), panels()), 0.6)


def test_a_wall_in_clear_sun():
    # At a clearness above 0.8, 16.5% of the light is diffuse. The sun is 14.56° up.
    hours = day(12, 21)
    total = 300.0
    expected = total * (0.835 / np.tan(np.radians(14.56)) + 0.165 / 2 + 0.2 / 2)
    assert panel_irradiance(np.full((1, 24), total), hours, panels(90))[0, 11] == pytest.approx(
        expected, rel=0.01
    )


def test_orientation_moves_output_through_the_day():
    hours = day(6, 13)
    clear = clear_sky_w_m2(hours, *PLACE)
    east, south, west = (panel_irradiance(clear, hours, panels(40, way))[0] for way in (90, 180, 270))
    assert east.argmax() < south.argmax() == 11 < west.argmax()
    assert east[:23] == pytest.approx(west[:23][::-1], abs=5)
    assert (panel_irradiance(clear, hours, panels()) == clear).all()


def test_weights_fall_with_the_square_of_distance():
    points = np.array([[50.0, 0], [53, 0]])
    assert distances_km(points[:1], points)[0] == pytest.approx([0, 333.6], abs=0.1)
    assert weights(np.array([[51.0, 0], [53, 0]]), points) == pytest.approx(np.array([[0.8, 0.2], [0, 1]]))


def test_a_site_on_a_point_gets_its_irradiance():
    points = np.array([[50.0, 0], [57, -4]])
    measured = np.random.default_rng(0).uniform(0, 500, (2, 24))
    assert irradiance_at(points[1:], points, measured, day(5, 1))[0] == pytest.approx(measured[1])


def test_the_calendar():
    published = [(1, 1), (3, 29), (4, 1), (5, 6), (5, 27), (8, 26), (12, 25), (12, 26)]
    assert bank_holidays(2024) == [date(2024, *when) for when in published]
    assert [bank_holidays(year)[1] for year in (2025, 2038)] == [date(2025, 4, 18), date(2038, 4, 23)]
    assert (len(hours_of_year(2024)), len(hours_of_year(2030))) == (8784, 8760)
    assert (day(1, 15).clock_hour[17], day(7, 15).clock_hour[17]) == (17, 18)
