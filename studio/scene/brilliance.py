"""How bright the fireball is drawn at each moment, as an absolute magnitude, and what that rests on.

A sound measurement is used as it is. Where the light is a lower limit, disputed or absent, it is estimated from the
body's energy. These magnitudes are for pictures, and are never reported as results.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from studio.astro.atmosphere import standard_density_kg_m3
from studio.astro.ephemeris import sun_j2000_km
from studio.astro.frames import ecef_from_j2000
from studio.astro.time import tt_days
from studio.astro.vectors import Array
from studio.reduction.brightness import DISAGREEING_MAG
from studio.reduction.flight import JOULES_A_KILOTON
from studio.reduction.light_mass import WATTS_AT_MAGNITUDE_0, radiated_j
from studio.reduction.solution import Solution
from studio.reduction.trajectory import Trajectory

_SATELLITE_WATTS_AT_MAGNITUDE_0 = 4 * np.pi * 10 ** (0.4 * 6)
"""Satellites' energies are those of a black body at 6000 K, whose magnitude is 6 − 2.5 log₁₀ of its W/sr.

That is 3,160 W at magnitude 0. Sunlight, at 1,361 W/m² and magnitude −26.74, would take 3,440 W.
"""
_MOST_STRETCH = 3.0
_FIRST_SEEN_MAG, _KINDLING = -2.0, 0.35
"""An illustrative curve begins no brighter than this magnitude, and catches up within this share of the flight."""
_AIR_CROSSED_LOG_KG_M2, _ASSUMED_PEAK_MAG = (-1.0, 2.0), (-1.0, -9.0)
"""With nothing else known, a meteor that burns up high is drawn as an ordinary one, and a deep one as a fireball."""
_REPORTED_MAG, _REPORTED_BY_DAY_MAG = -9.0, -15.0
"""One that the public reported was a fireball, and by day a very bright one."""


@dataclass(frozen=True, eq=False)
class Brilliance:
    magnitude: Array
    """As if seen from 100 km, at each of the path's times."""
    basis: Literal["measured", "published", "energy", "assumed"]
    is_lower_limit: bool = False
    """It was measured, but the cameras were saturated or missed much of the flight, so it was at least this bright."""

    @property
    def peak_mag(self) -> float:
        return float(self.magnitude.min())


def _seconds_at_magnitude_0(solution: Solution) -> float | None:
    """All the light that the body's energy would give, as the time for which it would feed a meteor of magnitude 0."""
    event = solution.event
    efficiency = event.assumptions.luminous_efficiency
    if energy_kt := event.assumptions.impact_energy_kt:
        return radiated_j(energy_kt * JOULES_A_KILOTON, efficiency) / _SATELLITE_WATTS_AT_MAGNITUDE_0
    if event.published:
        mass_kg = event.published.mass_kg
    else:
        mass_kg = body["initial_mass_kg"] if (body := solution.analysis.body) else None
    if not mass_kg:
        return None
    kinetic_j = mass_kg * (1000 * solution.trajectory.entry_speed_km_s) ** 2 / 2
    return radiated_j(kinetic_j, efficiency) / WATTS_AT_MAGNITUDE_0


def _excess_mag(magnitude: Array, path: Trajectory, light_s: float) -> float:
    """By how many magnitudes a light curve gives more light than there is."""
    return float(2.5 * np.log10(np.trapezoid(10 ** (-0.4 * magnitude), path.time_s) / light_s))


def _unsaturated(measured: Array, path: Trajectory, light_s: float) -> Array:
    """Saturation flattens a curve, so it is stretched from its faintest point until it gives all the light."""

    def stretched(factor: float) -> Array:
        return measured.max() + factor * (measured - measured.max())

    def excess_mag(factor: float) -> float:
        return _excess_mag(stretched(factor), path, light_s)

    factor = brentq(excess_mag, 1, _MOST_STRETCH) if excess_mag(_MOST_STRETCH) > 0 else _MOST_STRETCH
    return stretched(factor) + excess_mag(factor)


def _is_by_day(solution: Solution) -> bool:
    sun_km = ecef_from_j2000(solution.time_utc) @ sun_j2000_km(tt_days(solution.time_utc))
    return solution.has_time and bool(sun_km @ solution.trajectory.position_ecef_km[-1] > 0)


def _assumed_peak_mag(solution: Solution) -> float:
    if solution.basis == "eyewitnesses":
        return _REPORTED_BY_DAY_MAG if _is_by_day(solution) else _REPORTED_MAG
    path = solution.trajectory
    air_kg_m2 = np.trapezoid(standard_density_kg_m3(path.height_msl_km), 1000 * path.distance_km)
    return float(np.interp(np.log10(max(air_kg_m2, 1e-9)), _AIR_CROSSED_LOG_KG_M2, _ASSUMED_PEAK_MAG))


def _kindled(magnitude: Array) -> Array:
    """A path begins where the meteor is first seen, so an illustrative curve rises from that of an ordinary meteor."""
    rising = min(_KINDLING * len(magnitude), int(magnitude.argmin()))
    left = np.maximum(1 - np.arange(len(magnitude)) / rising, 0) if rising else 0
    return magnitude + max(_FIRST_SEEN_MAG - magnitude[0], 0) * left**2


def brilliance_of(solution: Solution) -> Brilliance:
    found = _scaled(solution)
    return found if solution.analysis.light.glow_is_measured else replace(found, magnitude=_kindled(found.magnitude))


def _scaled(solution: Solution) -> Brilliance:
    """The light curve's shape, put on the scale of magnitudes by the best evidence that there is."""
    light, given, path = solution.analysis.light, solution.event.published, solution.trajectory
    below = light.glow_below_peak_mag
    if given and given.peak_absolute_magnitude is not None:
        return Brilliance(given.peak_absolute_magnitude + below, "published")
    is_limit = bool(light.peak_is_lower_limit or light.may_be_saturated or not light.glow_is_measured)
    measured = Brilliance(light.peak[0] + below, "measured", is_limit) if light.peak else None
    if measured and not is_limit and light.spread_mag <= DISAGREEING_MAG:
        return measured
    if (light_s := _seconds_at_magnitude_0(solution)) is None:
        return measured or Brilliance(_assumed_peak_mag(solution) + below, "assumed")
    if measured and is_limit:
        if _excess_mag(measured.magnitude, path, light_s) >= 0:
            return measured
        if light.glow_is_measured:
            return Brilliance(_unsaturated(measured.magnitude, path, light_s), "energy")
    return Brilliance(below + _excess_mag(below, path, light_s), "energy")
