"""Laying out the steady picture about its anchor frame, and saying in plain words what was done and what was not."""

from collections.abc import Iterator

import cv2
import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import MOST_PIXELS, MOST_STUCK, Motion, mapped, straightened
from studio.reduction.footage.registration.placing import Placing
from studio.reduction.footage.registration.survey import Survey
from studio.reduction.footage.registration.views import binning_for

_MOST_MARGIN = 0.8
"""On each side, as a share of a frame's longer side."""
_MOST_FRAME_AREAS = 5.0
_FEW_BRIDGED = 2


def _margins_px(frame_size: Array, homographies: Array, barrel: float) -> Array:
    """How far the steady picture reaches beyond the anchor, to either side and above and below."""
    ends = np.array([(x, y) for x in (0, frame_size[0] - 1) for y in (0, frame_size[1] - 1)])
    sent = homographies @ np.c_[straightened(ends, frame_size, barrel), np.ones(4)].T
    corners = sent[:, :2] / np.maximum(sent[:, 2:], 1e-3)
    beyond = np.abs(corners - (frame_size[:, None] - 1) / 2).max(axis=(0, 2)) - (frame_size - 1) / 2
    margins = np.clip(beyond, 0, _MOST_MARGIN * frame_size.max())
    # A sweep spreads the corners across itself too, but the meteor lies along it.
    is_wide = np.greater(*np.ptp(corners.mean(axis=2).clip(-2 * frame_size, 3 * frame_size), axis=0))
    most = max(min(_MOST_FRAME_AREAS * frame_size.prod(), MOST_PIXELS), frame_size.prod())
    while np.prod(frame_size + 2 * np.round(margins)) > most:
        margins *= (0.99, 0.9) if is_wide else (0.9, 0.99)
    return np.round(margins)


def _boxes(stuck: np.ndarray, binning: int) -> tuple[tuple[int, ...], ...]:
    patches = cv2.connectedComponentsWithStats(stuck.astype(np.uint8))[2][1:]
    largest = patches[np.argsort(-patches[:, cv2.CC_STAT_AREA], kind="stable")[:MOST_STUCK]]
    return tuple(map(tuple, (binning * np.c_[largest[:, :2], largest[:, :2] + largest[:, 2:4]]).tolist()))


def _magnification(homography: Array, middle: Array) -> float:
    return float(np.clip(norm(mapped(homography, middle + np.eye(2)) - mapped(homography, middle)).max(), 0.2, 10))


def motion_of(frame_size: tuple[int, int], found: Survey, placing: Placing) -> Motion:
    """The margins are even, so that the lens's axis is in the middle, where a plate expects it."""
    frame, binning = np.array(frame_size), binning_for(frame_size)
    scale = np.diag([binning, binning, 1.0])
    homographies = scale @ placing.homographies @ np.linalg.inv(scale)
    margins, shift = _margins_px(frame, homographies, placing.barrel), np.eye(3)
    shift[:2, 2], size = margins, (frame + 2 * margins).astype(int)
    errors_px = binning * placing.error_px * [_magnification(it, frame / 2) for it in homographies]
    return Motion(
        frame_size=frame_size,
        size=size.tolist(),
        centre_px=((size - 1) / 2).tolist(),
        homographies=[[float(f"{value:.8g}") for value in matrix.ravel()] for matrix in shift @ homographies],
        error_px=np.maximum(errors_px, 0.001).round(3).tolist(),
        is_travelling=found.camera.ahead is not None,
        ahead_px=() if (ahead := found.camera.ahead_px) is None else (binning * ahead).round(1).tolist(),
        barrel=round(placing.barrel, 6),
        stuck=_boxes(found.stuck, binning),
    )


def _spans(chosen: np.ndarray) -> str:
    """Such as "Frames 3 to 9 and 40"."""
    edges = np.flatnonzero(np.diff(np.r_[0, chosen, 0])).reshape(-1, 2)
    if len(edges) > 3:
        return f"{chosen.sum()} frames between {edges[0, 0]} and {edges[-1, 1] - 1}"
    return "Frames " + " and ".join(f"{a}" if b == a + 1 else f"{a} to {b - 1}" for a, b in edges)


def remarks(motion: Motion, placing: Placing) -> Iterator[str]:
    errors_px = np.array(motion.error_px)[~placing.is_bridged]
    if motion.is_travelling:
        yield (
            "It was filmed from a moving vehicle, so only what is far away could be held still, to within "
            f"{errors_px.max():.1f} pixels. It can be measured only from marks on far things in its own frames."
        )
    else:
        yield (
            "The camera moves, as if held in the hand, so its frames were steadied. "
            f"Most are placed to {max(np.median(errors_px), 0.1):.1f} pixels."
        )
    if placing.is_zoomed:
        yield "The camera zooms. That was followed, but less surely than a turn, and it spoils the magnitudes."
    if placing.is_bridged.sum() > _FEW_BRIDGED:
        worst_px = np.array(motion.error_px)[placing.is_bridged].max()
        yield (
            f"{_spans(placing.is_bridged)} show no stars or scenery that tie them to the rest, so their places are "
            f"guessed, and may be {worst_px:.0f} pixels out."
        )
    middles = np.reshape(motion.homographies, (-1, 3, 3)) @ np.r_[np.array(motion.frame_size) / 2, 1]
    if (is_out := np.any((middles[:, :2] < 0) | (middles[:, :2] > middles[:, 2:] * motion.size), axis=1)).any():
        yield (
            f"The camera turns too far for one steady picture. {_spans(is_out)} lie mostly outside it. "
            "If the meteor is in those, trim the clip to the meteor."
        )
