"""What is found in a recording with no place or time, and the picture of its meteors' trails."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from studio.reduction.footage.candidates import Detection, Track
from studio.reduction.footage.detection import Progress, detect
from studio.reduction.footage.recording import Frame, Packed, Recording, is_saturated
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import Sources, find_sources

_MOST_TRAIL_FRAMES = 1000


@dataclass(frozen=True, eq=False)
class Survey:
    detection: Detection
    stack: Stack
    sources: Sources
    trail: np.ndarray


def _frames_of(recording: Recording, tracks: Iterable[Track]) -> Iterator[Frame]:
    """The frames in which any of the tracks shines, each once. With no tracks, they are the recording's first."""
    spans = (range(int(track[0].frame), int(track[-1].frame) + 1) for track in tracks if track)
    indices = list(dict.fromkeys(index for span in spans for index in span)) or range(_MOST_TRAIL_FRAMES)
    for _, pairs in groupby(enumerate(sorted(indices[:_MOST_TRAIL_FRAMES])), lambda pair: pair[1] - pair[0]):
        run = [index for _, index in pairs]
        yield from recording.colour_frames(run[0], run[-1] + 1)


def trail_of(recording: Recording, tracks: Iterable[Track], stack: Stack) -> np.ndarray:
    """Each pixel's brightest while the tracks shine, in colour if the footage has any."""
    if isinstance(recording, Packed):
        return recording.maximum
    trail = None
    for frame in _frames_of(recording, tracks):
        if recording.is_still or not is_saturated(frame.pixels, recording.full_scale):
            trail = frame.pixels if trail is None else np.maximum(trail, frame.pixels)
    return stack.pixels if trail is None else trail


def survey_of(recording: Recording, sky: np.ndarray | None, progress: Progress, kept: tuple[Track, ...]) -> Survey:
    """`kept` are the user's own tracks. With no track at all, the trail is that of what was set aside."""
    found = detect(recording, sky, progress)
    stack = stack_frames(recording, found.tracks)
    shown = (*kept, *found.tracks) or tuple(candidate.track for candidate in found.candidates)
    return Survey(found, stack, find_sources(stack, sky), trail_of(recording, shown, stack))
