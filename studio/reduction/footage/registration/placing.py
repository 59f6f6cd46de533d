"""From the links between frames to each frame's place in one steady picture, and the error of that place."""

from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.tracking import Link
from studio.reduction.footage.registration.turning import Camera, Turn, fit_turn

_TRIAL_LINKS = 8
_FIELDS_DEG = np.array([0, 25, 40, 50, 60, 70, 80, 95, 115])
_SHUTTER_SIGMAS = (0.0, 0.002, 0.008)
_ZOOMED, _CLEARLY = 0.015, 10.0
"""A zoom is believed if it is larger than the first, and lowers the cost of a link by the second on average."""
_LENS_ERROR = 0.006
"""Of the distance that the picture has moved. A homography cannot follow what distortion a phone's lens has left."""
_DRIFT_WIDTHS_S = 0.001
"""How fast the far scenery of a travelling camera is taken to creep, unnoticed."""
_WANDER_WIDTHS_S = 0.1
"""How fast a hand is taken to stray while there is nothing to follow, unless the clip shows a faster one."""
_FEWEST_TRIALS = 10


@dataclass(frozen=True, eq=False)
class Placing:
    """All is in the pixels of the views."""

    homographies: Array
    """From each frame to the anchor."""
    error_px: Array
    is_bridged: np.ndarray
    """Nothing links the frame to the anchor, so its place is a guess."""
    is_zoomed: bool


def _refit(camera: Camera, link: Link) -> Turn:
    return fit_turn(camera, link.turn.matches, link.turn.homography, link.apart_s)


