"""The orbit found by flying the body backward among the Earth, the Moon and the Sun.

The analytic orbit of `radiant` treats the Earth's attraction as one instant turn. Here the motion is integrated
instead, which checks that orbit, and gives the path of approach that the film draws.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.integrate import odeint

from studio.astro.earth import EQUATOR_KM, GM_EARTH_KM3_S2, J2, POLE_KM, spin_velocity_km_s
from studio.astro.ephemeris import moon_states_j2000, planet_state, sun_states_j2000
from studio.astro.frames import ECLIPTIC_FROM_J2000, ecef_from_j2000
from studio.astro.kepler import AU_KM, GM_SUN_AU3_DAY2, Orbit
from studio.astro.time import DAY_S, tt_days
from studio.astro.vectors import Array, interpolate, norm
from studio.reduction.solved_path import Version

DAYS_BACK = 60.0
_GM_SUN_KM3_S2 = GM_SUN_AU3_DAY2 * AU_KM**3 / DAY_S**2
_GM_MOON_KM3_S2 = GM_EARTH_KM3_S2 / 81.30057
_TIME_S = -np.r_[0, np.geomspace(1, DAYS_BACK * DAY_S, 500)]
_SUN_STEP_DAYS, _MOON_STEP_DAYS = 4.0, 2.0
"""Cubics then hold both to within about 50 km."""
_ONE_AT_A_TIME = threading.Lock()
"""Some releases of SciPy's integrator cannot serve two threads."""
Track = Callable[[float], tuple[float, float, float]]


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


def _track(states: Callable[[Array], tuple[Array, Array]], now_days: float, step_days: float) -> Track:
    """A body's place against the seconds from now, by cubics between its states on fixed dates."""
    first = math.floor((now_days - DAYS_BACK) / step_days) - 1
    position, velocity = states(step_days * np.arange(first, math.ceil(now_days / step_days) + 2, dtype=np.float64))
    step_s, start_s = step_days * DAY_S, (first * step_days - now_days) * DAY_S
    chord, before, after = np.diff(position, axis=0), velocity[:-1] * step_s, velocity[1:] * step_s
    cubics = np.hstack([position[:-1], before, 3 * chord - 2 * before - after, before + after - 2 * chord]).tolist()

    def place(time_s: float) -> tuple[float, float, float]:
        steps = (time_s - start_s) / step_s
        index = min(max(int(steps), 0), len(cubics) - 1)
        u, (x, y, z, x1, y1, z1, x2, y2, z2, x3, y3, z3) = steps - index, cubics[index]
        return x + u * (x1 + u * (x2 + u * x3)), y + u * (y1 + u * (y2 + u * y3)), z + u * (z1 + u * (z2 + u * z3))

    return place


def _motion(now_days: float, pole: Array) -> Callable[[Array, float], tuple[float, ...]]:
    """The rate of change of a geocentric state. It is called some hundreds of times, so it uses plain numbers."""
    sun, moon = _track(sun_states_j2000, now_days, _SUN_STEP_DAYS), _track(moon_states_j2000, now_days, _MOON_STEP_DAYS)
    px, py, pz = pole.tolist()

    @lru_cache(maxsize=1)  # the integrator asks about most moments twice
    def bodies(time_s: float) -> tuple[tuple[float, ...], ...]:
        return (_GM_SUN_KM3_S2, *sun(time_s)), (_GM_MOON_KM3_S2, *moon(time_s))

    def motion(state: Array, time_s: float) -> tuple[float, ...]:
        x, y, z, vx, vy, vz = state.tolist()
        r2, north = x * x + y * y + z * z, x * px + y * py + z * pz
        central, bulge = -GM_EARTH_KM3_S2 * r2**-1.5, 1.5 * J2 * EQUATOR_KM**2 / r2
        inward, poleward = central * (1 + bulge * (1 - 5 * north * north / r2)), 2 * central * bulge * north
        ax, ay, az = inward * x + poleward * px, inward * y + poleward * py, inward * z + poleward * pz
        for gm, bx, by, bz in bodies(time_s):
            dx, dy, dz = bx - x, by - y, bz - z
            on_it, on_us = gm * (dx * dx + dy * dy + dz * dz) ** -1.5, gm * (bx * bx + by * by + bz * bz) ** -1.5
            ax, ay, az = ax + on_it * dx - on_us * bx, ay + on_it * dy - on_us * by, az + on_it * dz - on_us * bz
        return vx, vy, vz, ax, ay, az

    return motion


def fly_backward(version: Version) -> Approach | None:
    """The approach, or None if the body was bound to the Earth or its past runs into it."""
    if version.origin.orbit is None:
        return None
    path, now, to_ecef = version.trajectory, tt_days(version.time_utc), ecef_from_j2000(version.time_utc)
    position = path.position_ecef_km[0]
    start = np.array([position, path.entry_velocity_ecef_km_s + spin_velocity_km_s(position)]) @ to_ecef
    with _ONE_AT_A_TIME:
        states, report = odeint(
            _motion(now, to_ecef[2]), start.ravel(), _TIME_S, rtol=1e-6, atol=1e-5, full_output=True
        )
    if "successful" not in report["message"] or norm(states[:, :3]).min() < POLE_KM:
        return None
    earth_au, earth_au_day = planet_state("Earth", now - DAYS_BACK)
    offset, velocity = states[-1].reshape(2, 3) @ ECLIPTIC_FROM_J2000.T / AU_KM
    return Approach(_TIME_S, states[:, :3], Orbit.from_state(earth_au + offset, earth_au_day + velocity * DAY_S))
