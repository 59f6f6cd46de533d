"""A quick look at a few frames, to tell whether the camera is fixed, held in the hand, or on a vehicle."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.registration.links import link
from studio.reduction.footage.registration.matching import followed
from studio.reduction.footage.registration.travel import parallax_of, road_ahead, way_ahead
from studio.reduction.footage.registration.turning import Camera, Turn
from studio.reduction.footage.registration.views import View, sampled, shares_of, square

_STOPS, _WHOLE_S, _RUN_S = 6, 15.0, 1.5
_SOON_S = (0.04, 0.16)
"""From a fast car the road can be followed only for the first. From a slow one, parallax needs the second."""
_STILL_PX, _MOVED_PX = 0.5, 1.0
_MOSTLY = 0.6
_FEW_SQUARES, _MANY_SQUARES = 2.5, 10
_CAPTION_BAND, _CAPTION_WHITE, _CAPTION_CONTRAST = 0.18, 130, 70
_STARS_WIDTHS_S, _CLOUD_WIDTHS_S = 0.0005, 0.04
"""The fastest that the stars cross a field of 8°, and that low cloud crosses an ordinary one."""
_SHARP = 0.3
"""The share of a patch's contrast that is fine detail. Cloud has less."""
_STUCK_PX, _CAPTION_WIDTHS = 10, 0.05


@dataclass(frozen=True, eq=False)
class Survey:
    camera: Camera
    stuck: np.ndarray
    """Where a view has a clock, a logo or anything else that goes with the camera."""


@dataclass(frozen=True, eq=False)
class _Pair:
    first: View
    second: View
    still_px: Array
    """The corners that kept their places, though any turn should have moved them."""
    is_still: bool = False
    turn: Turn | None = None
    """What the rest of the picture did, if it moved as one."""

    @property
    def apart_s(self) -> float:
        return max(self.second.time_s - self.first.time_s, 1e-3)

    @property
    def far_turn(self) -> Array:
        return self.turn.homography if self.turn and self.turn.support > self.still_squares else np.eye(3)

    @property
    def still_squares(self) -> float:
        """How much of the scenery stood still."""
        return float(shares_of(self.still_px[~_is_caption(self.first, self.still_px)], self.first.size).sum())


def _is_caption(view: View, pixels: Array) -> np.ndarray:
    patches = sampled(view.picture, pixels[:, None] + square(5))
    is_stark = (patches.max(axis=1) > _CAPTION_WHITE) & (np.ptp(patches, axis=1) > _CAPTION_CONTRAST)
    return is_stark & (np.abs(pixels[:, 1] / view.size[1] - 0.5) > 0.5 - _CAPTION_BAND)