def _learnt(loose: Camera, links: list[Link]) -> Camera:
    """The lens, the shutter and the zoom that best explain the links that moved the most."""
    ordered = sorted(links, key=lambda link: -loose.shift_px(link.turn.homography))
    trial = ordered[: max(len(ordered) // 2, 1) : max(len(ordered) // (2 * _TRIAL_LINKS), 1)]

    def cost(camera: Camera, links: list[Link] = trial) -> float:
        return sum(_refit(camera, link).cost for link in links)

    def with_field(camera: Camera) -> Camera:
        widths = np.tan(np.radians(_FIELDS_DEG / 2)) ** 2
        for _ in range(2):
            # The links share their key frames, so together they count as only two.
            costs = np.array([cost(replace(camera, width=width, width_sigma=0)) for width in widths]) * 2 / len(trial)
            odds, best = np.exp((costs.min() - costs) / 2), int(np.argmin(costs))
            width = float(np.average(widths, weights=odds))
            sigma = float(np.sqrt(np.average((widths - width) ** 2, weights=odds)))
            if odds.sum() > 2:
                break
            widths = np.linspace(widths[max(best - 1, 0)], widths[min(best + 1, len(widths) - 1)], len(widths))
        return replace(camera, width=width, width_sigma=sigma)

    camera = with_field(replace(loose, zoom_sigma=0, shutter_sigma=loose.shutter_sigma / 5))
    zoomed = sorted(links, key=lambda link: -abs(link.turn.zoom))[:_TRIAL_LINKS]
    zooming = replace(camera, zoom_sigma=4 * loose.zoom_sigma, width=loose.width, width_sigma=loose.width_sigma)
    is_large = np.median([abs(link.turn.zoom) for link in zoomed]) > _ZOOMED
    if is_large and cost(camera, zoomed) - cost(zooming, zoomed) > _CLEARLY * len(zoomed):
        return zooming
    return min((replace(camera, shutter_sigma=min(it, loose.shutter_sigma)) for it in _SHUTTER_SIGMAS), key=cost)


def _chained(links: list[Link], turns: list[Turn], count: int, root: int) -> tuple[Array, Array]:
    """Each frame's homography to the root and its variance, by the surest way. That is infinite if there is none."""
    steps = {(link.key, link.frame): turn.homography for link, turn in zip(links, turns, strict=True)}
    variances, before = dijkstra(_graph(links, turns, count), directed=False, indices=root, return_predecessors=True)
    poses = np.tile(np.eye(3), (count, 1, 1))
    for frame in np.argsort(variances)[1 : np.isfinite(variances).sum()]:
        other = before[frame]
        pose = poses[other] @ (steps[frame, other] if (frame, other) in steps else np.linalg.inv(steps[other, frame]))
        poses[frame] = pose / np.cbrt(np.linalg.det(pose))
    return poses, variances


def _graph(links: list[Link], turns: list[Turn], count: int) -> coo_array:
    ends = np.array([(link.key, link.frame) for link in links], np.int32).T
    return coo_array(([turn.error_px**2 + 1e-6 for turn in turns], tuple(ends)), shape=(count, count))


def _middlemost(camera: Camera, poses: Array, frames: np.ndarray, variances: Array) -> int:
    """The well-placed frame that looks most nearly at the middle of all that the camera swept."""
    if camera.ahead is not None:
        return int(frames[len(frames) // 2])
    axes = (
        camera.to_own
        @ poses[frames]
        @ np.r_[
            (camera.size - 1) / 2,
            1,
        ][:, None]
    )
    tangent = max(camera.width, 0.01) ** 0.5
    angles = np.unwrap(
        np.arctan2(axes[:, :2, 0] * tangent, np.c_[axes[:, 2], norm(axes[:, ::2, 0] * (tangent, 1))]), axis=0
    )
    off_px = norm(angles - (angles.min(axis=0) + angles.max(axis=0)) / 2) / tangent * camera.half_px
    return int(frames[np.argmin(off_px + 0.05 * camera.half_px * np.sqrt(variances[frames]))])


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
    return float(np.hypot(1.5 * tried_px, _WANDER_WIDTHS_S * width_px * blind_s * min(2 * blind_s, 1)))


def _bridge(camera: Camera, poses: Array, errors_px: Array, time_s: Array) -> None:
    """Give the frames whose error is infinite a pose between their neighbours', and an error to match."""
    known = np.flatnonzero(np.isfinite(errors_px))
    middles = np.array([mapped(pose, camera.size / 2)[0] for pose in poses])
    middles[~np.isfinite(errors_px)] = np.nan
    for frame in np.flatnonzero(~np.isfinite(errors_px)):
        following = int(np.searchsorted(known, frame))
        early, late = known[max(following - 1, 0)], known[min(following, len(known) - 1)]
        poses[frame] = _between(camera, poses[early], poses[late], (frame - early) / (late - early or np.inf))
        straying_px = _straying_px(middles, time_s, max(frame - early, 0), max(late - frame, 0), camera.size.max())
        errors_px[frame] = np.hypot(max(errors_px[early], errors_px[late]), straying_px)


def _guessed_link(camera: Camera, links: list[Link], turns: list[Turn], time_s: Array, ends: tuple[int, int]) -> Link:
    """Across a gap between two runs, the camera is taken to have kept the pace at which it left the first."""
    early, late = ends
    poses, variances = _chained(links, turns, len(time_s), early)
    before = next((it for it in range(max(early - 4, 0), early) if np.isfinite(variances[it])), early)
    apart_s = float(time_s[late] - time_s[early])
    pace = (mapped(poses[before], camera.size / 2)[0] - camera.size / 2) / (time_s[early] - time_s[before] or np.inf)
    slide = np.clip(pace * apart_s / camera.half_px, -1, 1)
    homography = np.linalg.inv(camera.to_own) @ camera.turned(np.r_[slide, 0]) @ camera.to_own
    error_px = float(np.hypot(norm(pace), _WANDER_WIDTHS_S * camera.size.max()) * apart_s)
    return Link(early, late, apart_s, replace(turns[0], homography=homography, error_px=error_px))


def place(loose: Camera, links: list[Link], time_s: Array) -> Placing:
    """The anchor is in the longest run of linked frames."""
    camera, count = _learnt(loose, links), len(time_s)
    turns = [_refit(camera, link) for link in links]
    runs = connected_components(_graph(links, turns, count), directed=False)[1]
    sizes = np.bincount(runs)
    longest = np.flatnonzero(runs == sizes.argmax())
    poses, variances = _chained(links, turns, count, longest[0])
    own = np.zeros(count)
    own[[link.frame for link in links]] = [turn.error_px**2 for turn in turns]
    own[[link.key for link in links]] = 0
    anchor = _middlemost(camera, poses, longest, own)
    joined = set()
    for early, late in pairwise(np.flatnonzero(sizes[runs] > 1).tolist()):
        joined.add(runs[early])
        if runs[late] not in joined:
            guessed = _guessed_link(camera, links, turns, time_s, (early, late))
            links, turns = [*links, guessed], [*turns, guessed.turn]
    poses, variances = _chained(links, turns, count, anchor)
    shifts_px = np.array([min(camera.shift_px(pose), 4 * camera.half_px) for pose in poses])
    lens_px = shifts_px * np.hypot(_LENS_ERROR, camera.width_sigma / 4)
    drift_px = (camera.ahead is not None) * _DRIFT_WIDTHS_S * camera.size.max() * (time_s - time_s[anchor])
    variances[anchor] = np.median([turn.error_px**2 for turn in turns]) / 2
    errors_px = np.sqrt(variances + lens_px**2 + drift_px**2)
    _bridge(camera, poses, errors_px, time_s)
    return Placing(poses, errors_px, runs != runs[anchor], camera.zoom_sigma > 0)
