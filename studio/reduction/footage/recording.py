"""What every kind of footage offers. Pixels count x right and y down, from the centre of the first one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from studio.astro.vectors import Array
from studio.record import Latitude, Longitude, Record
from studio.reduction.camera_motion import Motion

SATURATED = 0.96
"""Of full scale. Compression rounds off the top of a clipped image."""
DISPLAY_GAMMA = 2.2
ALL_WHITE = 0.9
"""With this share of it white, nothing is left of a picture."""


@dataclass(frozen=True, eq=False)
class Frame:
    index: int
    time_s: float
    """Since the first frame."""
    pixels: np.ndarray
    seen: np.ndarray | None = None
    """The part of a steady picture that the frame itself covers."""

    def is_white(self, full_scale: float) -> bool:
        """Whether the frame itself is saturated, whatever lies around it in a steady picture."""
        if self.seen is None:
            return is_saturated(self.pixels, full_scale)
        own = self.pixels[self.seen]
        return not own.size or is_saturated(own[:, None], full_scale)


class Place(Record):
    """Where a file says that it was taken. Many give no height."""

    lat_deg: Latitude
    lon_deg: Longitude
    height_msl_m: float | None = None


@dataclass(eq=False, kw_only=True)
class Recording(ABC):
    path: Path
    size: tuple[int, int]
    time_s: Array
    """Of every frame."""
    full_scale: float = 255.0
    start_utc: datetime | None = None
    place: Place | None = None
    camera_id: str | None = None
    exposure_s: float | None = None
    """Of a long exposure, which begins at its frame's time."""
    fields: str | None = None
    """'top' or 'bottom': the field that comes first, if the file says that it is interlaced."""
    readout_s: float = 0.0
    """How much later a rolling shutter exposes the last row than the first."""
    given_fps: float | None = None
    """The user's, in place of the file's own times."""
    time_doubt: str | None = None
    """Where `start_utc` came from, if it may be wrong, in words that follow "The time is from"."""
    motion: Motion | None = None
    """How its frames were steadied, if they were. Its size and its frames are then the steady picture's."""
    warnings: list[str] = field(default_factory=list)

    @abstractmethod
    def frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """Grey, upright, and one at a time."""

    def colour_frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """The same frames as rows × columns × (red, green, blue), on the same scale. Footage without colour is grey."""
        for frame in self.frames(first, stop):
            yield Frame(frame.index, frame.time_s, np.repeat(frame.pixels[..., None], 3, axis=2))

    def frame(self, index: int) -> Frame | None:
        return next(self.frames(index, index + 1), None)

    def frames_at(self, indices: list[int], *, in_colour: bool = False) -> Iterator[Frame]:
        """A few frames, in rising order."""
        for index in indices:
            yield from (self.colour_frames if in_colour else self.frames)(index, index + 1)

    @property
    def unsteadied(self) -> "Recording":
        """The recording in the file's own pixels."""
        return self

    def row_delay_s(self, x_px: float, y_px: float, frame: int) -> float:
        """How long after its frame's time a rolling shutter exposed a pixel."""
        if self.motion is None:
            return self.readout_s * y_px / self.size[1]
        row = self.motion.frame_px(np.array([x_px, y_px]), frame)[0, 1]
        return self.readout_s * float(np.clip(row / self.motion.frame_size[1], 0, 1))

    @property
    def gamma(self) -> float:
        """The power that turns its values into light. Pictures of more than 8 bits are taken to be linear."""
        return DISPLAY_GAMMA if self.full_scale <= 255 else 1.0

    @property
    def is_still(self) -> bool:
        return len(self.time_s) == 1

    @property
    def step_s(self) -> float:
        return float(np.median(np.diff(self.time_s))) if len(self.time_s) > 1 else self.exposure_s or 1.0

    @property
    def duration_s(self) -> float:
        """To the end of the last frame. It is 0 for a photograph whose exposure is not known."""
        return float(self.time_s[-1] - self.time_s[0]) + (self.exposure_s or (0.0 if self.is_still else self.step_s))

    def index_at(self, time_s: float) -> int:
        return int(np.argmin(np.abs(self.time_s - time_s)))

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


@dataclass(eq=False, kw_only=True)
class Packed(Recording):
    """Frames packed as RMS does it: each pixel's maximum, the frame in which it fell, and its mean."""

    maximum: np.ndarray
    frame_of_maximum: np.ndarray
    mean: np.ndarray

    def frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        for index in range(len(self.time_s))[first:stop]:
            pixels = np.where(self.frame_of_maximum == index, self.maximum, self.mean)
            yield Frame(index, float(self.time_s[index]), pixels)


def white_share(pixels: np.ndarray, full_scale: float) -> float:
    return float(np.mean(pixels[::8, ::8] >= SATURATED * full_scale))


def is_saturated(pixels: np.ndarray, full_scale: float, always_white: float = 0.0) -> bool:
    """So much of the picture is white that nothing in it can be placed.

    `always_white` is the share that is white with no meteor, such as a floodlit wall, and does not count.
    """
    return white_share(pixels, full_scale) > min(always_white + 0.35 * (1 - always_white), ALL_WHITE)
