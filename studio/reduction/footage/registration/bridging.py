"""Guessing where a camera pointed while there was nothing to follow, and how far out that guess may be."""

import cv2
import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.turning import Camera

WANDER_WIDTHS_S = 0.1
"""How fast a hand is taken to stray while there is nothing to follow."""
_FEWEST_TRIALS = 10


def _between(camera: Camera, early: Array, late: Array, share: float) -> Array:
    """A pose part of the way from one to another."""
    spots = camera.spots_px[[0, 2, 6, 8]]
    moved = spots + share * np.clip(mapped(np.linalg.inv(early) @ late, spots) - spots, -camera.size, camera.size)
    step = cv2.getPerspectiveTransform(spots.astype(np.float32), moved.astype(np.float32))
    return early @ step if np.linalg.det(step) > 0.05 else early


def _straying_px(middles: Array, time_s: Array, before: int, after: int, width_px: float) -> float:
    """How far a frame may be from a straight line between those so many frames before and after it.

    The same guess is tried on the frames whose places are known, which are not NaN in `middles`.
    """
    span, step_s = before + after, float(np.median(np.diff(time_s)))
    if not (before and after):
        misses = middles[span:] - middles[:-span]
    else:
        misses = middles[before:-after] - (after * middles[:-span] + before * middles[span:]) / span
    misses, blind_s = misses[np.isfinite(misses[:, 0])], step_s * (before * after / span or span)
    tried_px = float(np.sqrt(np.mean(misses**2))) if len(misses) >= _FEWEST_TRIALS else 0.0
    # A hand that has lost the scenery is not doing what it did before, and the longer it is, the less so.
    return float(np.hypot(1.5 * tried_px, WANDER_WIDTHS_S * width_px * blind_s * min(2 * blind_s, 1)))


def _swerving_px(middles: Array, early: int, frame: int, late: int) -> float:
    """How far a frame would be from its guess, had the camera kept the pace that it had on either side of the gap."""
    chord = (middles[late] - middles[early]) / max(late - early, 1)
    sides = [(early - 1, early)] * (frame > early > 0) + [(late, late + 1)] * (frame < late < len(middles) - 1)
    swerves = [float(norm(middles[end] - middles[start] - chord)) for start, end in sides]
    frames = (frame - early) * (late - frame) / (late - early) if late > early else abs(frame - early)
    return max(filter(np.isfinite, swerves), default=0.0) * frames / 2


def bridge(camera: Camera, poses: Array, errors_px: Array, time_s: Array) -> None:
    """Give the frames whose error is infinite a pose between their neighbours', and an error to match."""
    known = np.flatnonzero(np.isfinite(errors_px))
    middles = np.array([mapped(pose, camera.size / 2)[0] for pose in poses])
    middles[~np.isfinite(errors_px)] = np.nan
    for frame in np.flatnonzero(~np.isfinite(errors_px)).tolist():
        following = int(np.searchsorted(known, frame))
        early, late = known[[max(following - 1, 0), min(following, len(known) - 1)]].tolist()
        poses[frame] = _between(camera, poses[early], poses[late], (frame - early) / (late - early or np.inf))
        straying_px = _straying_px(middles, time_s, max(frame - early, 0), max(late - frame, 0), camera.size.max())
        straying_px = max(straying_px, _swerving_px(middles, early, frame, late))
        errors_px[frame] = np.hypot(max(errors_px[early], errors_px[late]), straying_px)
