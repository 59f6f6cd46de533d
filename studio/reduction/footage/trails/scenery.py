"""What the whole photograph says of any line in it: how sharp its stars are, and where its sky ends."""

from dataclasses import dataclass

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.ground import ground_of
from studio.reduction.footage.trails.ridges import Pyramid, sample

_STAR_SIGMAS, _FEWEST_STARS, _MOST_STARS = 7.0, 6, 60
_RIM_SIDE_PX, _RIM_SPOKES = 240, 64


@dataclass(frozen=True, eq=False)
class Rim:
    """The circle that is most like the edge of an all-sky picture."""

    centre: Array
    radius_px: float
    share: float
    """How well edges follow it: 0 by chance, and 1 perfectly and all the way round."""


@dataclass(frozen=True, eq=False)
class Scenery:
    star_width_px: float
    """At half of the height. It is 0 if too few stars show."""
    level: float
    """The median light."""
    noise: float
    """The usual scatter in the finest layer."""
    rim: Rim
    ground: np.ndarray
    """A small picture, which is 1 under a skyline that runs from side to side."""


def _star_width_px(pyramid: Pyramid) -> float:
    """Of the peaks that stand alone, and fall away on every side."""
    layer = pyramid.layers[0]
    sigmas = (layer.light - cv2.blur(layer.light, (15, 15))) / layer.noise
    rows, columns = np.nonzero((sigmas > _STAR_SIGMAS) & (sigmas == cv2.dilate(sigmas, np.ones((11, 11), np.uint8))))
    if len(rows) < _FEWEST_STARS:
        return 0.0
    peaks = np.c_[columns, rows][np.argsort(-sigmas[rows, columns])[: 5 * _MOST_STARS]]
    offsets = np.mgrid[-10:11, -10:11].reshape(2, -1).T
    patches, radii = sample(pyramid.pixels, peaks[:, None] + offsets), np.hypot(*offsets.T)
    light = patches - np.median(patches[:, radii > 8], axis=1, keepdims=True)
    height = light[:, radii < 1.5].max(axis=1, keepdims=True)
    alone = np.percentile(np.abs(light[:, radii > 8]), 97, axis=1) < 0.4 * height[:, 0]
    areas = ((light > height / 2) & (radii < 8)).sum(axis=1)[alone][:_MOST_STARS]
    return float(2 * np.sqrt(np.median(areas) / np.pi)) if len(areas) >= _FEWEST_STARS else 0.0


def _contours(pyramid: Pyramid, size: np.ndarray) -> np.ndarray:
    """At each place of a small picture, the way across its edge or ridge, as the cosine and sine of twice the angle.

    They shrink to 0 where there is no marked edge. Ranks of light are used, which are the same under any gamma.
    """
    small = cv2.resize(pyramid.pixels, tuple(size), interpolation=cv2.INTER_AREA)
    ranks = (np.searchsorted(np.sort(small, axis=None), small) / small.size).astype(np.float32)
    detail = cv2.GaussianBlur(ranks, (0, 0), 0.8) - cv2.GaussianBlur(ranks, (0, 0), 2.5)
    dx, dy = cv2.Scharr(detail, -1, 1, 0), cv2.Scharr(detail, -1, 0, 1)
    tensor = cv2.GaussianBlur(np.dstack([dx**2 - dy**2, 2 * dx * dy, dx**2 + dy**2]), (0, 0), 1.2)
    return tensor[..., :2] / (tensor[..., 2:] + 2 * np.median(tensor[..., 2]) + 1e-9)


def _best_circle(contours: np.ndarray, centres: Array) -> tuple[float, Array, float]:
    """How well edges follow the best circle about any of the centres, with its centre and its radius."""
    radii = np.arange(0.38 * min(contours.shape[:2]), 0.56 * max(contours.shape[:2]), 1.5)
    angles = (np.arange(_RIM_SPOKES) + 0.5) * 2 * np.pi / _RIM_SPOKES
    spokes = radii[:, None, None] * np.c_[np.cos(angles), np.sin(angles)]
    grid = (centres[:, None, None] + spokes).astype(np.float32).reshape(-1, _RIM_SPOKES, 2)
    rings = cv2.remap(contours, grid, None, cv2.INTER_NEAREST, borderValue=(np.nan, np.nan))
    follows = rings[..., 0] * np.cos(2 * angles) + rings[..., 1] * np.sin(2 * angles)
    shares = np.nansum(follows, axis=1) / np.maximum(np.isfinite(follows).sum(axis=1), 0.5 * _RIM_SPOKES)
    shares = shares.reshape(len(centres), -1)
    shares -= np.maximum(np.percentile(shares, 25, axis=1, keepdims=True), 0)  # star trails follow every circle
    row, column = np.unravel_index(shares.argmax(), shares.shape)
    return float(shares[row, column]), centres[row], float(radii[column])


def _rim(pyramid: Pyramid) -> Rim:
    """The circle about the middle of the picture that edges and rows of lamps follow best."""
    shrink = pyramid.size.max() / _RIM_SIDE_PX
    size = np.maximum(np.round(pyramid.size / shrink), 2).astype(int)
    contours = _contours(pyramid, size)
    centre = _best_circle(contours, (size - 1) / 2 + np.mgrid[-15:16:3, -12:13:3].reshape(2, -1).T)[1]
    share, centre, radius = _best_circle(contours, centre + np.mgrid[-2:3, -2:3].reshape(2, -1).T)
    return Rim((centre + 0.5) * shrink - 0.5, radius * shrink, share)


def survey(pyramid: Pyramid) -> Scenery:
    level = float(np.median(pyramid.layers[0].light[::6, ::6]))
    noise = float(np.median(pyramid.layers[0].noise[::6, ::6]))
    return Scenery(_star_width_px(pyramid), level, noise, _rim(pyramid), ground_of(pyramid.pixels))
