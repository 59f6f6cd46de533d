"""From the links between frames to each frame's place in one steady picture, and the error of that place."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.bridging import WANDER_WIDTHS_S, bridge
from studio.reduction.footage.registration.lens import learnt
from studio.reduction.footage.registration.tracking import Link
from studio.reduction.footage.registration.turning import Camera, Turn

_LENS_ERROR, _BARREL_ERROR = 0.006, 0.1
"""Of the distance that the picture has moved, and of that times the barrel, since no lens is quite like its model."""
_HASTE_ERROR = 0.06
"""Of the distance that the picture slides during a frame, which blurs it and shears it."""
_DRIFT_WIDTHS_S = 0.0015
"""How fast the far scenery of a travelling camera is taken to creep, unnoticed."""
_HASTE, _DOUBT = 3.0, 0.05
"""What counts against a frame as the anchor: each pixel that it slides, and each that it is out, in half widths."""


@dataclass(frozen=True, eq=False)
class Placing:
    """All is in the pixels of the views."""

    homographies: Array
    """From each frame, once it is straightened, to the anchor."""
    barrel: float
    error_px: Array
    is_bridged: np.ndarray
    """Nothing links the frame to the anchor, so its place is a guess."""
    is_zoomed: bool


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


def _middlemost(camera: Camera, poses: Array, frames: np.ndarray, faults: Array) -> int:
    """The frame that looks nearest to the middle of the camera's sweep, unless its `faults` outweigh that."""
    if camera.ahead is not None:
        return int(frames[len(frames) // 2])
    tangent = max(camera.width, 0.01) ** 0.5
    x, y, z = (camera.to_own @ poses[frames] @ np.r_[(camera.size - 1) / 2, 1] * (tangent, tangent, 1)).T
    angles = np.c_[np.unwrap(np.arctan2(x, z)), np.arctan2(y, np.hypot(x, z))]
    off = norm(angles - (angles.min(axis=0) + angles.max(axis=0)) / 2) / tangent
    return int(frames[np.argmin(off + faults[frames])])


def _paces(camera: Camera, links: list[Link], runs: np.ndarray) -> Array:
    """How far the picture slides in each frame, in the camera's own units."""
    count, middle = len(runs), camera.size / 2
    steps = np.full((count + 1, 2), np.nan)
    for run in np.flatnonzero(np.bincount(runs) > 1):
        frames = np.flatnonzero(runs == run)
        poses, _ = _chained(links, [link.turn for link in links], count, frames[0])
        for frame in frames[1:][np.diff(frames) == 1]:
            steps[frame] = mapped(np.linalg.inv(poses[frame]) @ poses[frame - 1], middle)[0] - middle
    sides = np.array([steps[:-1], steps[1:]])
    return np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1) / camera.half_px


def _guessed_link(camera: Camera, links: list[Link], turns: list[Turn], time_s: Array, ends: tuple[int, int]) -> Link:
    """Across a gap between two runs, the camera is taken to have kept the pace at which it left the first."""
    early, late = ends
    poses, variances = _chained(links, turns, len(time_s), early)
    before = next((it for it in range(max(early - 4, 0), early) if np.isfinite(variances[it])), early)
    apart_s = float(time_s[late] - time_s[early])
    pace = (mapped(poses[before], camera.size / 2)[0] - camera.size / 2) / (time_s[early] - time_s[before] or np.inf)
    slide = np.clip(pace * apart_s / camera.half_px, -1, 1)
    homography = np.linalg.inv(camera.to_own) @ camera.turned(np.r_[slide, 0]) @ camera.to_own
    error_px = float(np.hypot(norm(pace), WANDER_WIDTHS_S * camera.size.max()) * apart_s)
    return Link(early, late, apart_s, replace(turns[0], homography=homography, error_px=error_px))


def place(loose: Camera, links: list[Link], time_s: Array) -> Placing:
    """The anchor is in the longest run of linked frames."""
    count = len(time_s)
    runs = connected_components(_graph(links, [link.turn for link in links], count), directed=False)[1]
    lens = learnt(loose, links, _paces(loose, links, runs))
    camera, turns = lens.camera, [lens.refit(link) for link in links]
    sizes = np.bincount(runs)
    longest = np.flatnonzero(runs == sizes.argmax())
    poses, variances = _chained(links, turns, count, longest[0])
    own = np.zeros(count)
    own[[link.frame for link in links]] = [turn.error_px for turn in turns]
    own[[link.key for link in links]] = 0
    anchor = _middlemost(camera, poses, longest, _DOUBT * own + _HASTE * norm(lens.paces))
    joined = set()
    for early, late in pairwise(np.flatnonzero(sizes[runs] > 1).tolist()):
        joined.add(runs[early])
        if runs[late] not in joined:
            guessed = _guessed_link(camera, links, turns, time_s, (early, late))
            links, turns = [*links, guessed], [*turns, guessed.turn]
    poses, variances = _chained(links, turns, count, anchor)
    shifts_px = np.array([min(camera.shift_px(pose), 4 * camera.half_px) for pose in poses])
    lens_px = shifts_px * norm(np.array([_LENS_ERROR, camera.width_sigma / 4, _BARREL_ERROR * lens.barrel]))
    lens_px *= 1 + (shifts_px / camera.half_px) ** 2  # an error of the field grows as the cube of the turn
    drift_px = (camera.ahead is not None) * _DRIFT_WIDTHS_S * camera.size.max() * (time_s - time_s[anchor])
    variances[anchor] = np.median([turn.error_px**2 for turn in turns]) / 2
    errors_px = np.sqrt(variances + (_HASTE_ERROR * camera.half_px * norm(lens.paces)) ** 2 + lens_px**2 + drift_px**2)
    bridge(camera, poses, errors_px, time_s)
    poses = poses @ np.array([lens.unrolling(frame) for frame in range(count)])
    return Placing(poses, lens.barrel, errors_px, runs != runs[anchor], camera.zoom_sigma > 0)
