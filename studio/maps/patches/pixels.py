"""Reading a picture between its pixels, and fading it toward where it has no data."""

from functools import cache

import cv2
import numpy as np

from studio.maps.patches.discs import eased

_BLACK = 3
"""No channel of a pixel without data is brighter than this. The darkest sea of a day picture is well above it."""
_SWATH_PX, _RINGING_PX = 13, 4
_BLEED_PX = 2
"""Cubic interpolation reaches this far, so pixels this close to a gap have no weight."""


@cache
def _remap_is_exact() -> bool:
    """Older versions of OpenCV round a position to 1/32 of a pixel, which would make steps in a witness's ground."""
    ramp, at = np.tile(np.arange(4, dtype=np.float32), (4, 1)), np.full((1, 1), 1.01, np.float32)
    return bool(abs(cv2.remap(ramp, at, at, cv2.INTER_LINEAR)[0, 0] - 1.01) < 1e-4)


def _bilinear(image: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    last_y, last_x = image.shape[0] - 1, image.shape[1] - 1
    x, y = np.clip(x, 0, last_x), np.clip(y, 0, last_y)
    left, top = x.astype(int), y.astype(int)
    right, bottom = np.minimum(left + 1, last_x), np.minimum(top + 1, last_y)
    across, down = x - left, y - top
    upper, lower = (image[row, left] * (1 - across) + image[row, right] * across for row in (top, bottom))
    return (upper + (lower - upper) * down).astype(np.float32)


def read_at(image: np.ndarray, x: np.ndarray, y: np.ndarray, *, smooth: bool = False) -> np.ndarray:
    """The image at positions in single precision, where whole numbers are the centres of pixels."""
    if not smooth and image.dtype == np.float32 and not _remap_is_exact():
        return _bilinear(image, x, y)
    return cv2.remap(image, x, y, cv2.INTER_CUBIC if smooth else cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def spline_of(heights: np.ndarray) -> np.ndarray:
    """The coefficients of the cubic B-spline that passes through some heights."""
    taps = (3**0.5 - 2) ** np.abs(np.arange(-8, 9))
    return cv2.sepFilter2D(heights, cv2.CV_32F, taps / taps.sum(), taps / taps.sum())


def _spline_taps(at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two places along an axis, and the share of the second, whose linear readings add up to the cubic one."""
    whole = np.floor(at)
    part = at - whole
    square = part * part
    cube = square * part
    last, second = cube / 6, cube / 2 - square + 2 / 3
    share = (part + square) / 2 - cube / 3 + 1 / 6
    return whole - 1 + second / (1 - share), whole + 1 + last / share, share


def read_spline(spline: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A spline from four linear readings.

    OpenCV's own cubic puts ripples on an even slope, which a low Sun would show as a grid.
    """
    (left, right, across), (top, bottom, down) = _spline_taps(x), _spline_taps(y)
    upper, lower = (read_at(spline, left, row) for row in (top, bottom))
    upper += across * (read_at(spline, right, top) - upper)
    lower += across * (read_at(spline, right, bottom) - lower)
    return upper + down * (lower - upper)


def _square(side_px: int) -> np.ndarray:
    return np.ones((side_px, side_px), np.uint8)


def wide_parts(mask: np.ndarray, side_px: int) -> np.ndarray:
    """The parts of a mask into which a square fits."""
    return cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_OPEN, _square(side_px)).astype(bool)


def black_swaths(rgb: np.ndarray) -> np.ndarray:
    """Where a day picture is black for want of data, with the fringe that JPEG leaves. Shadows are too small."""
    black = cv2.inRange(rgb, (0, 0, 0), (_BLACK,) * 3) > 0
    if not black.any():
        return black
    return cv2.dilate(wide_parts(black, _SWATH_PX).astype(np.uint8), _square(2 * _RINGING_PX + 1)).astype(bool)


def feathered(has_data: np.ndarray, width_px: float) -> np.ndarray:
    """A weight that rises from 0 beside each gap to 1 at `width_px` from it. The image's own edge is no gap."""
    distance_px = cv2.distanceTransform(has_data.astype(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_5)
    return eased((np.minimum(distance_px, 1e4) - _BLEED_PX) / np.float32(width_px))


def filled(values: np.ndarray, has_data: np.ndarray) -> np.ndarray:
    """Heights with each gap filled smoothly from around it, by ever coarser averages."""
    if has_data.all() or not has_data.any():
        return np.where(has_data, values, np.float32(0))
    height, width = values.shape
    half = (-(-width // 2), -(-height // 2))
    total = cv2.resize(np.where(has_data, values, np.float32(0)), half, interpolation=cv2.INTER_AREA)
    share = cv2.resize(has_data.astype(np.float32), half, interpolation=cv2.INTER_AREA)
    coarse = filled(total / np.maximum(share, np.float32(1e-6)), share > 1e-6)
    return np.where(has_data, values, cv2.resize(coarse, (width, height), interpolation=cv2.INTER_LINEAR))
