"""Sightings made from a known flight.

The flight is integrated in time, in non-rotating axes, with ablation and break-ups in exponential air. The
solver works in distance, in rotating axes and standard air, so that neither can hide the other's mistakes.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import expit

from studio.astro import earth
from studio.astro.atmosphere import SCALE_HEIGHT_KM, SEA_LEVEL_KG_M3, exponential_density_kg_m3
from studio.astro.frames import turn_east
from studio.astro.vectors import Array, norm, unit
from studio.reduction.sightings import Sighting, Site
from studio.reduction.trajectory import Trajectory

_LONGEST_S = 120.0
_LAST_LIGHT_KM_S = 3.0
_LOWEST_ALTITUDE_DEG = 0.5


@dataclass(frozen=True)
class Meteoroid:
    """A body at its first light. The velocity is relative to the ground, before any air."""

    time_utc: datetime
    position_ecef_km: Array
    velocity_ecef_km_s: Array
    alpha: float
    beta: float
    end_height_km: float
    break_ups: tuple[tuple[float, float], ...] = ()
    """The height in km of each, and the factor by which it raises the drag."""


@dataclass(frozen=True)
class Camera:
    id: str
    site: Site
    frames_per_s: float = 25.0
    noise_arcmin: float = 1.0
    bias_arcmin: float = 0.0
    clock_error_s: float = 0.0
    stray_fraction: float = 0.0
    sees: tuple[float, float] = (0.0, 1.0)
    """The part of the flight that it records, as fractions of the duration."""


def fly(body: Meteoroid) -> Trajectory:
    """The flight until it reaches its end height, slows to 3 km/s or climbs out of the air."""
    entry_speed = float(norm(body.velocity_ecef_km_s))
    first_height_km = float(earth.to_geodetic(body.position_ecef_km)[2])
    sin_slope = max(float(-unit(body.velocity_ecef_km_s) @ earth.horizon_axes_at(body.position_ecef_km)[2]), 0.05)
    drag_per_km = body.alpha * sin_slope / (SEA_LEVEL_KG_M3 * SCALE_HEIGHT_KM)

    def height_and_airspeed(time_s: float, state: Array) -> tuple[Array, Array]:
        height_km = earth.to_geodetic(turn_east(state[:3], -earth.SPIN_RAD_S * time_s))[2]
        return height_km, state[3:] - earth.spin_velocity_km_s(state[:3])

    def motion(time_s: float, state: Array) -> Array:
        height_km, airspeed = height_and_airspeed(time_s, state)
        growth = np.exp(body.beta * max(1 - float(airspeed @ airspeed) / entry_speed**2, 0))
        for at_km, factor in body.break_ups:
            growth *= factor ** expit((at_km - height_km) / 0.2)
        drag = drag_per_km * growth * exponential_density_kg_m3(height_km) * norm(airspeed) * airspeed
        return np.r_[state[3:], earth.gravity_km_s2(state[:3]) - drag]

    def shining(time_s: float, state: Array) -> float:
        height_km, airspeed = height_and_airspeed(time_s, state)
        return float(
            min(height_km - body.end_height_km, norm(airspeed) - _LAST_LIGHT_KM_S, first_height_km + 1 - height_km)
        )

    stop: Any = shining
    stop.terminal = True
    slowed = body.velocity_ecef_km_s * np.exp(-body.alpha * np.exp(-first_height_km / SCALE_HEIGHT_KM))
    start = np.r_[body.position_ecef_km, slowed + earth.spin_velocity_km_s(body.position_ecef_km)]
    flight = solve_ivp(motion, (0, _LONGEST_S), start, events=stop, dense_output=True, rtol=1e-9, atol=1e-7, max_step=1)
    time = np.linspace(0, flight.t[-1], 2001)
    states = flight.sol(time).T
    speed = norm(states[:, 3:] - earth.spin_velocity_km_s(states[:, :3]))
    return Trajectory(time, turn_east(states[:, :3], -earth.SPIN_RAD_S * time), speed, body.velocity_ecef_km_s)


def observe(body: Meteoroid, flight: Trajectory, camera: Camera, random: np.random.Generator) -> Sighting:
    first_s, last_s = np.array(camera.sees) * flight.duration_s
    time = np.arange(first_s, last_s, 1 / camera.frames_per_s)
    errors = random.normal(0, camera.noise_arcmin, (len(time), 3)) + random.normal(0, camera.bias_arcmin, 3)
    strays = random.random(len(time)) < camera.stray_fraction
    errors[strays] += random.normal(0, 30 * camera.noise_arcmin, (strays.sum(), 3))
    directions = unit(flight.position_at(time) - camera.site.position_ecef_km) + np.radians(errors / 60)
    azimuth, altitude = earth.to_azimuth_altitude(
        directions, earth.horizon_axes(camera.site.lat_deg, camera.site.lon_deg)
    )
    visible = altitude > _LOWEST_ALTITUDE_DEG
    return Sighting(
        id=camera.id,
        location=camera.id,
        site=camera.site,
        start_utc=body.time_utc + timedelta(seconds=first_s + camera.clock_error_s),
        time_s=tuple((time[visible] - first_s).round(6)),
        azimuth_deg=tuple(azimuth[visible].round(6)),
        altitude_deg=tuple(altitude[visible].round(6)),
    )
