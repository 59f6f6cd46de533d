"""The picture that shows moving things as trails: each pixel at its brightest."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from studio.reduction.footage.candidates import Track
from studio.reduction.footage.recording import Frame, Packed, Recording

_MOST_TRAIL_FRAMES = 1000


def _frames_of(recording: Recording, tracks: Iterable[Track]) -> Iterator[Frame]:
    """The frames in which any of the tracks shines, each once. With no tracks, they are the recording's first."""
    spans = (range(int(track[0].frame), int(track[-1].frame) + 1) for track in tracks if track)
    indices = list(dict.fromkeys(index for span in spans for index in span)) or range(_MOST_TRAIL_FRAMES)
    for _, pairs in groupby(enumerate(sorted(indices[:_MOST_TRAIL_FRAMES])), lambda pair: pair[1] - pair[0]):
        run = [index for _, index in pairs]
        yield from recording.colour_frames(run[0], run[-1] + 1)


def trail_of(recording: Recording, tracks: Iterable[Track]) -> np.ndarray:
    """Each pixel's brightest while the tracks shine, in colour if the footage has any.

    White frames are left out, unless there are no others.
    """
    if isinstance(recording, Packed):
        return recording.maximum
    trails: dict[bool, np.ndarray] = {}
    for frame in _frames_of(recording, tracks):
        is_white = frame.is_white(recording.full_scale)
        trails[is_white] = np.maximum(trails.get(is_white, frame.pixels), frame.pixels)
    return trails[min(trails)] if trails else np.zeros(recording.size[::-1], np.uint8)
