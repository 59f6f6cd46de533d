"""The points of a trail, measured again in the photograph at its full size."""

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction import robust
from studio.reduction.footage.candidates import Point, Track
from studio.reduction.footage.recording import SATURATED
from studio.reduction.footage.trails.ridges import sample
from studio.reduction.footage.trails.sections import Sections

_SPACING_PX, _FEWEST_POINTS, _MOST_POINTS = 5, 8, 60
_ACROSS = np.linspace(-2, 2, 65)
"""The places of a cut, in reaches. The trail is within one reach, and the sky is read beyond."""
_INSIDE = np.abs(_ACROSS) < 1
_CLEAR_SIGMAS = 4.0
_WINGS_PX = 2
"""A bright end shows this far beyond its half maximum. To stop short is safer, as that point is still on the path."""
_STRAY_WIDTHS = 0.4
"""A middle that is further than this from the trail's arc has been pulled by a star or by cloud."""


def _cut(photograph: np.ndarray, grid: Array) -> np.ndarray:
    """Only the pixels near the cut are turned into floating-point numbers."""
    last = np.array(photograph.shape[::-1]) - 1
    left, top = np.clip(np.floor(grid.min(axis=(0, 1))), 0, last).astype(int)
    right, bottom = np.clip(np.ceil(grid.max(axis=(0, 1))), 0, last).astype(int)
    return sample(photograph[top : bottom + 1, left : right + 1].astype(np.float32), grid - (left, top))


def _middle(profile: Array) -> tuple[float, float] | None:
    """In reaches, the middle of the light in a cut and its sum, if it stands clear of the sky."""
    light = profile - np.polyval(np.polyfit(_ACROSS[~_INSIDE], profile[~_INSIDE], 1), _ACROSS)
    if (peak := light[_INSIDE].max()) <= max(_CLEAR_SIGMAS * robust.scatter(light[~_INSIDE]), 1e-9):
        return None
    weights = np.maximum(light - 0.4 * peak, 0) * _INSIDE
    return float(weights @ _ACROSS / weights.sum()), float(light[_INSIDE].sum() * (_ACROSS[1] - _ACROSS[0]))


def _overhang_px(widths_px: Array) -> int:
    """How far the light at the start reaches beyond the meteor's own place, which is the middle of its round end."""
    first = widths_px[: len(widths_px) // 4 + 1]
    widest = np.argmax(first * (np.arange(len(first)) < 0.7 * first))
    return int(max(widest, min(first[:8].max() / 2 + _WINGS_PX, len(widths_px) / 6)))


def centre_trail(cuts: Sections, photograph: np.ndarray, full_scale: float, zoom: float) -> Track:
    """Where the middle cannot be measured, the point stays on the traced arc, and is marked as rough."""
    widths_px = np.maximum(cv2.medianBlur(cuts.width_px.astype(np.float32)[None], 5)[0], cuts.usual_width_px / 2)
    first, last = _overhang_px(widths_px), _overhang_px(widths_px[::-1])
    count = int(np.clip(cuts.arc.length_px / _SPACING_PX, _FEWEST_POINTS, _MOST_POINTS))
    along_px, spacing_px = np.linspace(cuts.arc.start_px + first, cuts.arc.end_px - last, count, retstep=True)
    points = []
    for place_px, width_px in zip(along_px, np.interp(along_px, cuts.along_px, widths_px), strict=True):
        reach_px = 2.5 + width_px
        grid = (cuts.arc.grid(place_px + np.linspace(-0.4, 0.4, 7) * spacing_px, reach_px * _ACROSS) + 0.5) * zoom - 0.5
        cut = _cut(photograph, grid)
        found = _middle(np.median(cut, axis=0))
        is_fine = found is not None and abs(found[0]) * reach_px < 0.5 + _STRAY_WIDTHS * width_px
        offset, light = found if found and is_fine else (0.0, 0.0)
        x, y = (np.interp(offset, _ACROSS, grid[3, :, axis]) for axis in (0, 1))
        points.append(
            Point(
                frame=0,
                time_s=0,
                x_px=x,
                y_px=y,
                flux=light * reach_px * zoom if light > 0 else None,
                saturated=bool(np.mean(cut[:, _INSIDE] >= SATURATED * full_scale) > 0.02),
                radius_px=width_px / 2 * zoom,
                rough_px=0.0 if is_fine else max(width_px / 3, 1) * zoom,
            )
        )
    return tuple(points)
