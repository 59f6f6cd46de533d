"""From the entry state to the radiants and the orbit (Ceplecha 1987).

The apparent radiant is where the body came from, relative to the ground. Adding the Earth's rotation, and taking away
its attraction by Schiaparelli's formula, gives the geocentric radiant and speed. Adding the Earth's own position and
velocity gives the heliocentric state, and so the elements. A body under the escape speed has no geocentric radiant.
"""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np

from studio.astro.earth import GM_EARTH_KM3_S2, spin_velocity_km_s
from studio.astro.ephemeris import planet_state
from studio.astro.frames import ECLIPTIC_FROM_J2000, ecef_from_j2000
from studio.astro.kepler import AU_KM, Orbit
from studio.astro.time import DAY_S, tt_days
from studio.astro.vectors import Array, from_angles, norm, to_angles, unit


@dataclass(frozen=True)
class Radiant:
    """The direction that a body comes from, and its speed. Equatorial J2000, or ecliptic if heliocentric."""

    lon_deg: float
    lat_deg: float
    speed_km_s: float

    @classmethod
    def of(cls, velocity_km_s: Array) -> "Radiant":
        lon_deg, lat_deg = to_angles(-velocity_km_s)
        return cls(float(lon_deg), float(lat_deg), float(norm(velocity_km_s)))

    @property
    def velocity_km_s(self) -> Array:
        return -self.speed_km_s * from_angles(self.lon_deg, self.lat_deg)


@dataclass(frozen=True)
class Origin:
    """Below the escape speed a body was bound to the Earth, and has only an apparent radiant."""

    apparent: Radiant
    geocentric: Radiant | None = None
    heliocentric: Radiant | None = None
    orbit: Orbit | None = None


def trace_origin(time_utc: datetime, position_ecef_km: Array, velocity_ecef_km_s: Array) -> Origin:
    return _trace_origin(time_utc, *position_ecef_km.tolist(), *velocity_ecef_km_s.tolist())


@lru_cache(maxsize=32)
def _trace_origin(time_utc: datetime, *state: float) -> Origin:
    """Remembered, since clones that differ only in how the path ended share their origin."""
    position_ecef_km, velocity_ecef_km_s = np.array(state[:3]), np.array(state[3:])
    to_j2000 = ecef_from_j2000(time_utc).T
    position = to_j2000 @ position_ecef_km
    apparent = Radiant.of(to_j2000 @ velocity_ecef_km_s)
    geocentric = without_earths_pull(position, to_j2000 @ (velocity_ecef_km_s + spin_velocity_km_s(position_ecef_km)))
    if geocentric is None:
        return Origin(apparent)
    return Origin(apparent, geocentric, *heliocentric_orbit(time_utc, geocentric, position))


def without_earths_pull(position_km: Array, velocity_km_s: Array) -> Radiant | None:
    """Schiaparelli's zenith attraction: tan(Δz/2) = (v - v_g) / (v + v_g) · tan(z/2), away from the zenith."""
    speed = float(norm(velocity_km_s))
    excess = speed**2 - 2 * GM_EARTH_KM3_S2 / float(norm(position_km))
    if excess <= 0:
        return None
    far_speed, zenith = math.sqrt(excess), unit(position_km)
    falling = -velocity_km_s.dot(zenith)
    level = velocity_km_s + falling * zenith
    distance = math.atan2(norm(level), falling)
    distance += 2 * math.atan((speed - far_speed) / (speed + far_speed) * math.tan(distance / 2))
    return Radiant.of(far_speed * math.sin(distance) * unit(level) - far_speed * math.cos(distance) * zenith)


def with_earths_pull(position_km: Array, geocentric: Radiant) -> Array:
    """The velocity that `without_earths_pull` would turn into this radiant."""
    speed = np.sqrt(geocentric.speed_km_s**2 + 2 * GM_EARTH_KM3_S2 / float(norm(position_km)))
    zenith, radiant = unit(position_km), from_angles(geocentric.lon_deg, geocentric.lat_deg)
    level, bending = (
        radiant - (radiant @ zenith) * zenith,
        (speed - geocentric.speed_km_s) / (speed + geocentric.speed_km_s),
    )
    # With t = tan(z/2) the formula is a quadratic: bending·T·t² + (1 + bending)·t - T = 0, where T is t's far value.
    far = np.tan(np.arctan2(norm(level), radiant @ zenith) / 2)
    distance = 2 * np.arctan(2 * far / (1 + bending + np.sqrt((1 + bending) ** 2 + 4 * bending * far**2)))
    return -speed * (np.cos(distance) * zenith + np.sin(distance) * unit(level))


def heliocentric_orbit(time_utc: datetime, geocentric: Radiant, position_j2000_km: Array) -> tuple[Radiant, Orbit]:
    """Add the Earth's own place and motion (Ceplecha 1987)."""
    earth_au, earth_au_day = planet_state("Earth", tt_days(time_utc))
    velocity_km_s = earth_au_day * AU_KM / DAY_S + ECLIPTIC_FROM_J2000 @ geocentric.velocity_km_s
    position_au = earth_au + ECLIPTIC_FROM_J2000 @ position_j2000_km / AU_KM
    return Radiant.of(velocity_km_s), Orbit.from_state(position_au, velocity_km_s * DAY_S / AU_KM)
