"""The bundled pictures of the whole Earth, and the tones in which land and sea are shown."""

import cv2
import numpy as np
from PIL import Image

from studio.assets import asset_path

_LEVELS = np.arange(256) / 255
LAND_TONE = (255 * (0.035 + 0.925 * _LEVELS**0.78 - 0.17 * _LEVELS**3)).astype(np.uint8)
"""Snow is held below white, or its relief would be clipped away."""
_DEEP, _SHELF = np.array([13, 38, 82]), np.array([24, 68, 116])
_SEA_TONE = (_DEEP + np.clip((_LEVELS[:, None] - 0.08) * 2.2, 0, 1) * (_SHELF - _DEEP)).astype(np.uint8)


def picture(name: str) -> np.ndarray:
    with Image.open(asset_path(f"earth_textures/{name}")) as image:
        return np.asarray(image)


def sampled(image: np.ndarray, lon_deg: np.ndarray, lat_deg: np.ndarray) -> np.ndarray:
    """A picture of the whole Earth, at a grid of points."""
    height, width = image.shape[:2]
    x, y = (lon_deg + 180) * (width / 360) - 0.5, np.clip((90 - lat_deg) * (height / 180) - 0.5, 1, height - 3)
    return cv2.remap(image, x, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_WRAP)


def three(grey: np.ndarray) -> np.ndarray:
    return cv2.merge([grey] * 3)


def sea_colour(sea: np.ndarray) -> np.ndarray:
    return cv2.LUT(three(sea), _SEA_TONE[None])


def mixed(under: np.ndarray, over: np.ndarray, share: np.ndarray) -> np.ndarray:
    """One picture laid on another, with a share from 0 to 1 at each pixel."""
    return cv2.blendLinear(under, over, 1 - share, share)


def cloud_or_ice(imagery: np.ndarray) -> np.ndarray:
    """How much of the sea in some imagery is covered by something pale, from 0 to 1."""
    return np.clip((cv2.min(imagery[..., 0], imagery[..., 2]).astype(np.float32) - 60) / 70, 0, 1)


def lamplight(night_picture: np.ndarray) -> np.ndarray:
    """The lamps in a picture of the Earth at night, from 0 to 1. They are white or yellow, on a map that is blue."""
    red = night_picture[..., 0].astype(np.float32) / 255
    return np.clip(np.minimum(red - 0.05, (red - night_picture[..., 2] * np.float32(0.6 / 255)) / 0.4), 0, 0.95) / 0.95