def _runs(recording: Recording, soon_s: tuple[float, ...]) -> list[list[int]]:
    """The frames to look at, each with those that come so soon after it.

    A long recording is looked at in three separate places, since the stars turn between them.
    """
    last, run = len(recording.time_s) - 1, round(_RUN_S / recording.step_s)
    soon = np.array([0, *(max(round(it / recording.step_s), number) for number, it in enumerate(soon_s, 1))])
    starts = [np.linspace(0, last - soon[-1], _STOPS)]
    if recording.duration_s > _WHOLE_S:
        starts = [np.array([start, start + run]) for start in np.linspace(0, last - soon[-1] - run, _STOPS // 2)]
    return [np.unique(np.clip(it[:, None] + soon, 0, last).astype(int)).tolist() for it in starts]


def _compared(first: View, second: View) -> _Pair:
    matches = followed(first, first.corners, second, np.eye(3))
    still = matches.key_px[norm(matches.own_px - matches.key_px) < _STILL_PX]
    pair = _Pair(first, second, still)
    if pair.still_squares > max(_MOSTLY * shares_of(first.corners, first.size).sum(), _FEW_SQUARES):
        return replace(pair, is_still=True)
    others = first.corners[norm(first.corners[:, None] - still).min(axis=1, initial=np.inf) > 0]
    turn = link(Camera(first.size), first, second, np.eye(3), is_near=False, corners=others)
    if turn is None or np.median(norm(turn.matches.own_px - turn.matches.key_px)) < _MOVED_PX:
        return replace(pair, is_still=pair.still_squares > _FEW_SQUARES)
    return _Pair(first, second, still[norm(mapped(turn.homography, still) - still) > _MOVED_PX], turn=turn)


def _pairs(recording: Recording, soon_s: tuple[float, ...] = ()) -> Iterator[_Pair]:
    for run in _runs(recording, soon_s):
        views = (View.of(frame, recording.full_scale) for frame in recording.frames_at(run))
        yield from (_compared(first, second) for first, second in pairwise(views))


def _sharpness(view: View, pixels: Array) -> float:
    fine, whole = (sampled(it, pixels[:, None] + square(7)).std(axis=1) for it in (view.detail, view.picture))
    return float(np.median(fine / (whole + 1e-6)))


def _is_held(pairs: list[_Pair]) -> bool:
    """Whether the whole picture moves, in a way that neither cloud, the stars nor a passing lorry would."""
    moved = [(pair, pair.turn) for pair in pairs if pair.turn and pair.turn.support > 2 * pair.still_squares]
    if len(moved) < 2:
        return False
    is_opposed = np.median([pair.still_squares for pair, _ in moved]) > _FEW_SQUARES
    if is_opposed and 2 * len(moved) < len(pairs):
        return False
    paces = np.array([np.mean(it.matches.own_px - it.matches.key_px, axis=0) / pair.apart_s for pair, it in moved])
    widths_s = np.median([np.median(norm(it.matches.own_px - it.matches.key_px)) / pair.apart_s for pair, it in moved])
    widths_s /= pairs[0].first.size.max()
    if widths_s > _CLOUD_WIDTHS_S or (unit(paces + 1e-9) @ unit(paces + 1e-9).T).min() < 0:
        return True
    is_sharp = np.median([_sharpness(pair.first, turn.matches.key_px) for pair, turn in moved]) > _SHARP
    return bool(is_sharp and not is_opposed and widths_s > _STARS_WIDTHS_S)


def _always_still(pairs: list[_Pair], least: float) -> np.ndarray:
    """Where something kept its place in at least so many of the pairs, with the rest of a caption's line."""
    width, height = pairs[0].first.size
    counts = np.zeros((height, width), np.uint8)
    for pair in pairs:
        marked = np.zeros_like(counts)
        for pixel, is_caption in zip(pair.still_px, _is_caption(pair.first, pair.still_px), strict=True):
            reach = (_STUCK_PX + is_caption * _CAPTION_WIDTHS * width, _STUCK_PX * (1 + is_caption))
            cv2.rectangle(marked, (pixel - reach).astype(int), (pixel + reach).astype(int), 1, cv2.FILLED)
        counts += marked
    return counts >= max(least, 2)


def _way_ahead(camera: Camera, pairs: list[_Pair]) -> Array | None:
    """A fixed camera over a busy road sees things stream too, but much of its picture never moves.

    A smooth drive keeps its skyline as still, so the whole clip may yet show a road.
    """
    soon = [pair for pair in pairs if pair.apart_s < 1.5 * _SOON_S[-1]]
    later = [pair for pair in pairs if pair not in soon] or pairs
    seen = [it for pair in soon if (it := parallax_of(camera, pair.first, pair.second, pair.far_turn))]
    if np.median([pair.still_squares for pair in later]) <= _MANY_SQUARES:
        ways = [way for it in seen if (way := way_ahead(camera, it)) is not None]
        if len(ways) >= max(len(soon) / 3, 3):
            return unit(np.median(ways, axis=0))
    return road_ahead(camera, seen)


def survey(recording: Recording, *, force: bool) -> Survey | None:
    """None if the camera is fixed, unless `force` is set."""
    if not force and all(pair.is_still for pair in _pairs(recording)):
        return None
    if not (pairs := list(_pairs(recording, _SOON_S))):
        return None
    camera = Camera(pairs[0].first.size)
    if (ahead := _way_ahead(camera, pairs)) is not None:
        captions = [replace(pair, still_px=pair.still_px[_is_caption(pair.first, pair.still_px)]) for pair in pairs]
        travelling = replace(camera, ahead=ahead, width_sigma=0, zoom_sigma=0, shutter_sigma=0)
        return Survey(travelling, _always_still(captions, 0.8 * len(pairs)))
    moved = [pair for pair in pairs if pair.turn]
    stuck = _always_still(moved, len(moved) / 2) if moved else np.zeros(camera.size[::-1].tolist(), bool)
    return Survey(camera, stuck) if force or _is_held(pairs) else None
