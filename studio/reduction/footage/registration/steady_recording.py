"""A recording whose frames are turned into one steady picture as they are read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property

import cv2
import numpy as np

from studio.errors import InputError
from studio.reduction.camera_motion import Motion, straightened
from studio.reduction.footage.recording import Frame, Recording, is_saturated
from studio.reduction.footage.registration.backdrop import Backdrop

_DIMMED = 0.55
"""In colour, which is for the eye, the mosaic is dimmer than the frame, so that nobody takes it for live footage."""
_RIM_PX, _NODE_PX = 2, 16
_MOSAIC_FRAMES, _STEP_WIDTHS, _STEP_S = 24, 0.08, 0.6


@dataclass(eq=False, kw_only=True)
class Steadied(Recording):
    source: Recording
    motion: Motion
    sky: np.ndarray | None = None
    """It is false where a mask hides the file's own frames."""

    @property
    def gamma(self) -> float:
        return self.source.gamma

    @property
    def unsteadied(self) -> Recording:
        return self.source

    @cached_property
    def _whole(self) -> np.ndarray:
        inner = np.ones(np.array(self.source.size[::-1]) - 2 * _RIM_PX, np.uint8)
        return np.pad(inner, _RIM_PX)

    @cached_property
    def _unhidden(self) -> np.ndarray:
        shown = self._whole * (True if self.sky is None else self.sky)
        for left, top, right, bottom in self.motion.stuck:
            shown[top:bottom, left:right] = 0
        return shown

    @cached_property
    def _nodes(self) -> np.ndarray:
        """A coarse grid over the steady picture and a little beyond it, as rows × columns × (x, y, 1)."""
        x, y = np.meshgrid(*((np.arange(-1, side // _NODE_PX + 2) + 0.5) * _NODE_PX - 0.5 for side in self.size))
        return np.stack([x, y, np.ones_like(x)], axis=-1)

    def _places(self, index: int) -> np.ndarray:
        """Where each pixel of the steady picture lies in a frame. What is behind the camera lies far outside."""
        matrix, size = self.motion.matrix(index), self.motion.frame_size
        sent = self._nodes @ np.linalg.inv(matrix / np.cbrt(np.linalg.det(matrix))).T
        nodes = straightened(sent[..., :2] / np.maximum(sent[..., 2:], 1e-6), size, -self.motion.barrel)
        places = cv2.resize(nodes.clip(-3e4, 3e4).astype(np.float32), None, fx=_NODE_PX, fy=_NODE_PX)
        return places[_NODE_PX : _NODE_PX + self.size[1], _NODE_PX : _NODE_PX + self.size[0]]

    def _turned(self, frame: Frame, shown: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A frame in the steady picture, and where the part of it that is `shown` lies."""
        places = self._places(frame.index)
        pixels = frame.pixels if frame.pixels.dtype in (np.uint8, np.uint16) else frame.pixels.astype(np.float32)
        seen = cv2.remap(shown, places, None, cv2.INTER_NEAREST).view(bool)
        return cv2.remap(pixels, places, None, cv2.INTER_LINEAR), seen

    def _mosaic_frames(self) -> list[int]:
        """Well-placed frames that are spread over the camera's sweep and over the clip."""
        errors_px, middle = np.array(self.motion.error_px), np.array(self.source.size) / 2
        sure = np.flatnonzero(errors_px <= 3 * np.median(errors_px) + 1)
        places = np.clip([self.motion.steady_px(middle, frame)[0] for frame in sure.tolist()], 0, self.size)
        steps = np.hypot(*np.diff(places, axis=0).T) / (_STEP_WIDTHS * max(self.source.size))
        way = np.r_[0, np.cumsum(steps + np.diff(self.time_s[sure]) / _STEP_S)]
        stops = np.linspace(0, way[-1], int(np.clip(way[-1], 5, _MOSAIC_FRAMES)))
        return np.unique(sure[np.searchsorted(way, stops)]).tolist()

    def _mosaic(self, *, in_colour: bool) -> Backdrop | None:
        frames = self.source.frames_at(self._mosaic_frames(), in_colour=in_colour)
        return Backdrop.of(
            self._turned(it, self._unhidden) for it in frames if not is_saturated(it.pixels, self.full_scale)
        )

    @cached_property
    def _grey(self) -> Backdrop | None:
        return self._mosaic(in_colour=False)

    @cached_property
    def _dimmed(self) -> np.ndarray | None:
        if (mosaic := self._mosaic(in_colour=True)) is None:
            return None
        return (mosaic.pixels * np.float32(_DIMMED) * mosaic.seen[..., None]).astype(mosaic.pixels.dtype)

    def _filled(self, frames: Iterator[Frame], fill: Callable[..., np.ndarray]) -> Iterator[Frame]:
        """Only grey frames, which are measured, lose their clocks and what a mask hides."""
        for frame in frames:
            pixels, seen = self._turned(frame, self._unhidden if frame.pixels.ndim == 2 else self._whole)
            yield Frame(frame.index, frame.time_s, fill(pixels, seen), seen)

    def frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        def fill(pixels: np.ndarray, seen: np.ndarray) -> np.ndarray:
            return self._grey.around(pixels, seen, self.full_scale) if self._grey else pixels

        return self._filled(self.source.frames(first, stop), fill)

    def colour_frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        def fill(pixels: np.ndarray, seen: np.ndarray) -> np.ndarray:
            return pixels if self._dimmed is None else cv2.copyTo(pixels, seen.view(np.uint8), self._dimmed.copy())

        return self._filled(self.source.colour_frames(first, stop), fill)


def with_motion(recording: Recording, motion: Motion | None, sky: np.ndarray | None = None) -> Recording:
    """The recording as a saved motion steadies it. `sky` is false where a mask hides the file's own frames."""
    recording = recording.unsteadied
    if motion is None:
        return recording
    if (motion.frame_size, len(motion.homographies)) != (recording.size, len(recording.time_s)):
        raise InputError("It is not the recording that was steadied", "Put that one back", file=recording.path)
    # The list of warnings is shared, since the file's own may grow as its frames are read.
    facts = {field.name: getattr(recording, field.name) for field in fields(Recording)}
    facts.update(size=motion.size, motion=motion, fields=None)
    return Steadied(**facts, source=recording, sky=sky)
