"""The centre and the light of each star in a stack."""

from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np
from scipy.spatial import KDTree

from studio.astro.vectors import Array
from studio.reduction.footage.glare import smooth_level
from studio.reduction.footage.recording import SATURATED
from studio.reduction.footage.stacking import Stack

StarFinder = Literal["peaks", "orb"]
_MOST_STARS = 1200
_THRESHOLD = 4.5
_CELL_PX = 12


@dataclass(frozen=True, eq=False)
class Sources:
    """Points of light, the most likely bright stars first."""

    pixels: Array
    flux: Array
    saturated: np.ndarray
    sigmas: Array
    aperture_px: float


def _significance(pixels: np.ndarray, blur: float) -> np.ndarray:
    """A star-sized filter, over its own scatter nearby. So trees, roofs and cloud raise their own threshold."""
    detail = cv2.GaussianBlur(pixels, (0, 0), blur) - cv2.GaussianBlur(pixels, (0, 0), 2.5 * blur)
    scatter = 1.25 * smooth_level(np.abs(detail), round(_CELL_PX * blur))
    busy = cv2.blur(np.minimum(np.abs(np.minimum(detail, 0)), 8 * scatter), (round(15 * blur),) * 2)
    return detail / np.maximum(np.maximum(scatter, 2 * busy), max(0.3 * float(np.median(scatter)), 1e-6))


def _peaks(sigmas: np.ndarray, blur: float) -> Array:
    top = cv2.dilate(sigmas, np.ones((2 * round(2 * blur) + 1,) * 2, np.uint8))
    rows, columns = np.nonzero((sigmas == top) & (sigmas > _THRESHOLD))
    return np.c_[columns, rows][np.argsort(-sigmas[rows, columns])[: 3 * _MOST_STARS]].astype(float)


def _orb_corners(pixels: np.ndarray) -> Array:
    """The paper's way: ORB's corners in a logarithmic stretch, keeping those that DBSCAN leaves out of any crowd."""
    from sklearn.cluster import DBSCAN

    light = np.maximum(cv2.GaussianBlur(pixels, (0, 0), 0.8) - smooth_level(pixels), 0)
    stretched = np.log1p(light / max(4 * float(np.percentile(light, 84)), 1e-6))
    picture = np.clip(stretched * 100, 0, 255).astype(np.uint8)
    corners = cv2.ORB_create(3 * _MOST_STARS, nlevels=1, edgeThreshold=8, patchSize=15).detect(picture)
    points = np.array([corner.pt for corner in corners]).reshape(-1, 2)
    return points[DBSCAN(eps=0.01 * max(pixels.shape), min_samples=4).fit_predict(points) < 0] if corners else points


def _measured(stack: Stack, rough: np.ndarray, sigmas: np.ndarray, blur: float) -> tuple[Sources, float]:
    """Centres by a Gaussian window, moved until it settles; and the usual size of the images, as a Gaussian's σ."""
    reach, aperture = round(7 * blur), 3.5 * blur
    rough = np.round(rough).astype(int)
    rough = rough[np.all((rough >= 3) & (rough < np.array(stack.pixels.shape[::-1]) - 3), axis=1)]
    dy, dx = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    patches = np.pad(stack.pixels, reach, mode="reflect")[rough[:, 1:] + dy + reach, rough[:, :1] + dx + reach]
    ring = patches[:, np.hypot(dx, dy) > 5 * blur]
    light, centre = patches - np.median(ring, axis=1, keepdims=True), np.zeros((len(rough), 2))
    for _ in range(12):
        x, y = dx - centre[:, :1], dy - centre[:, 1:]
        weights = np.maximum(light, 0) * np.exp(-(x**2 + y**2) / (2 * (1.4 * blur) ** 2))
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
        centre = np.clip(centre + 1.3 * np.c_[(weights * x).sum(axis=1), (weights * y).sum(axis=1)], -3, 3)
    xx, yy, xy = ((weights * product).sum(axis=1) for product in (x * x, y * y, x * y))
    inside = np.clip(aperture + 0.5 - np.hypot(x, y), 0, 1)
    flux, peak = (light * inside).sum(axis=1), light[:, len(dx) // 2]
    beside = light[:, np.abs(dx) + np.abs(dy) == 1].mean(axis=1)
    is_star = (
        (flux > 0)
        & (np.hypot(*centre.T) < 1.6 * blur)
        & (np.hypot(xx - yy, 2 * xy) < 0.55 * (xx + yy))  # not a streak or an edge
        & (beside > 0.1 * peak)  # not a hot pixel
    )
    strength = sigmas[rough[:, 1], rough[:, 0]]
    # A lamp or a twig among clutter may be bright, but it stands out less than a star as bright would.
    rank = (
        np.sqrt(np.maximum(flux, 0))
        * np.minimum(strength, 25)
        * np.minimum(peak / np.maximum(3 * ring.std(axis=1), 1e-9), 1) ** 2
    )
    order = np.flatnonzero(is_star)[np.argsort(-rank[is_star], kind="stable")]
    twins = KDTree((rough + centre)[order]).query_pairs(2 * blur, output_type="ndarray")
    order = np.delete(order, twins[:, 1])[:_MOST_STARS]
    if len(order):  # a small aperture is quiet, and the brightest stars show how much light it misses
        wider = (light * np.clip(5 * blur + 0.5 - np.hypot(x, y), 0, 1)).sum(axis=1)
        flux *= np.clip(np.median(wider[order[:30]] / flux[order[:30]]), 1, 1.5)
    clipped = (patches * (inside > 0)).max(axis=1) >= SATURATED * stack.full_scale
    seen = np.median((xx + yy)[order[:40]]) / 2 if len(order) else blur**2 / 2
    size = 1 / np.sqrt(max(1 / seen - 1 / (1.4 * blur) ** 2, 0.05 / blur**2))
    return Sources((rough + centre)[order], flux[order], clipped[order], strength[order], aperture), float(size)


def find_sources(stack: Stack, sky: np.ndarray | None = None, finder: StarFinder = "peaks") -> Sources:
    """Sharp images are tried first. If the stars prove broader, so does the filter."""
    blur = max(max(stack.pixels.shape) / 3000, 1.0)
    for _ in range(3):
        sigmas = _significance(stack.pixels, blur)
        rough = _orb_corners(stack.pixels) if finder == "orb" else _peaks(sigmas, blur)
        if sky is not None:
            rough = rough[sky[rough[:, 1].astype(int), rough[:, 0].astype(int)]]
        sources, size = _measured(stack, rough, sigmas, blur)
        if size < 1.6 * blur:
            break
        blur = min(0.8 * size, 2 * blur)
    return sources
