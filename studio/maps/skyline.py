"""The land as it is seen from one place on it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from studio.astro import earth
from studio.astro.vectors import Array
from studio.maps.choice import Maps
from studio.maps.terrain import ground_m, needs_about

EYE_M = 2.0
NEAREST_KM, FURTHEST_KM = 0.05, 280.0
_AZIMUTHS, _DISTANCES = 1440, 700


def places_around(lat_deg: float, lon_deg: float, azimuth_deg: Array, distance_km: Array) -> tuple[Array, Array]:
    """The longitudes and latitudes of a grid with a row for each distance and a column for each azimuth."""
    level = earth.from_azimuth_altitude(azimuth_deg, 0, earth.horizon_axes(lat_deg, lon_deg))
    arc = (distance_km / earth.MEAN_RADIUS_KM)[:, None]
    start = earth.to_ecef_km(lat_deg, lon_deg)
    up = earth.horizon_axes(lat_deg, lon_deg)[2]
    x, y, z = (
        start[i] + earth.MEAN_RADIUS_KM * (np.sin(arc) * level[:, i] + (np.cos(arc) - 1) * up[i]) for i in range(3)
    )
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, (1 - earth.FLATTENING) ** 2 * np.hypot(x, y)))


def altitude_deg(above_eye_m: np.ndarray, distance_km: Array) -> np.ndarray:
    """The altitude at which ground is seen, on a curved Earth. Like the sky that is drawn, it has no refraction."""
    return np.degrees(np.arctan(above_eye_m / 1000 / distance_km - distance_km / (2 * earth.MEAN_RADIUS_KM)))


@dataclass(frozen=True)
class Skyline:
    maps: Maps
    lat_deg: float
    lon_deg: float

    @cached_property
    def eye_msl_m(self) -> float:
        return float(ground_m(self.maps, self.lat_deg, self.lon_deg, needs_about(self.lat_deg, self.lon_deg))) + EYE_M

    @cached_property
    def _all_round_deg(self) -> Array:
        return self.measured_deg(np.arange(_AZIMUTHS) * 360 / _AZIMUTHS)

    def measured_deg(self, azimuth_deg: Array) -> Array:
        """The altitude of the highest ground in a few directions."""
        distance_km = np.geomspace(NEAREST_KM, FURTHEST_KM, _DISTANCES)
        lon_deg, lat_deg = places_around(self.lat_deg, self.lon_deg, azimuth_deg, distance_km)
        heights_m = ground_m(self.maps, lat_deg, lon_deg, needs_about(self.lat_deg, self.lon_deg))
        return altitude_deg(heights_m - self.eye_msl_m, distance_km[:, None]).max(axis=0)

    def altitude_deg(self, azimuth_deg: ArrayLike) -> Array:
        """The altitude of the skyline in any number of directions, from a survey that is made once."""
        return np.interp(
            np.asarray(azimuth_deg, float), np.arange(_AZIMUTHS) * 360 / _AZIMUTHS, self._all_round_deg, period=360
        )


skyline_at = lru_cache(maxsize=16)(Skyline)
