"""Distances on a round Earth, for telling what lies within the disc of a need."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from studio.astro.earth import MEAN_RADIUS_KM
from studio.maps.source import Need

WHOLE = 0.85
"""A disc has its full weight out to this part of its radius, and eases to nothing at its edge."""


def wrapped_deg(lon_deg: np.ndarray) -> np.ndarray:
    if lon_deg.min() >= -180 and lon_deg.max() <= 180:
        return lon_deg
    return lon_deg - 360 * np.rint(lon_deg / 360)


def eased(part: np.ndarray) -> np.ndarray:
    part = np.clip(part, 0, 1)
    return part * part * (3 - 2 * part)


def radius_rad(need: Need) -> float:
    """A disc that reaches the far side of the Earth has no edge."""
    radius = need.radius_km / MEAN_RADIUS_KM
    return radius if radius < math.pi else 2 * math.pi


def arc_rad(need: Need, lon_deg: ArrayLike, lat_deg: ArrayLike) -> np.ndarray:
    """How far points lie from the middle of a disc, by the haversine, which is exact enough in single precision."""
    north = np.radians(np.subtract(lat_deg, need.lat_deg).astype(np.float32))
    east = np.radians(wrapped_deg(np.subtract(lon_deg, need.lon_deg)).astype(np.float32))
    narrowing = math.cos(math.radians(need.lat_deg)) * np.cos(north + math.radians(need.lat_deg))
    return 2 * np.arcsin(np.sqrt(np.clip(np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2, 0, 1)))


def disc_weight(need: Need, lon_deg: np.ndarray, lat_deg: np.ndarray) -> np.ndarray:
    return eased((1 - arc_rad(need, lon_deg, lat_deg) / radius_rad(need)) / (1 - WHOLE))


def half_width_deg(need: Need) -> float:
    """How far a disc reaches east and west of its middle. One that holds a pole reaches all the way round."""
    radius, lat = radius_rad(need), math.radians(abs(need.lat_deg))
    return 180.0 if lat + radius >= math.pi / 2 else math.degrees(math.asin(math.sin(radius) / math.cos(lat)))


def sharpest_first(needs: Iterable[Need]) -> list[Need]:
    """The needs in an order that does not depend on the one in which they were given."""
    return sorted({need for need in needs if need.radius_km > 0}, key=lambda n: (n.resolution_m, n.radius_km, n))
