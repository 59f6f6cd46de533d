"""The colour of a meteor, from the unsaturated pixels about its head.

It is the colour that the footage shows, with the camera's own white balance. It is not a measurement of a spectrum.
"""

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.candidates import Point, Track
from studio.reduction.footage.recording import DISPLAY_GAMMA, Packed, Recording

_MOST_POINTS = 24
_CLIPPED = 0.9
"""Above this share of full scale, a camera bends each colour toward white."""
_AROUND_CLIPPED = np.ones((3, 3), np.uint8)
"""Video keeps colour at half its resolution, so a clipped pixel spoils its neighbours."""
_APERTURE_RADII, _APERTURE_MARGIN_PX, _SKY_APERTURES = 2.0, 4.0, 2.0
_LEAST_SIGMAS, _LEAST_LIGHT = 4.0, 1e-3
_FEWEST_PIXELS = 20
_LEAST_CHROMA = 6 / 255
"""Grey footage that was saved as colour may have a cast, but one that varies by less than this share of full scale."""
_EVERY = 16


def _has_colour(pixels: Array) -> bool:
    """Whether some rows of RGB, as shares of full scale, differ in more than their brightness."""
    chroma = pixels[:, ::2] - pixels[:, 1:2]
    return bool(np.abs(chroma - np.median(chroma, axis=0)).max() > _LEAST_CHROMA)


def _about_the_head(pixels: np.ndarray, point: Point, recording: Recording) -> tuple[Array, bool]:
    """The light above the sky's in each usable pixel, as rows of RGB, and whether the frame has any colour."""
    aperture_px = _APERTURE_RADII * point.radius_px + _APERTURE_MARGIN_PX
    reach = int(_SKY_APERTURES * aperture_px) + 1
    left, top = max(round(point.x_px) - reach, 0), max(round(point.y_px) - reach, 0)
    patch = np.clip(pixels[top : top + 2 * reach + 1, left : left + 2 * reach + 1] / recording.full_scale, 0, 1)
    rows, columns = np.indices(patch.shape[:2])
    inside = np.hypot(columns + left - point.x_px, rows + top - point.y_px) <= aperture_px
    if inside.all() or not inside.any():
        return np.empty((0, 3)), False
    light = patch**recording.gamma
    light -= np.median(light[~inside], axis=0)
    total = light.sum(axis=2)
    least = max(_LEAST_SIGMAS * 1.4826 * float(np.median(np.abs(total[~inside]))), _LEAST_LIGHT)
    is_spoilt = cv2.dilate((patch.max(axis=2) >= _CLIPPED).astype(np.uint8), _AROUND_CLIPPED) > 0
    samples = np.vstack([patch.reshape(-1, 3), pixels[::_EVERY, ::_EVERY].reshape(-1, 3) / recording.full_scale])
    return light[inside & ~is_spoilt & (total > least)], _has_colour(samples)


def colour_of(recording: Recording, track: Track) -> str | None:
    """The colour about the track's brightest point, as #rrggbb at full brightness.

    It is None for monochrome footage, and where too few pixels are both lit and unsaturated.
    """
    if isinstance(recording, Packed):
        return None
    brightest = int(np.argmax([point.flux or 0 for point in track]))
    points = track[max(brightest - _MOST_POINTS // 2, 0) :][:_MOST_POINTS]
    indices = [int(point.frame) for point in points]
    found = [
        _about_the_head(frame.pixels, point, recording)
        for frame in recording.colour_frames(min(indices), max(indices) + 1)
        for point in points
        if int(point.frame) == frame.index
    ]
    if not any(has_colour for _, has_colour in found) or sum(len(light) for light, _ in found) < _FEWEST_PIXELS:
        return None
    total = np.maximum(np.concatenate([light for light, _ in found]).sum(axis=0), 0)
    return "#" + bytes(round(255 * part) for part in (total / total.max()) ** (1 / DISPLAY_GAMMA)).hex()
