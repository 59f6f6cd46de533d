"""The turning and the light of the Moon and the planets, against the worked examples of Astronomical Algorithms."""

import numpy as np
import pytest

from studio.astro.bodies import body_from_j2000
from studio.astro.ephemeris import moon_j2000_km, planet_state, sun_j2000_km
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.planet_light import BRIGHT_PLANETS, bright_planets
from studio.astro.time import J2000_JD
from studio.astro.vectors import norm, to_angles

LIGHT_DAYS_AN_AU = 0.0057755


def under_the_earth(name, julian_day):
    days = julian_day - J2000_JD
    toward = (planet_state("Earth", days)[0] - planet_state(name, days)[0]) @ ECLIPTIC_FROM_J2000
    return to_angles(body_from_j2000(name, days - LIGHT_DAYS_AN_AU * norm(toward)) @ toward)


def test_the_moons_libration_and_its_sun_on_12_april_1992():
    days = 2448724.5 - J2000_JD
    axes, place = body_from_j2000("Moon", days), moon_j2000_km(days)
    assert to_angles(axes @ -place) == pytest.approx((360 - 1.23, 4.20), abs=0.06)
    assert to_angles(axes @ (sun_j2000_km(days) - place)) == pytest.approx((67.89, 1.46), abs=0.06)


def test_the_face_of_mars_on_9_november_1992():
    assert under_the_earth("Mars", 2448935.500683) == pytest.approx((360 - 111.55, 12.44), abs=0.4)


def test_the_tilts_of_jupiter_and_of_saturns_rings_on_16_december_1992():
    assert under_the_earth("Jupiter", 2448972.50068)[1] == pytest.approx(-2.48, abs=0.05)
    assert under_the_earth("Saturn", 2448972.5)[1] == pytest.approx(16.44, abs=0.1)


def test_mars_outshines_jupiter_only_at_a_close_opposition():
    close, far = (dict(zip(BRIGHT_PLANETS, bright_planets(day)[1], strict=True)) for day in (1335.0, 1700.0))
    assert close["Mars"] == pytest.approx(-2.9, abs=0.1) and close["Mars"] < close["Jupiter"]  # 28 August 2003
    assert far["Mars"] == pytest.approx(1.75, abs=0.15)
    assert np.all(np.array([close["Venus"], far["Venus"]]) < -3.8)
