"""A flat plate with rounded corners, on which type reads over any picture."""

from functools import lru_cache

import numpy as np

from studio.render.ink import rgb


def depth_within(size: tuple[int, int], radius: float, margin: int = 0) -> np.ndarray:
    """How far the middle of each pixel lies inside a rounded box, which has a margin of pixels around it."""
    radius = min(radius, min(size) / 2)
    x, y = (np.abs(np.arange(-margin, side + margin) + 0.5 - side / 2) - side / 2 + radius for side in size)
    return radius - np.hypot(np.maximum(x, 0), np.maximum(y, 0)[:, None])


def plate_cover(size: tuple[int, int], radius: float) -> np.ndarray:
    """The share of each pixel that a plate covers."""
    return np.clip(depth_within(size, max(radius, 0.5)) + 0.5, 0, 1)


@lru_cache(maxsize=16)
def plate_pixels(size: tuple[int, int], radius: float, colour: str, opacity: float) -> np.ndarray:
    """Premultiplied RGBA. Copy it before painting on it."""
    return np.round(plate_cover(size, radius)[..., None] * (255 * opacity * np.r_[rgb(colour), 1])).astype(np.uint8)
