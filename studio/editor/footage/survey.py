"""What is found in a recording with no place or time, and the picture of its meteors' trails."""

from dataclasses import dataclass

import numpy as np

from studio.reduction.footage.brightest import trail_of
from studio.reduction.footage.candidates import Detection, Track
from studio.reduction.footage.detection import Progress, detect
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import Sources, find_sources


@dataclass(frozen=True, eq=False)
class Survey:
    detection: Detection
    stack: Stack
    sources: Sources
    trail: np.ndarray


def survey_of(recording: Recording, sky: np.ndarray | None, progress: Progress, kept: tuple[Track, ...]) -> Survey:
    """`kept` are the user's own tracks. With no track at all, the trail is that of what was set aside."""
    found = detect(recording, sky, progress)
    stack = stack_frames(recording, found.tracks)
    shown = (*kept, *found.tracks) or tuple(candidate.track for candidate in found.candidates)
    return Survey(found, stack, find_sources(stack, sky), trail_of(recording, shown))
