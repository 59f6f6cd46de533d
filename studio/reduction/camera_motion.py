"""How a camera moved while it filmed, as the map from each of its frames onto one steady picture."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from studio.astro.vectors import Array
from studio.record import Record
from studio.reduction.plate import Side

Homography = Annotated[tuple[float, ...], Field(min_length=9, max_length=9)]
Pixel = Annotated[float, Field(ge=-1e6, le=1e6)]
Edge = Annotated[int, Field(ge=0, le=100_000)]
MOST_STUCK, MOST_PIXELS, MOST_BARREL = 40, 20_000_000, 0.7


def mapped(matrix: np.ndarray, pixels: Array) -> Array:
    """Where a homography sends some pixels. It gives a row for each, even for one."""
    sent = np.atleast_2d(pixels) @ matrix[:, :2].T + matrix[:, 2]
    return sent[:, :2] / np.where(sent[:, 2:] == 0, 1e-12, sent[:, 2:])


def straightened(pixels: Array, size: Array | tuple[int, int], barrel: float) -> Array:
    """Where a pinhole would have put some pixels of a frame. The opposite `barrel` bends them back.

    A radius r becomes r / √(1 − barrel r²), where r is 1 in the frame's corners.
    """
    middle = (np.array(size) - 1) / 2
    offsets = pixels - middle
    squares = np.sum(offsets**2, axis=-1, keepdims=True) / max(middle @ middle, 1)
    return middle + offsets / np.sqrt(np.maximum(1 - barrel * squares, 1e-6))


class Motion(Record):
    """Tracks and plates of such footage are in the pixels of the steady picture, which may be larger than a frame."""

    frame_size: tuple[Side, Side]
    size: tuple[Side, Side]
    """The size of the steady picture. The lens's axis, in the frame that anchors it, is at `centre_px`."""
    centre_px: tuple[float, float]
    homographies: tuple[Homography, ...] = Field(min_length=1)
    """For each frame, the matrix that takes its straightened pixels to the steady picture's, row by row."""
    error_px: tuple[Annotated[float, Field(ge=0)], ...]
    """How well each frame is placed, along each axis."""
    is_travelling: bool = False
    """The camera was on a moving vehicle, so only what is far away stays still."""
    ahead_px: tuple[Pixel, Pixel] | tuple[()] = ()
    """Where in its frames a travelling camera was heading. It is empty if the camera looked to the side."""
    barrel: float = Field(default=0.0, ge=-MOST_BARREL, le=MOST_BARREL)
    """The lens's distortion, which `straightened` takes out of each frame."""
    stuck: tuple[tuple[Edge, Edge, Edge, Edge], ...] = Field(default=(), max_length=MOST_STUCK)
    """The left, top, right and bottom of each clock or logo that is burnt into the frames, in their own pixels."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if len(self.error_px) != len(self.homographies):
            raise ValueError("the frames and their errors differ in number")
        if self.size[0] * self.size[1] > max(MOST_PIXELS, self.frame_size[0] * self.frame_size[1]):
            raise ValueError("the steady picture is too large")
        if np.any(np.linalg.det(np.reshape(self.homographies, (-1, 3, 3))) == 0):
            raise ValueError("a frame has no extent")
        return self

    def matrix(self, frame: int) -> Array:
        return np.reshape(self.homographies[frame], (3, 3))

    def steady_px(self, pixels: Array, frame: int) -> Array:
        """Where some pixels of a frame lie in the steady picture."""
        return mapped(self.matrix(frame), straightened(pixels, self.frame_size, self.barrel))

    def frame_px(self, pixels: Array, frame: int) -> Array:
        """Where some pixels of the steady picture lie in a frame."""
        return straightened(mapped(np.linalg.inv(self.matrix(frame)), pixels), self.frame_size, -self.barrel)
