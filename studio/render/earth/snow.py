"""Snow with an edge. A coarse picture blurs it to grey, where really it lies white on the ridges and off the cliffs."""

import cv2
import numpy as np

from studio.render.earth.bundled_pictures import mixed

_ROCK, _SNOW = (104, 97, 84), (238, 241, 246)
_BARE_BLUE, _SNOWY_BLUE = 62.0, 215.0
"""Snow is told by its blue, of which deserts have little."""
_SHEDDING_SLOPE, _BARE_SLOPE = 0.55, 0.8


def snow_share(colour: np.ndarray) -> np.ndarray:
    """How much of each pixel of a picture is snow, from 0 to 1."""
    red, blue = colour[..., 0].astype(np.float32), colour[..., 2].astype(np.float32)
    return np.clip((blue - 2 * np.maximum(0.9 * red - blue, 0) - _BARE_BLUE) / (_SNOWY_BLUE - _BARE_BLUE), 0, 1)


def _plain(like: np.ndarray, colour: tuple[int, int, int]) -> np.ndarray:
    return cv2.merge([np.full(like.shape[:2], part, np.uint8) for part in colour])


def without_snow(colour: np.ndarray, where: np.ndarray) -> np.ndarray:
    return mixed(colour, _plain(colour, _ROCK), np.minimum(3 * snow_share(colour), 1) * where)


def with_cliffs(colour: np.ndarray, steepness: np.ndarray) -> np.ndarray:
    return mixed(colour, _plain(colour, _ROCK), np.clip(3 * (steepness - _BARE_SLOPE), 0, 0.85))


def with_snow(
    bare: np.ndarray, share: np.ndarray, rise: np.ndarray, steepness: np.ndarray, where: np.ndarray
) -> np.ndarray:
    """Cover about that share of the ground. `rise` is how high each pixel stands, with a spread of about 1."""
    depth = 4.6 * share - 2.2 + rise - 2 * np.maximum(steepness - _SHEDDING_SLOPE, 0)
    return mixed(bare, _plain(bare, _SNOW), np.clip(0.5 + 1.6 * depth, 0, 1) * np.minimum(10 * share, 1) * where)
