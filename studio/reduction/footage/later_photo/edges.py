"""A picture as its edges, which are all that day and night have in common.

Each pixel holds the cosine and sine of twice its gradient's angle, so an edge is the same whichever side is brighter.
Their length is near 1 on any clear edge, however faint, and near 0 in noise.
"""

from collections.abc import Callable

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.plate import Plate

_BLUR_PX, _NEIGHBOURHOOD_PX = 1.0, 4.0
_NOISE_PERCENT, _NOISES = 30, 7.0
"""The gradient that this share of a picture stays under is its noise, and an edge is so many times steeper."""
_FAINTEST_STEP = 0.004
"""Of the picture's range of light, in a pixel."""
_SOFTNESS = 4.0
"""How much the slope of the light all about an edge counts against it. It keeps out clouds, which drift."""
_MESH_PX = 8
_STAR_PX, _BRIGHT_STAR_PX = 5, 13


def shrunk(pixels: np.ndarray, factor: float) -> np.ndarray:
    size = np.maximum(np.round(np.array(pixels.shape[::-1]) / factor), 1).astype(int).tolist()
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA if factor > 1 else cv2.INTER_LINEAR)


def edges_of(pixels: np.ndarray) -> np.ndarray:
    """Rows × columns × 2. There are none beside a NaN."""
    known = np.isfinite(pixels)
    if not known.any():
        return np.zeros((*pixels.shape, 2), np.float32)
    light = cv2.GaussianBlur(np.where(known, pixels, 0).astype(np.float32), (0, 0), _BLUR_PX)
    inside = cv2.erode(known.astype(np.uint8), np.ones((9, 9), np.uint8))
    x, y = (cv2.Scharr(light, cv2.CV_32F, *order, scale=1 / 32) * inside for order in ((1, 0), (0, 1)))
    power, (dark, bright) = x * x + y * y, np.percentile(light[known][::3], [2, 80])
    # Black ground has no noise left to show, so the noise of the brighter part is measured too.
    parts = (power[known & (light >= level)][::3] for level in (dark, (dark + bright) / 2))
    noise = max(np.percentile(part, _NOISE_PERCENT) for part in parts) * _NOISES**2
    nearby, *slopes = (cv2.GaussianBlur(values, (0, 0), _NEIGHBOURHOOD_PX) for values in (power, x, y))
    softness = _SOFTNESS * (slopes[0] ** 2 + slopes[1] ** 2)
    scale = 0.3 * power + nearby + softness + noise + (_FAINTEST_STEP * (bright - dark)) ** 2 + 1e-12
    return (np.dstack([x * x - y * y, 2 * x * y]) / scale[..., None]).astype(np.float32)


def without_stars(pixels: np.ndarray, stars_px: Array) -> np.ndarray:
    """A median takes out the faint stars. The bright ones, which were matched, are levelled with the sky about them."""
    smooth, is_star = cv2.medianBlur(pixels, _STAR_PX), np.zeros(pixels.shape, np.uint8)
    for x, y in np.round(stars_px).astype(int).tolist():
        cv2.circle(is_star, (x, y), _BRIGHT_STAR_PX // 2, 1, -1)
    levelled = cv2.morphologyEx(smooth, cv2.MORPH_OPEN, np.ones((_BRIGHT_STAR_PX,) * 2, np.uint8))
    return np.where(is_star, levelled, smooth)


def redrawn(
    pixels: np.ndarray, plate: Plate, toward: Callable[[Array], Array], size: tuple[int, int], arcmin_per_px: float
) -> np.ndarray:
    """A picture as another lens would show it, and NaN beyond it. `toward` gives that lens's directions."""
    counts = np.ceil(np.array(size) / _MESH_PX).astype(int) + 2
    mesh = (np.stack(np.meshgrid(*map(np.arange, counts)), axis=-1) - 0.5) * _MESH_PX - 0.5
    small = shrunk(pixels, max(arcmin_per_px / plate.arcmin_per_px, 1))
    places = (plate.pixels(toward(mesh.reshape(-1, 2))) + 0.5) * np.divide(small.shape[::-1], plate.size) - 0.5
    dense = cv2.resize(places.reshape(mesh.shape).astype(np.float32), None, fx=_MESH_PX, fy=_MESH_PX)
    dense = dense[_MESH_PX : _MESH_PX + size[1], _MESH_PX : _MESH_PX + size[0]]
    picture = cv2.remap(small, np.nan_to_num(dense), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return np.where(np.isnan(dense[..., 0]), np.nan, picture)


def patch_centres(edges: np.ndarray, half_px: int, apart_px: int, most: int) -> np.ndarray:
    """The x and y of whole patches whose edges run in more than one direction, the richest first."""
    strength = np.hypot(edges[..., 0], edges[..., 1])
    window = (0, 0), half_px / 2.5
    mean = cv2.GaussianBlur(edges * strength[..., None], *window)
    richness = cv2.GaussianBlur(strength**2, *window) - 0.8 * np.hypot(mean[..., 0], mean[..., 1])
    open_to = np.zeros_like(richness)
    open_to[half_px:-half_px, half_px:-half_px] = richness[half_px:-half_px, half_px:-half_px]
    centres, least = list[tuple[int, int]](), max(0.15 * float(open_to.max()), 0.005)
    while len(centres) < most and open_to.max() > least:
        y, x = divmod(int(open_to.argmax()), open_to.shape[1])
        centres.append((x, y))
        open_to[max(y - apart_px + 1, 0) : y + apart_px, max(x - apart_px + 1, 0) : x + apart_px] = 0
    return np.array(centres, int).reshape(-1, 2)


def patch_at(edges: np.ndarray, centre: np.ndarray, half_px: int) -> np.ndarray:
    x, y = centre
    return edges[y - half_px : y + half_px + 1, x - half_px : x + half_px + 1]


def likeness(edges: np.ndarray, patch: np.ndarray) -> np.ndarray:
    """The correlation of a patch with each place that holds the whole of it. Blank sky is like nothing."""
    side, own = len(patch), float(np.sum(patch**2))
    products = cv2.matchTemplate(edges, patch, cv2.TM_CCORR)
    energy = cv2.boxFilter(edges[..., 0] ** 2 + edges[..., 1] ** 2, -1, (side, side), normalize=False)
    return products / np.sqrt(
        own * np.maximum(energy[side // 2 : -(side // 2), side // 2 : -(side // 2)], own / 2) + 1e-9
    )
