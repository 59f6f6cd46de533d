"""The shape of the light curve, for drawing: how bright the meteor is along its path, relative to its peak."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.atmosphere import standard_density_kg_m3
from studio.astro.vectors import Array, norm
from studio.reduction.solution import Solution, StationFit

_FAINTEST_CREDIBLE_MAGNITUDE = 8.0
_LEAST_COVERAGE = 0.5


@dataclass(frozen=True, eq=False)
class LightCurve:
    below_peak_mag: Array
    """At each of the trajectory's times."""
    station: str | None
    """Who measured it. Without one, the curve is the power that drag takes from the body."""


def light_curve(solution: Solution) -> LightCurve:
    """From the station with credible photometry of most of the flight, corrected for range."""
    path = solution.trajectory
    measured = [(station.id, *curve) for station in solution.stations if (curve := _magnitudes(solution, station))]
    best = max(measured, key=lambda curve: np.ptp(curve[1]), default=None)
    if best and np.ptp(best[1]) >= _LEAST_COVERAGE * path.duration_s:
        station, magnitude = best[0], gaussian_filter1d(np.interp(path.time_s, best[1], best[2]), 1.5)
    else:
        left = np.linspace(1, 0, len(path.time_s))
        power = standard_density_kg_m3(path.height_msl_km) * path.speed_km_s**3 * left**1.5
        station, magnitude = None, -2.5 * np.log10(np.maximum(power / power.max(), 1e-3))
    return LightCurve(magnitude - magnitude.min(), station)


def _magnitudes(solution: Solution, station: StationFit) -> tuple[Array, Array] | None:
    sighting = station.rays.sighting
    if station.time_s is None or sighting.brightness_kind is None:
        return None
    values = np.array(sighting.brightness, float)
    if sighting.brightness_kind == "flux":
        values = -2.5 * np.log10(np.where(values > 0, values, np.nan))
    good = np.isfinite(values) & station.inliers
    if good.sum() < 5 or np.ptp(values[good]) == 0:
        return None
    if sighting.brightness_kind == "magnitude" and values[good].min() > _FAINTEST_CREDIBLE_MAGNITUDE:
        return None
    range_km = norm(solution.trajectory.position_at(station.time_s[good]) - station.rays.origin_ecef_km)
    return station.time_s[good], values[good] - 5 * np.log10(range_km / 100)
