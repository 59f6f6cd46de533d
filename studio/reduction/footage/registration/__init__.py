"""Steadying the footage of a camera that moves, by its stars or its scenery."""

from collections.abc import Callable, Iterator

import cv2
import numpy as np

from studio.reduction.footage.changes import blurred
from studio.reduction.footage.recording import Packed, Recording
from studio.reduction.footage.registration.steady_recording import with_motion
from studio.reduction.footage.registration.survey import Survey, survey
from studio.reduction.footage.registration.tracking import far_part, track
from studio.reduction.footage.registration.views import MARGIN_PX, View, binning_for

__all__ = ["steadied", "with_motion"]

_FEWEST_FRAMES, _SMALLEST_SIDE_PX = 4, 64
_TIME_LAPSE_S = 0.25
"""Between frames that are this far apart, the whole sky may move before a fixed camera."""
_LEAST_LINKED = 0.25


def _usable(recording: Recording, found: Survey, sky: np.ndarray | None) -> np.ndarray:
    usable = ~found.stuck
    if sky is not None:
        usable &= blurred(sky.astype(np.uint8), binning_for(recording.size)) > 0.5
    return (cv2.erode(usable.astype(np.uint8), np.ones((MARGIN_PX, MARGIN_PX), np.uint8)) > 0) & far_part(found.camera)


def steadied(
    recording: Recording,
    sky: np.ndarray | None = None,
    progress: Callable[[int, int], None] | None = None,
    *,
    force: bool = False,
) -> Recording:
    """The same recording if its camera is fixed, or else one with a `motion`, whose frames lie in one steady picture.

    `sky` is false where a mask hides the file's own frames. `progress` may raise to cancel. `force` steadies even a
    camera that seems to be fixed.
    """
    count = len(recording.time_s)
    if isinstance(recording, Packed) or count < _FEWEST_FRAMES or min(recording.size) < _SMALLEST_SIDE_PX:
        if force:
            recording.warn("It was not steadied, as that takes a video or a folder of frames.")
        return recording
    if recording.motion or (recording.step_s > _TIME_LAPSE_S and not force):
        return recording
    if (found := survey(recording, force=force)) is None:
        return recording
    # They are slow to load, and a fixed camera does not need them.
    from studio.reduction.footage.registration.placing import place
    from studio.reduction.footage.registration.steady_picture import motion_of, remarks

    def views(usable: np.ndarray) -> Iterator[View]:
        for frame in recording.frames():
            if progress and frame.index + 1 < count:
                progress(frame.index + 1, count)
            yield View.of(frame, recording.full_scale, usable)
        if progress:
            progress(count, count)

    links = track(found.camera, views(_usable(recording, found, sky)))
    if len(links) < _LEAST_LINKED * count:
        moves = "It was filmed from a moving vehicle, and it" if found.camera.ahead is not None else "It"
        recording.warn(f"{moves} could not be steadied, as too few of its frames show stars or scenery to follow.")
        return recording
    placing = place(found.camera, links, recording.time_s)
    motion = motion_of(recording.size, found, placing)
    for text in remarks(motion, placing):
        recording.warn(text)
    return with_motion(recording, motion, sky)
