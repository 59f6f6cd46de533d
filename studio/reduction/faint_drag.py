"""The drag that a faint meteor's light implies. Its track is too short to show its own slowing well."""

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.sightings import Rays

LOG_SIGMA = 0.7
"""A factor of two in drag area per unit mass, which is one of eight in mass."""
_UNSATURATED_MAG = (-1.0, 7.0)
_WATTS_AT_MAGNITUDE_0, _LUMINOUS_EFFICIENCY = 945.0, 0.007
"""Usual values for video cameras."""
_DENSITY_KG_M3, _SHAPE_FACTOR, _HALF_DRAG_COEFFICIENT = 1500.0, 1.21, 0.75


def log_drag_from_light(cameras: list[Rays], position_ecef_km: Array, speed_km_s: float) -> float | None:
    """ln K, with K in m²/kg. None unless two cameras measured it, and none may have been saturated."""
    joules = []
    for rays in (rays for rays in cameras if rays.is_timed and rays.sighting.brightness_kind == "magnitude"):
        magnitude = np.nan_to_num(np.array(rays.sighting.brightness, float)[rays.rows], nan=np.inf)
        if not _UNSATURATED_MAG[0] < magnitude.min() < _UNSATURATED_MAG[1] or any(rays.sighting.saturated):
            return None
        dimming = (norm(position_ecef_km - rays.origin_ecef_km) / 100) ** 2
        joules.append(np.trapezoid(_WATTS_AT_MAGNITUDE_0 * 10 ** (-0.4 * magnitude) * dimming, rays.clock_s))
    if len(joules) < 2 or min(joules) <= 0:
        return None
    mass_kg = 2 * np.median(joules) / (_LUMINOUS_EFFICIENCY * (1000 * speed_km_s) ** 2)
    return float(np.log(_HALF_DRAG_COEFFICIENT * _SHAPE_FACTOR / (_DENSITY_KG_M3**2 * mass_kg) ** (1 / 3)))
