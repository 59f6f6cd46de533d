"""How the air carries what a fireball leaves behind. The winds and their shear are an illustration."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.vectors import Array

_HEIGHTS_KM, _WINDS_KM_S = (20, 60, 95), (0.03, 0.07, 0.14)
_LAYERS_KM, _LAYER_SHARES = np.array([23.0, 11.3, 5.9]), np.array([0.8, 0.5, 0.25])
"""The wind turns round in each of these depths of air."""
_LEVEL_SHEAR = 0.12
"""A level path crosses no layers, but the wind changes along it by this share of what it does with height."""
_LONGEST_DRIFT_S = 22.0


def winds_km_s(height_km: Array, distance_km: Array, axes: Array) -> Array:
    """The level wind at some points of a path, in Earth-fixed axes. `axes` are the east, north and up there."""
    turns = 2 * np.pi * (height_km - _LEVEL_SHEAR * distance_km)[:, None] / _LAYERS_KM + _LAYERS_KM
    east_north = np.c_[np.cos(turns) @ _LAYER_SHARES, np.sin(turns) @ _LAYER_SHARES]
    return np.interp(height_km, _HEIGHTS_KM, _WINDS_KM_S)[:, None] * east_north @ axes[:2]


def drifted_s(age_s: Array) -> Array:
    """The time for which something has drifted. It levels off, so that a trail stays by the path in a long shot."""
    return _LONGEST_DRIFT_S * np.tanh(np.maximum(age_s, 0) / _LONGEST_DRIFT_S)


def ripples(count: int, length: float, seed: int) -> Array:
    """Smooth noise with a spread of 1, which is the same in every frame. It changes over `length` values."""
    noise = gaussian_filter1d(np.random.default_rng(seed).standard_normal(count), length)
    return noise / noise.std()
