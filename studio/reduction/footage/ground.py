"""The ground in a picture, as far as a sharp skyline shows it."""

import cv2
import numpy as np

_GROUND_SIDE_PX = 320
_SKYLINE_STEP = 0.08
"""The least step of light at a skyline, as a part of the picture's range of light."""


def ground_of(pixels: np.ndarray) -> np.ndarray:
    """What sharp edges seal off from a brighter sky above. Cloud's edges are softer, and wires are too thin."""
    size = np.maximum(np.round(np.array(pixels.shape[::-1]) * _GROUND_SIDE_PX / max(pixels.shape)), 2).astype(int)
    small = cv2.medianBlur(cv2.resize(pixels, tuple(size), interpolation=cv2.INTER_AREA), 5)
    steps = cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    edges = cv2.dilate(
        (steps > _SKYLINE_STEP * np.ptp(np.percentile(small, [2, 98]))).astype(np.uint8), np.ones((3, 3))
    )
    labels = cv2.connectedComponents(1 - edges, connectivity=4)[1]
    areas = np.bincount(labels[: size[1] // 3].ravel(), minlength=2)[1:]
    sky = labels == 1 + areas.argmax()
    ground = ~np.maximum.accumulate(sky[::-1])[::-1] & sky.any(axis=0)
    ground[: size[1] // 3] = False
    # A mere gap between trees is no sky, and a strip of dark sky under a lit roof or cloud is no ground.
    is_sealed = sky.mean() > 0.15 and ground.mean() > 0.1 and not sky[-size[1] // 8 :].any()
    return (ground & (is_sealed and np.median(small[ground]) < np.median(small[sky]))).astype(np.float32)
