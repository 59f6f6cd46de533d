"""A meteor's trail in a single photograph. Its points have no times."""

import cv2
import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction import robust
from studio.reduction.footage.candidates import Candidate, Point
from studio.reduction.footage.glare import smooth_level
from studio.reduction.footage.recording import SATURATED, Recording

_WORKING_SIDE = 1400
_SHORTEST_WIDTHS = 0.03
_ANGLES = 16
_ARM_PX = 7
_THRESHOLD = 3.0
_MOST_POINTS = 60
_MOST_TRAILS = 4


def _ridges(light: np.ndarray) -> np.ndarray:
    """How far each pixel stands above both sides of a line through it, all along that line. Stars and edges do not."""
    smooth, best = cv2.GaussianBlur(light, (0, 0), 1.2), np.zeros(light.shape, np.float32)

    def moved(picture: np.ndarray, by: Array) -> np.ndarray:
        return cv2.warpAffine(picture, np.c_[np.eye(2), by], picture.shape[::-1], borderMode=cv2.BORDER_REPLICATE)

    for angle in np.arange(_ANGLES) * np.pi / _ANGLES:
        along, across = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
        ridge = smooth - cv2.max(moved(smooth, 7 * across), moved(smooth, -7 * across))
        ridge -= cv2.absdiff(moved(smooth, 12 * across), moved(smooth, -12 * across))  # as at a glowing horizon
        ridge = (ridge + moved(ridge, 2 * along) + moved(ridge, -2 * along)) / 3
        best = cv2.max(best, cv2.min(ridge, cv2.min(moved(ridge, _ARM_PX * along), moved(ridge, -_ARM_PX * along))))
    return best


def _pieces(sigmas: np.ndarray) -> list[Array]:
    """The pixels of each long, thin patch."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats((sigmas > _THRESHOLD).astype(np.uint8))
    pieces = []
    for label in range(1, count):
        left, top, width, height, _ = stats[label]
        if np.hypot(width, height) >= 8:
            pieces.append(np.argwhere(labels[top : top + height, left : left + width] == label)[:, ::-1] + (left, top))
    return sorted(pieces, key=lambda piece: -float(sigmas[piece[:, 1], piece[:, 0]].sum()))[:60]


class _Curve:
    """A gentle arc through pixels, as a great circle is through any lens."""

    def __init__(self, pixels: Array) -> None:
        self.centre = pixels.mean(axis=0)
        self.axes = np.linalg.svd(pixels - self.centre, full_matrices=False)[2]
        along, across = self.own(pixels)
        self.ends, self.length = (float(along.min()), float(along.max())), float(np.ptp(along))
        self.bend = np.polyfit(along, across, 2 if self.length > 100 else 1)
        self.width = float(np.std(across - np.polyval(self.bend, along)))

    def own(self, pixels: Array) -> Array:
        return self.axes @ (pixels - self.centre).T

    def continues_to(self, pixels: Array) -> bool:
        along, across = self.own(pixels)
        gap = max(along.min() - self.ends[1], self.ends[0] - along.max())
        return bool(gap < 30 + self.length / 4 and np.abs(across - np.polyval(self.bend, along)).mean() < 3 + gap / 20)

    def circles(self, size: Array) -> bool:
        """It runs round the middle of the picture, as a fisheye's horizon does."""
        if len(self.bend) < 3 or self.bend[0] == 0:
            return False
        radius = 0.5 / self.bend[0]
        return bool(norm(self.centre + radius * self.axes[1] - size / 2) < 0.3 * abs(radius))

    def at(self, along: Array) -> Array:
        return self.centre + np.c_[along, np.polyval(self.bend, along)] @ self.axes


def _centres(light: np.ndarray, clipped: np.ndarray, guide: Array, reach: float) -> tuple[Point, ...]:
    """The middle of the trail across each stretch of it."""
    tangent, spacing = np.gradient(guide, axis=0), float(np.median(norm(np.diff(guide, axis=0))))
    tangent /= norm(tangent)[:, None]
    sideways, lengthways = np.arange(-2 * reach, 2 * reach + 0.1, 0.5), np.linspace(-0.4, 0.4, 7) * spacing
    inside, points = np.abs(sideways) < reach, []
    for place, ahead in zip(guide, tangent, strict=True):
        normal = np.array([-ahead[1], ahead[0]])
        grid = (place + sideways[:, None, None] * normal + lengthways[:, None] * ahead).astype(np.float32)
        profile = np.median(cv2.remap(light, grid, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE), axis=1)
        profile -= np.median(profile[~inside])
        if profile[inside].max() > 5 * robust.scatter(profile[~inside]):
            weights = np.maximum(profile - 0.4 * profile[inside].max(), 0) * inside
            x, y = place + normal * (weights @ sideways) / weights.sum()
            white = bool(cv2.remap(clipped, grid, None, cv2.INTER_NEAREST)[inside].mean() > 0.02)
            flux = max(float(profile[inside].sum()) / 2, 0) or None
            points.append(Point(frame=0, time_s=0, x_px=x, y_px=y, flux=flux, saturated=white))
    return tuple(points)


def find_trails(recording: Recording, sky: np.ndarray | None) -> tuple[Candidate, ...]:
    """The brightest first. A point's flux is for each pixel of the trail's length."""
    pixels = next(recording.frames()).pixels.astype(np.float32)
    scale = max(max(recording.size) / _WORKING_SIDE, 1)
    small = cv2.resize(pixels, None, fx=1 / scale, fy=1 / scale, interpolation=cv2.INTER_AREA)
    detail = np.abs(cv2.GaussianBlur(small, (0, 0), 1.2) - cv2.GaussianBlur(small, (0, 0), 4))
    sigmas = _ridges(small) / np.maximum(1.25 * smooth_level(detail), 0.3 * min(recording.full_scale / 255, 4))
    if sky is not None:
        sigmas *= cv2.resize(sky.astype(np.uint8), sigmas.shape[::-1], interpolation=cv2.INTER_NEAREST)
    pieces, trails = _pieces(sigmas), []
    while pieces:
        trail = pieces.pop(0)
        while (index := next((i for i, p in enumerate(pieces) if _Curve(trail).continues_to(p)), None)) is not None:
            trail = np.vstack([trail, pieces.pop(index)])
        curve = _Curve(trail)
        sag = abs(curve.bend[0]) * curve.length / 4 if len(curve.bend) > 2 else 0
        is_long = curve.length > max(_SHORTEST_WIDTHS * max(small.shape), 30 * curve.width)
        if is_long and sag < 0.12 and not curve.circles(np.array(small.shape[::-1])):
            trails.append((float(sigmas[trail[:, 1], trail[:, 0]].sum()), curve))
    clipped, found = (pixels >= SATURATED * recording.full_scale).astype(np.uint8), []
    for _, curve in sorted(trails, key=lambda pair: -pair[0])[:_MOST_TRAILS]:
        along = np.linspace(*curve.ends, int(np.clip(curve.length / 5, 8, _MOST_POINTS)))
        found.append(_centres(pixels, clipped, (curve.at(along) + 0.5) * scale - 0.5, (4 + 2 * curve.width) * scale))
    return tuple(Candidate(track=points, weight=1) for points in found if len(points) >= 6)
