"""How a camera moved while it filmed, as the map from each of its frames onto one steady picture."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from studio.astro.vectors import Array
from studio.record import Record
from studio.reduction.plate import Side

Homography = Annotated[tuple[float, ...], Field(min_length=9, max_length=9)]
Edge = Annotated[int, Field(ge=0, le=100_000)]
MOST_STUCK, MOST_PIXELS = 40, 20_000_000


def mapped(matrix: Array, pixels: Array) -> Array:
    """Where a homography sends some pixels. It gives a row for each, even for one."""
    sent = np.atleast_2d(pixels) @ matrix[:, :2].T + matrix[:, 2]
    return sent[:, :2] / np.where(sent[:, 2:] == 0, 1e-12, sent[:, 2:])


class Motion(Record):
    """Tracks and plates of such footage are in the pixels of the steady picture, which may be larger than a frame."""

    frame_size: tuple[Side, Side]
    size: tuple[Side, Side]
    """The size of the steady picture. The lens's axis, in the frame that anchors it, is at `centre_px`."""
    centre_px: tuple[float, float]
    homographies: tuple[Homography, ...] = Field(min_length=1)
    """For each frame, the matrix that takes its pixels to the steady picture's, row by row."""
    error_px: tuple[Annotated[float, Field(ge=0)], ...]
    """How well each frame is placed, along each axis."""
    is_travelling: bool = False
    """The camera was on a moving vehicle, so only what is far away stays still."""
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
        return mapped(self.matrix(frame), pixels)

    def frame_px(self, pixels: Array, frame: int) -> Array:
        """Where some pixels of the steady picture lie in a frame."""
        return mapped(np.linalg.inv(self.matrix(frame)), pixels)
