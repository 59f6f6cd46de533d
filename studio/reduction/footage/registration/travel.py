"""Telling that a camera travels: near things stream away from the point ahead, and far things do not."""

from dataclasses import replace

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


def _flow(first: View, second: View) -> Matches:
    """The corners that can be followed there and back, each in its own way."""
    old, new = (cv2.convertScaleAbs(view.detail, alpha=4, beta=128) for view in (first, second))
    start = first.corners.astype(np.float32)
    there, found, _ = cv2.calcOpticalFlowPyrLK(old, new, start, None, winSize=(15, 15), maxLevel=3)
    back, returned, _ = cv2.calcOpticalFlowPyrLK(new, old, there, None, winSize=(15, 15), maxLevel=3)
    matches = Matches(first.corners, there.astype(float), np.tile(0.05 * np.eye(2), (len(start), 1, 1)))
    return matches[((found & returned).ravel() > 0) & (norm(back - start) < _RETURN_PX)]


def _source_of(points: Array, flows: Array, shares: Array) -> tuple[Array, np.ndarray]:
    """The point from which most of the flows stream, in a camera's own units, and which of them do."""
    lines = np.cross(np.c_[points, np.ones(len(points))], np.c_[unit(flows), np.zeros(len(points))])
    one, other = np.random.default_rng(0).integers(len(points), size=(2, _TRIES))
    tries = unit(np.cross(lines[one], lines[other]) + 1e-12)
    tries = np.vstack([tries, -tries])
    outward = unit(points * tries[:, None, 2:] - tries[:, None, :2] + 1e-12)
    aligned = np.sum(outward * unit(flows), axis=2) > _ALIGNED
    best = int(np.argmax(aligned @ shares))
    finer = np.linalg.svd(lines[aligned[best]] * np.sqrt(norm(flows[aligned[best]]))[:, None])[2][-1]
    return finer * np.sign(finer @ tries[best]), aligned[best]


def way_ahead(camera: Camera, first: View, second: View, turn: Array) -> Array | None:
    """The `Camera.ahead` that two views show, if any. `turn` is what their far parts do."""
    if len(first.corners) < _FEWEST_SQUARES or len(flow := _flow(first, second)) < _FEWEST_SQUARES:
        return None
    shares = shares_of(flow.key_px, camera.size)
    rigid = fit_turn(camera, flow, turn).homography
    if shares @ (norm(flow.own_px - mapped(rigid, flow.key_px)) < _STREAMING_PX) > _RIGID * shares.sum():
        return None
    far = fit_turn(replace(camera, zoom_sigma=0, shutter_sigma=0), flow, turn).homography
    flows = flow.own_px - mapped(far, flow.key_px)
    moves = norm(flows) > max(_STREAMING_PX, _STREAMING_WIDTHS_S * camera.size.max() * (second.time_s - first.time_s))
    if shares[moves].sum() < _FEWEST_SQUARES:
        return None
    ahead, streams = _source_of(mapped(camera.to_own, flow.own_px[moves]), flows[moves], shares[moves])
    needed = max(_FEWEST_SQUARES, _SHARE_OF_ALL * shares.sum(), _SHARE_OF_MOVING * shares[moves].sum())
    if shares[moves][streams].sum() < needed:
        return None
    return ahead if np.ptp(flow.own_px[moves][streams, 0]) > _LEAST_EXTENT * camera.size[0] else None
