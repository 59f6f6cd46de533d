"""Three-vectors along the last axis, and their spherical angles."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Zero stays zero."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def angle_deg(a: Array, b: Array) -> Array:
    return np.degrees(np.arctan2(norm(np.cross(a, b)), dot(a, b)))


def from_angles(lon_deg: ArrayLike, lat_deg: ArrayLike) -> Array:
    """The unit vector at a longitude and latitude, or at a right ascension and declination."""
    lon, lat = np.broadcast_arrays(np.radians(np.asarray(lon_deg, float)), np.radians(np.asarray(lat_deg, float)))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def to_angles(vectors: Array) -> tuple[Array, Array]:
    """Longitude (0 to 360) and latitude, in degrees."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)) % 360, np.degrees(np.arctan2(z, np.hypot(x, y)))


def perpendiculars(direction: Array) -> Array:
    """Two unit vectors, as rows, square to a direction and to each other."""
    first = unit(np.cross(direction, np.eye(3)[np.argmin(np.abs(direction))]))
    return np.array([first, np.cross(unit(direction), first)])


def interpolate(at: ArrayLike, known_at: Array, points: Array) -> Array:
    """Linear interpolation between points, which holds still beyond the first and last."""
    return np.stack([np.interp(np.asarray(at, float), known_at, column) for column in points.T], axis=-1)
