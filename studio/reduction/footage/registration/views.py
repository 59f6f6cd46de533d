"""A frame as it is registered: small enough to be quick, with its fine detail and the corners and stars in that."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.changes import blurred
from studio.reduction.footage.recording import Frame

MARGIN_PX = 12
_LONGEST_SIDE_PX = 1300
_BROAD_PX, _SKYLINE_LEVELS = 11, 4.0
_CELLS_ACROSS, _CORNERS_A_CELL = 12, 4
_USUAL, _LEAST = (0.06, 0.25, 0.5, 2.0), (0.5, 2.0, 2.2, 8.0)
"""The least strength of a corner, against the picture's usual strength.

Compression leaves blotches in a smooth sky, which it holds still or drags about, of up to 8 times the usual.
"""


def square(reach_px: int) -> Array:
    """The x and y of each pixel of a patch, from its middle."""
    return np.mgrid[-reach_px : reach_px + 1, -reach_px : reach_px + 1][::-1].reshape(2, -1).T.astype(np.float32)


def sampled(picture: np.ndarray, places: Array) -> np.ndarray:
    """The picture's values at patches × pixels × (x, y)."""
    if not len(places):
        return np.empty(places.shape[:2], np.float32)
    return cv2.remap(picture, places.astype(np.float32), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def binning_for(size: tuple[int, int]) -> int:
    return 2 ** max(int(np.ceil(np.log2(max(size) / _LONGEST_SIDE_PX))), 0)


def cells_of(pixels: Array, size: Array) -> np.ndarray:
    """The number of the square of a coarse grid in which each pixel lies."""
    return (np.clip(pixels, 0, size - 1) * _CELLS_ACROSS // size.max()).astype(int) @ (1, _CELLS_ACROSS)


def shares_of(pixels: Array, size: Array) -> Array:
    """Each point's say. Points that crowd together share theirs, so that a caption or a car cannot outvote the sky."""
    cells = cells_of(pixels, size)
    return 1 / np.bincount(cells, minlength=1)[cells]


@dataclass(frozen=True, eq=False)
class View:
    index: int
    time_s: float
    picture: np.ndarray
    """In 8-bit levels. Its pixel n lies at pixel n × the binning of the frame."""
    usable: np.ndarray | None = None
    """Where corners may be taken."""

    @classmethod
    def of(cls, frame: Frame, full_scale: float, usable: np.ndarray | None = None) -> "View":
        height, width = frame.pixels.shape
        picture = blurred(frame.pixels, binning_for((width, height)))
        return cls(frame.index, frame.time_s, picture if full_scale == 255 else picture * (255 / full_scale), usable)

    @cached_property
    def size(self) -> Array:
        return np.array(self.picture.shape[::-1])

    @cached_property
    def detail(self) -> np.ndarray:
        return cv2.subtract(self.picture, cv2.blur(self.picture, (_BROAD_PX, _BROAD_PX)))

    @cached_property
    def half_detail(self) -> np.ndarray:
        return cv2.pyrDown(self.detail)

    @cached_property
    def corners(self) -> Array:
        """The strongest few in each part of the picture, by the measure of Shi and Tomasi (1994). Stars count too."""
        strength = cv2.cornerMinEigenVal(self.half_detail, 3)
        least = np.interp(abs(np.median(strength[::5, ::5])) ** 0.5, _USUAL, _LEAST) ** 2
        is_peak = (strength >= cv2.dilate(strength, np.ones((7, 7), np.uint8))) & (strength > least)
        rows, columns = np.divmod(np.flatnonzero(is_peak), strength.shape[1])
        pixels = 2.0 * np.c_[columns, rows][np.argsort(-strength[rows, columns], kind="stable")]
        pixels = pixels[self.holds(pixels)]
        cells = cells_of(pixels, self.size)
        order = np.argsort(cells, kind="stable")
        rank = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
        return pixels[order[rank < _CORNERS_A_CELL]]

    @cached_property
    def skyline(self) -> Array:
        """Points along the highest edge. Far hills lie there, and haze leaves them too faint to make corners."""
        columns = np.arange(MARGIN_PX, self.size[0], MARGIN_PX)
        is_edge = (self.detail[:, columns] < -_SKYLINE_LEVELS) & (
            True if self.usable is None else self.usable[:, columns]
        )
        pixels = np.c_[columns, is_edge.argmax(axis=0)].astype(float)
        return pixels[self.holds(pixels)]

    def holds(self, pixels: Array) -> np.ndarray:
        """Whether a patch about each pixel lies in the usable part of the picture."""
        inside = np.all((pixels >= MARGIN_PX) & (pixels < self.size - MARGIN_PX), axis=1)
        if self.usable is not None:
            inside[inside] = self.usable[*pixels[inside].astype(int).T[::-1]]
        return inside
