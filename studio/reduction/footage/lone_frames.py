"""Trails that lie within one frame: in a time-lapse, or in a video that only shows a photograph."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from studio.reduction.footage.candidates import Candidate
from studio.reduction.footage.recording import Frame, Packed, Recording

_SLOW_FRAMES_S = 0.25
"""If frames are this far apart, a whole meteor may fit in one or two."""
_BRIEF = 4.0
"""A lone frame's brightest blob has this many times the light of any, two to four frames away."""
_MOST_FRAMES = 3
_ALIKE = 0.06
"""Frames show one picture if no patch of 4 by 4 pixels differs by this share of full scale."""
_SAMPLES, _NOISELESS = 5, 0.002


@dataclass(eq=False, kw_only=True)
class _Picture(Recording):
    pixels: np.ndarray

    def frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        yield from [Frame(0, 0.0, self.pixels)][first:stop]


def _trails_in(recording: Recording, index: int, pixels: np.ndarray, sky: np.ndarray | None) -> Iterator[Candidate]:
    """The points all have the frame's time, so they make an untimed sighting. Their light cannot be calibrated."""
    from studio.reduction.footage.trails import find_trails  # it is slow to load, and video seldom needs it

    picture = _Picture(
        path=recording.path, size=recording.size, time_s=np.zeros(1), full_scale=recording.full_scale, pixels=pixels
    )
    for trail in find_trails(picture, sky):
        track = (point.but(frame=index, time_s=recording.time_s[index], flux=None) for point in trail.track)
        yield trail.but(track=tuple(track))


def _lone(light: np.ndarray) -> list[int]:
    padded = np.pad(light, 4)
    around = np.max([padded[start : start + len(light)] for start in (0, 1, 2, 6, 7, 8)], axis=0)
    lone = np.flatnonzero((light > _BRIEF * around) & (light >= np.maximum(padded[3:-5], padded[5:-3])))
    return lone[np.argsort(-light[lone])][:_MOST_FRAMES].tolist()


def _photograph_shown(recording: Recording) -> np.ndarray | None:
    """The first frame, if the others are copies of it."""
    indices = np.linspace(0, len(recording.time_s) - 1, _SAMPLES).astype(int)
    frames = (recording.frame(index) for index in indices)
    if (first := next(frames)) is None:
        return None
    width, height = (side // 4 for side in recording.size)
    for frame in filter(None, frames):
        apart = (frame.pixels.astype(np.float32) - first.pixels)[: 4 * height, : 4 * width] / recording.full_scale
        if np.abs(apart).mean() > _NOISELESS or np.abs(apart.reshape(height, 4, width, 4).mean((1, 3))).max() > _ALIKE:
            return None
    return first.pixels


def lone_trails(recording: Recording, light: np.ndarray, sky: np.ndarray | None) -> list[Candidate]:
    """`light` is that of the brightest plain blob in each frame, or 0."""
    if isinstance(recording, Packed):
        return []
    if not light.any() and (pixels := _photograph_shown(recording)) is not None:
        recording.warn("Every frame is the same picture, so it is searched as a photograph. A trail has no times.")
        return list(_trails_in(recording, 0, pixels, sky))
    found = []
    for index in _lone(light):
        frames = {frame.index: frame.pixels for frame in recording.frames(max(index - 2, 0), index + 3)}
        if (own := frames.pop(index, None)) is not None and frames:
            usual = np.median(list(frames.values()), axis=0)
            appeared = (own - usual + np.median(usual)).astype(np.float32)
            found += [trail for trail in _trails_in(recording, index, appeared, sky) if trail.weight > 0]
    if recording.step_s >= _SLOW_FRAMES_S:
        return found
    doubt = "it shows in only one frame, as an insect does, or a meteor in a time-lapse"
    return [trail.but(weight=-2 - 1 / (1 + trail.weight), doubts=(doubt,)) for trail in found if not trail.doubts]
