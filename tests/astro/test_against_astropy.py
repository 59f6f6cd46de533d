"""Frames and ephemerides against astropy, and the geoid against NGA's own test points."""

from datetime import UTC, datetime

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, get_body, get_sun
from astropy.time import Time
from astropy.utils import iers

from studio.astro import earth
from studio.astro.catalogues import asteroids, stars
from studio.astro.ephemeris import moon_j2000_km, sun_j2000_km
from studio.astro.frames import ecef_from_j2000
from studio.astro.time import tt_days
from studio.astro.vectors import angle_deg, from_angles, norm, to_angles

iers.conf.auto_download = False
iers.conf.auto_max_age = None
WHEN = datetime(2021, 2, 28, 21, 54, 16, tzinfo=UTC)


def test_a_star_stands_where_astropy_puts_it_but_for_aberration():
    place = EarthLocation.from_geodetic(-2.1, 51.9)
    theirs = SkyCoord(80 * u.deg, 8 * u.deg).transform_to(AltAz(obstime=Time(WHEN), location=place))
    expected = earth.from_azimuth_altitude(theirs.az.deg, theirs.alt.deg, earth.horizon_axes(51.9, -2.1))
    assert angle_deg(ecef_from_j2000(WHEN) @ from_angles(80, 8), expected) * 3600 < 25


def test_sun_and_moon():
    for ours, theirs in ((sun_j2000_km, get_sun(Time(WHEN))), (moon_j2000_km, get_body("moon", Time(WHEN)))):
        assert angle_deg(ours(tt_days(WHEN)), theirs.cartesian.xyz.value) < 0.01


def test_a_site_is_raised_by_the_geoid():
    height_m = 80 + 1000 * earth.geoid_height_km(52.5, -1.5)
    theirs = u.Quantity(EarthLocation.from_geodetic(-1.5, 52.5, height_m).geocentric).to_value(u.km)
    assert 45 < height_m - 80 < 55
    assert earth.to_ecef_km(52.5, -1.5, 0.08) == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize(
    ("lat", "lon", "metres"),
    [(38.628155, 269.779155, -31.628), (-14.621217, 305.021114, -2.969), (38.625473, 359.9995, 50.066)],
)
def test_egm96(lat, lon, metres):
    assert 1000 * earth.geoid_height_km(lat, lon) == pytest.approx(metres, abs=0.2)


@pytest.mark.parametrize("year", [1908, 2090])
def test_dates_beyond_the_leap_second_tables_need_no_warning(year):
    assert np.linalg.det(ecef_from_j2000(WHEN.replace(year=year))) == pytest.approx(1)


def test_the_brightest_star_is_sirius():
    assert angle_deg(stars(6.5).direction_j2000[0], from_angles(101.287, -16.716)) < 0.01


def test_ceres_was_at_opposition_on_2023_03_21():
    ceres = asteroids().positions_au(tt_days(datetime(2023, 3, 21, tzinfo=UTC)))[0]
    assert to_angles(ceres)[0] == pytest.approx(180, abs=1)
    assert norm(ceres) == pytest.approx(2.57, abs=0.02)
