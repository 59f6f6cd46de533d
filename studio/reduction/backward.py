"""The orbit found by flying the body backward among the Earth, Moon and Sun."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from studio.astro.earth import GM_EARTH_KM3_S2, POLE_KM, gravity_km_s2, spin_velocity_km_s
from studio.astro.ephemeris import moon_j2000_km, planet_state, sun_j2000_km
from studio.astro.frames import ECLIPTIC_FROM_J2000, ecef_from_j2000
from studio.astro.kepler import AU_KM, GM_SUN_AU3_DAY2, Orbit
from studio.astro.time import DAY_S, tt_days
from studio.astro.vectors import Array, interpolate, norm
from studio.reduction.solution import Version

DAYS_BACK = 60.0
_GM_SUN_KM3_S2 = GM_SUN_AU3_DAY2 * AU_KM**3 / DAY_S**2
_GM_MOON_KM3_S2 = GM_EARTH_KM3_S2 / 81.30057


@dataclass(frozen=True, eq=False)
class Approach:
    time_s: Array
    """From 0 at first light, back to 60 days before."""
    position_j2000_km: Array
    """From the centre of the Earth."""
    orbit: Orbit
    """At the earliest time."""

    def at(self, time_s: Array | float) -> Array:
        return interpolate(np.negative(time_s), -self.time_s, self.position_j2000_km)


def fly_backward(version: Version) -> Approach | None:
    """None if the body was bound, or its past runs into the Earth."""
    if version.origin.orbit is None:
        return None
    path, now, to_ecef = version.trajectory, tt_days(version.time_utc), ecef_from_j2000(version.time_utc)
    position = path.position_ecef_km[0]
    start = np.r_[position @ to_ecef, (path.entry_velocity_ecef_km_s + spin_velocity_km_s(position)) @ to_ecef]

    def motion(time_s: float, state: Array) -> Array:
        pull, days = gravity_km_s2(to_ecef @ state[:3]) @ to_ecef, now + time_s / DAY_S
        for gm, body in ((_GM_SUN_KM3_S2, sun_j2000_km(days)), (_GM_MOON_KM3_S2, moon_j2000_km(days))):
            pull += gm * ((body - state[:3]) / norm(body - state[:3]) ** 3 - body / norm(body) ** 3)
        return np.r_[state[3:], pull]

    time_s = -np.r_[0, np.geomspace(1, DAYS_BACK * DAY_S, 500)]
    flight = solve_ivp(motion, time_s[[0, -1]], start, "DOP853", time_s, rtol=1e-8, atol=1e-6, first_step=5)
    if not flight.success or norm(flight.y[:3].T).min() < POLE_KM:
        return None
    earth_au, earth_au_day = planet_state("Earth", now - DAYS_BACK)
    offset, velocity = flight.y[:, -1].reshape(2, 3) @ ECLIPTIC_FROM_J2000.T / AU_KM
    return Approach(time_s, flight.y[:3].T, Orbit.from_state(earth_au + offset, earth_au_day + velocity * DAY_S))
