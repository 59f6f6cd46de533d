"""Whether a track lies among the marks that its plate rests on."""

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.calibration import Calibration

_FAR_DEG = 10.0
_WORSE = 1.5
"""A track is far out if its error is this many times that at the marks."""


def beyond_marks(calibration: Calibration, track_px: Array) -> list[str]:
    """A warning if some of the track is far outside the outline of the marks, and the plate is much worse there."""
    plate = calibration.plate
    marked = [mark.expected_px for mark in calibration.marks if mark.expected_px and not mark.left_out]
    marked += [(star.x_px, star.y_px) for star in calibration.stars]
    if not marked:
        return []
    outline = cv2.convexHull(np.array(marked, np.float32))
    outside_px = max(-cv2.pointPolygonTest(outline, pixel, measureDist=True) for pixel in track_px.tolist())
    apart_deg = outside_px * plate.arcmin_per_px / 60
    worst_arcmin = plate.errors_arcmin(track_px).max()
    if apart_deg < _FAR_DEG or worst_arcmin < _WORSE * np.median(plate.errors_arcmin(np.array(marked))):
        return []
    return [
        f"The track runs {apart_deg:.0f}° beyond the marks, where the plate may be {worst_arcmin / 60:.1f}° out. "
        "A mark nearer to it would help."
    ]
