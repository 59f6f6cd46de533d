"""The height of the ground: the user's terrain where it has data, and the bundled model elsewhere."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import ArrayLike

from studio.astro import earth
from studio.astro.vectors import Array
from studio.maps.bundled_terrain import RESOLUTION_M, bundled_heights_m
from studio.maps.choice import Maps
from studio.maps.source import Need
from studio.maps.sources import source_for

_ROW = 1024
"""Loose points are laid out in rows of this length, since maps are sampled on grids."""
_EASING_PX = 512
_RINGS = ((3, 20), (12, 80), (48, 320), (300, 1200))
"""About a place: each radius in km, with the resolution in metres that is wanted within it."""


def needs_about(lat_deg: float, lon_deg: float) -> tuple[Need, ...]:
    """The terrain around a witness or a fall: sharp close by, and coarser toward the horizon."""
    return tuple(Need(round(lat_deg, 2), round(lon_deg, 2), *ring) for ring in _RINGS)


def _eased(heights_m: np.ndarray, surface_m: np.ndarray, weight: np.ndarray, width: float) -> np.ndarray:
    """The bundled heights, raised or lowered to meet another model where that ends. `width` is a share of the grid."""
    small = (
        cv2.resize(part, (_EASING_PX,) * 2, None, 0, 0, cv2.INTER_AREA)
        for part in ((surface_m - heights_m) * weight, weight)
    )
    apart_m, share = (cv2.GaussianBlur(part, (0, 0), width * _EASING_PX) for part in small)
    return heights_m + cv2.resize(apart_m / np.maximum(share, 0.4), heights_m.shape[::-1], None, 0, 0, cv2.INTER_CUBIC)


def height_grid(
    maps: Maps, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], *, smooth: bool, easing: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """The metres above sea level at a grid of points, and the resolution in metres of the model that gave each.

    For a picture, `easing` spreads the step at the edge of the user's terrain over that share of the grid.
    """
    heights_m = bundled_heights_m(lon_deg, lat_deg, smooth=smooth)
    resolution_m = np.full(heights_m.shape, RESOLUTION_M, np.float32)
    if source := source_for(maps, "terrain"):
        given = source.sample(lon_deg, lat_deg, needs, smooth=smooth)
        # Some models hold the sea floor. The bundled one knows which land lies below the sea.
        surface_m = np.maximum(given.values, np.where(heights_m < -1, -500, 0).astype(np.float32))
        heights_m = _eased(heights_m, surface_m, given.weight, easing) if easing else heights_m
        heights_m += given.weight * (surface_m - heights_m)
        resolution_m *= (np.where(given.weight > 0, given.resolution_m, RESOLUTION_M) / RESOLUTION_M) ** given.weight
    return heights_m, resolution_m


def ground_m(maps: Maps, lat_deg: ArrayLike, lon_deg: ArrayLike, needs: Sequence[Need]) -> Array:
    """The metres above sea level of the ground at any points, linear between the model's own."""
    lat, lon = np.broadcast_arrays(np.asarray(lat_deg, float), np.asarray(lon_deg, float))
    if not lat.size:
        return np.zeros(lat.shape)
    shape = (-(-lat.size // _ROW), min(lat.size, _ROW))
    heights_m, _ = height_grid(maps, np.resize(lon, shape), np.resize(lat, shape), needs, smooth=False)
    return heights_m.ravel()[: lat.size].reshape(lat.shape).astype(float)


def on_the_ground(maps: Maps, position_ecef_km: Array, needs: Sequence[Need]) -> Array:
    """The points of the terrain that lie under some positions."""
    lat_deg, lon_deg, _ = earth.to_geodetic(position_ecef_km)
    return earth.to_ecef_km(lat_deg, lon_deg, ground_m(maps, lat_deg, lon_deg, needs) / 1000)
