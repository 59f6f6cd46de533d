"""Telling that a camera travels: near things stream away from the point ahead, and far things do not."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.matching import Matches
from studio.reduction.footage.registration.turning import Camera, fit_turn
from studio.reduction.footage.registration.views import View, shares_of

_RETURN_PX = 1.0
_STREAMING_WIDTHS_S, _STREAMING_PX = 0.012, 1.2
"""Cloud drifts more slowly than this."""
_TRIES, _ALIGNED = 200, np.cos(np.radians(15))
_FEWEST_SQUARES, _SHARE_OF_ALL, _SHARE_OF_MOVING, _LEAST_EXTENT = 6, 0.25, 0.55, 0.4
_RIGID = 0.8
"""If a turn and a zoom explain this share of the picture, it shows no parallax."""
_SPARSE_SQUARES, _SOME_SQUARES, _MOST_PAIRS, _EACH_PART = 2.0, 1.0, 0.7, 0.1
"""On a bare road, a pair of views has the first streaming on average, and most pairs have the second.

So has the roadside alone, on average.
"""
_ROADSIDE_SLOPE = 0.15
"""What streams less steeply downward than this is beside the road. Traffic that is seen from above is steeper."""
_GROUND_BELOW, _BONNET = 0.1, 0.82
"""The near ground lies from this far under the point ahead, in half widths, down to this share of the height."""


@dataclass(frozen=True, eq=False)
class Parallax:
    """What the corners of two views do, once the turn of the camera is taken out."""

    pixels: Array
    flows: Array
    shares: Array
    moves: np.ndarray
    is_rigid: np.ndarray
    """A turn and a zoom explain the corner."""


def _flow(first: View, second: View) -> Matches:
    """The corners that can be followed there and back, each in its own way."""
    old, new = (cv2.convertScaleAbs(view.detail, alpha=4, beta=128) for view in (first, second))
    start = first.corners.astype(np.float32)
    there, found, _ = cv2.calcOpticalFlowPyrLK(old, new, start, None, winSize=(15, 15), maxLevel=3)
    back, returned, _ = cv2.calcOpticalFlowPyrLK(new, old, there, None, winSize=(15, 15), maxLevel=3)
    matches = Matches(first.corners, there.astype(float), np.tile(0.05 * np.eye(2), (len(start), 1, 1)))
    return matches[((found & returned).ravel() > 0) & (norm(back - start) < _RETURN_PX)]


def _are_aligned(points: Array, flows: Array, sources: Array) -> np.ndarray:
    """For each source, which of the flows stream from it."""
    outward = unit(points * sources[:, None, 2:] - sources[:, None, :2] + 1e-12)
    return np.sum(outward * unit(flows), axis=2) > _ALIGNED


def _source_of(points: Array, flows: Array, shares: Array) -> tuple[Array, np.ndarray]:
    """The point from which most of the flows stream, in a camera's own units, and which of them do."""
    lines = np.cross(np.c_[points, np.ones(len(points))], np.c_[unit(flows), np.zeros(len(points))])
    one, other = np.random.default_rng(0).integers(len(points), size=(2, _TRIES))
    tries = unit(np.cross(lines[one], lines[other]) + 1e-12)
    tries = np.vstack([tries, -tries])
    aligned = _are_aligned(points, flows, tries)
    best = int(np.argmax(aligned @ shares))
    finer = np.linalg.svd(lines[aligned[best]] * np.sqrt(norm(flows[aligned[best]]))[:, None])[2][-1]
    return finer * np.sign(finer @ tries[best]), aligned[best]


def parallax_of(camera: Camera, first: View, second: View, turn: Array) -> Parallax | None:
    """`turn` is what the far parts of the views do. It is None if they have too little to follow."""
    if len(first.corners) < _FEWEST_SQUARES or len(flow := _flow(first, second)) < _FEWEST_SQUARES:
        return None
    rigid = fit_turn(camera, flow, turn).homography
    far = fit_turn(replace(camera, zoom_sigma=0, shutter_sigma=0), flow, turn).homography
    flows = flow.own_px - mapped(far, flow.key_px)
    moves = norm(flows) > max(_STREAMING_PX, _STREAMING_WIDTHS_S * camera.size.max() * (second.time_s - first.time_s))
    is_rigid = norm(flow.own_px - mapped(rigid, flow.key_px)) < _STREAMING_PX
    return Parallax(flow.own_px, flows, shares_of(flow.key_px, camera.size), moves, is_rigid)


def way_ahead(camera: Camera, seen: Parallax) -> Array | None:
    """The `Camera.ahead` that one pair of views shows by itself, if any."""
    shares, moves = seen.shares, seen.moves
    if shares @ seen.is_rigid > _RIGID * shares.sum() or shares[moves].sum() < _FEWEST_SQUARES:
        return None
    ahead, streams = _source_of(mapped(camera.to_own, seen.pixels[moves]), seen.flows[moves], shares[moves])
    needed = max(_FEWEST_SQUARES, _SHARE_OF_ALL * shares.sum(), _SHARE_OF_MOVING * shares[moves].sum())
    if shares[moves][streams].sum() < needed:
        return None
    return ahead if np.ptp(seen.pixels[moves][streams, 0]) > _LEAST_EXTENT * camera.size[0] else None


def road_ahead(camera: Camera, pairs: list[Parallax]) -> Array | None:
    """The `Camera.ahead` that all the pairs show together, where a bare or blurred road gives each too little.

    Things must stream from one point throughout the clip, on both sides of it, and as no zoom would move them. So must
    the roadside and the near ground, which stay still beside passing traffic and under passing cloud.
    """
    if len(pairs) < 3:
        return None
    pixels, flows = np.vstack([it.pixels for it in pairs]), np.vstack([it.flows for it in pairs])
    shares = np.concatenate([it.shares for it in pairs])
    moves = np.concatenate([it.moves & ~it.is_rigid for it in pairs])
    points, needed = mapped(camera.to_own, pixels), _SPARSE_SQUARES * len(pairs)
    if shares @ moves < needed:
        return None
    ahead, streams = _source_of(points[moves], flows[moves], shares[moves])[0], np.zeros(len(shares))
    streams[moves] = shares[moves] * _are_aligned(points[moves], flows[moves], ahead[None])[0]
    if streams.sum() < max(needed, _SHARE_OF_MOVING * (shares @ moves)) or abs(ahead[2]) < 0.5:
        return None
    by_pair = np.bincount(np.repeat(np.arange(len(pairs)), [len(it.shares) for it in pairs]), streams)
    right, down = (points - ahead[:2] / ahead[2]).T
    is_ground = (down > _GROUND_BELOW) & (pixels[:, 1] < _BONNET * camera.size[1])
    is_roadside = down < _ROADSIDE_SLOPE * np.abs(right)
    # Corners slip along the edges that run toward the point, but inward as often as outward.
    slips = shares * moves * _are_aligned(points, flows, -ahead[None])[0]
    is_road = (
        np.mean(by_pair >= _SOME_SQUARES) >= _MOST_PAIRS
        and all(streams @ part > _EACH_PART * streams.sum() for part in (right < 0, right > 0, is_ground))
        and (streams - slips) @ is_roadside > _SOME_SQUARES * len(pairs)
        and np.ptp(pixels[streams > 0, 0]) > _LEAST_EXTENT * camera.size[0]
        and streams @ is_ground > shares @ (is_ground & ~moves)
    )
    return ahead if is_road else None
