"""How the Earth's motion and its air move and dim a star. Directions on a horizon are east, north and up."""

from datetime import datetime

import erfa
import numpy as np

from studio.astro.earth import horizon_axes
from studio.astro.frames import ecef_from_j2000
from studio.astro.time import J2000_JD, tt_days
from studio.astro.vectors import Array, from_angles, norm, to_angles

_PRESSURE_SCALE_HEIGHT_M = 8400.0
_APPARENT_DEG = np.r_[-90, np.linspace(-1, 90, 1821)]
# Bennett (1982), for 1010 hPa and 10 °C, less his formula's small value at the zenith. It is held still below −1°.
_REFRACTION_DEG = (
    1 / np.tan(np.radians(np.maximum(_APPARENT_DEG, -1) + 7.31 / (np.maximum(_APPARENT_DEG, -1) + 4.4))) / 60
)
_REFRACTION_DEG -= _REFRACTION_DEG[-1]


def _true_deg(height_m: float) -> Array:
    return _APPARENT_DEG - _REFRACTION_DEG * np.exp(-height_m / _PRESSURE_SCALE_HEIGHT_M)


def refracted(directions: Array, height_m: float) -> Array:
    around, altitude = to_angles(directions)
    return from_angles(around, np.interp(altitude, _true_deg(height_m), _APPARENT_DEG))


def unrefracted(directions: Array, height_m: float) -> Array:
    around, altitude = to_angles(directions)
    return from_angles(around, np.interp(altitude, _APPARENT_DEG, _true_deg(height_m)))


def apparent(directions_j2000: Array, time_utc: datetime, lat_deg: float, lon_deg: float, height_m: float) -> Array:
    """Where stars are seen, with annual aberration and refraction. A meteor has only the latter."""
    from_sun, barycentric, _ = erfa.ufunc.epv00(J2000_JD, tt_days(time_utc))
    velocity = barycentric["v"] / erfa.DC
    moved = erfa.ab(directions_j2000, velocity, norm(from_sun["p"]), np.sqrt(1 - velocity @ velocity))
    return refracted(moved @ (horizon_axes(lat_deg, lon_deg) @ ecef_from_j2000(time_utc)).T, height_m)


def extinction_mag(directions: Array, height_m: float) -> Array:
    """In V, for average air, from the terms behind the tables of Green (1992): Rayleigh, aerosols and ozone."""
    cos_zenith, height_km = np.maximum(directions[..., 2], 0), height_m / 1000
    air_masses = 1 / (cos_zenith + 0.025 * np.exp(-11 * cos_zenith))
    return air_masses * (0.1451 * np.exp(-height_km / 7.996) + 0.120 * np.exp(-height_km / 1.5) + 0.016)
