"""The mean of the frames without the meteor, and whether the camera kept still through them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import cv2
import numpy as np

from studio.reduction.footage.candidates import Track
from studio.reduction.footage.recording import Frame, Packed, Recording, is_saturated
from studio.reduction.footage.registration.views import View

STILL_PX = 0.7
_STACK_S, _MOST_FRAMES, _FEWEST_FRAMES = 10.0, 400, 8
_PART_FRAMES, _FEWEST_CORNERS = 6, 3
_AROUND_S = 0.7
_HEAD_RADII = 4
_FILLING = 1e-4
"""The weight of the mosaic around a steadied frame, which counts only where no frame saw."""
_SURE = 0.06
"""The least peak of a phase correlation that noise does not reach."""


@dataclass(frozen=True, eq=False)
class Stack:
    pixels: np.ndarray
    time_s: float
    """Of the middle of the exposure."""
    full_scale: float
    shake_px: float = 0.0
    """How far the picture moved while the meteor shone, and just before and after."""


def _parts(recording: Recording, wanted: list[int]) -> Iterator[tuple[np.ndarray, list[float]]]:
    """Sums of a few frames in a row, with their times."""
    chosen = set(wanted)
    frames = (frame for frame in recording.frames(min(wanted), max(wanted) + 1) if frame.index in chosen)
    usable = (frame for frame in frames if recording.is_still or not is_saturated(frame.pixels, recording.full_scale))
    for _, part in groupby(usable, lambda frame: frame.index // _PART_FRAMES):
        total, times = np.zeros(recording.size[::-1], np.float32), []
        for frame in part:
            total += frame.pixels
            times.append(frame.time_s)
        yield total, times


def _points_of_light(pixels: np.ndarray) -> np.ndarray:
    detail = cv2.GaussianBlur(pixels, (0, 0), 1.2) - cv2.blur(pixels, (9, 9))
    low = float(np.percentile(detail[::3, ::3], 99))
    return cv2.GaussianBlur(np.clip(detail - low, 0, 6 * low), (0, 0), 1)


def _reference(recording: Recording, indices: list[int]) -> np.ndarray | None:
    """None if those frames show nothing to follow. In an empty sky, the blotches of compression would seem to move."""
    parts = list(_parts(recording, indices))
    total = sum((part for part, _ in parts), np.zeros(recording.size[::-1], np.float32))
    mean = Frame(0, 0.0, total / max(sum(len(times) for _, times in parts), 1))
    if recording.is_still or len(View.of(mean, recording.full_scale).corners) < _FEWEST_CORNERS:
        return None
    return _points_of_light(total)


def _shift_px(reference: np.ndarray | None, pixels: np.ndarray) -> float:
    if reference is None:
        return 0.0
    (x, y), peak = cv2.phaseCorrelate(reference, _points_of_light(pixels))
    return float(np.hypot(x, y)) if peak > _SURE else 0.0


def _steadied_stack(recording: Recording, errors_px: np.ndarray, tracks: tuple[Track, ...], wanted: list[int]) -> Stack:
    """Each pixel's mean over the frames that saw it, the well placed counting most.

    A camera that follows the meteor sees much of the sky only while that shines, so only the head is left out.
    """
    total, weights = np.zeros((2, *recording.size[::-1]), np.float32)
    shares, times = 1 / (1 + (errors_px / max(np.median(errors_px), 1)) ** 4), list[float]()
    for frame in recording.frames(min(wanted), max(wanted) + 1):
        if frame.seen is None or is_saturated(frame.pixels, recording.full_scale):
            continue
        weight = frame.seen * np.float32(shares[frame.index]) + np.float32(_FILLING)
        for point in (point for track in tracks for point in track if -0.1 < frame.time_s - point.time_s < 0.2):
            reach_px = round(_HEAD_RADII * (point.radius_px + 2))
            cv2.circle(weight, (round(point.x_px), round(point.y_px)), reach_px, _FILLING, cv2.FILLED)
        cv2.accumulateProduct(frame.pixels.astype(np.float32), weight, total)
        weights += weight
        times.append(frame.time_s)
    stack_s = float(np.mean(times or recording.time_s[wanted].tolist()))
    return Stack(total / np.maximum(weights, _FILLING), stack_s, recording.full_scale)


def stack_frames(recording: Recording, tracks: tuple[Track, ...] = ()) -> Stack:
    """Up to ten seconds around the best track; any longer, and the stars would trail.

    Frames in which the camera pointed elsewhere than it did as the meteor began are left out.
    """
    time_s = recording.time_s
    if isinstance(recording, Packed):
        return Stack(recording.mean.astype(np.float32), float(time_s.mean()), recording.full_scale)
    first_s, last_s = (tracks[0][0].time_s, tracks[0][-1].time_s) if tracks else (float(time_s[-1]) / 2,) * 2
    near = np.argsort(np.abs(time_s - first_s), kind="stable")
    most = int(np.clip(_STACK_S / recording.step_s, 1, _MOST_FRAMES))
    if recording.motion:
        middle = np.argsort(np.abs(time_s - (first_s + last_s) / 2), kind="stable")[:most].tolist()
        return _steadied_stack(recording, np.array(recording.motion.error_px), tracks, middle)
    lit = np.zeros(len(time_s), bool)
    for track in tracks:
        lit |= (time_s > track[0].time_s - 0.1) & (time_s < track[-1].time_s + 0.4)
    clean = near[~lit[near]] if np.count_nonzero(~lit) >= _FEWEST_FRAMES else near
    wanted = clean[:most].tolist()
    total, times = np.zeros(recording.size[::-1], np.float32), list[float]()
    reference = _reference(recording, wanted[:_PART_FRAMES])
    for part, part_times in _parts(recording, wanted):
        if len(wanted) <= _PART_FRAMES or _shift_px(reference, part) < 2 * STILL_PX:
            total += part
            times += part_times
    around = np.flatnonzero((time_s > first_s - _AROUND_S) & (time_s < last_s + _AROUND_S)).tolist()
    shifts = [_shift_px(reference, part) for part, _ in _parts(recording, around)] if len(around) > _PART_FRAMES else []
    shake_px = sorted([0.0, 0.0, *shifts])[-2]  # a flare can deceive one part
    stack_s = float(np.mean(times or [first_s])) + (recording.exposure_s or 0) / 2
    return Stack(total / max(len(times), 1), stack_s, recording.full_scale, shake_px)
