"""Whether a track lies among the marks that its plate rests on."""

import numpy as np

from studio.astro.vectors import Array, angle_deg
from studio.reduction.footage.calibration import Calibration

_FAR_DEG = 15.0
_WORSE = 1.5
"""A track is far out if its error is this many times that at the marks."""


def beyond_marks(calibration: Calibration, track_px: Array) -> list[str]:
    """A warning if some of the track is far from every mark, and the plate is much worse there."""
    plate = calibration.plate
    marked = [mark.expected_px for mark in calibration.marks if mark.expected_px and not mark.left_out]
    marked += [(star.x_px, star.y_px) for star in calibration.stars]
    if not marked:
        return []
    apart_deg = angle_deg(plate.directions(track_px)[:, None], plate.directions(np.array(marked))).min(axis=1).max()
    worst_arcmin = plate.errors_arcmin(track_px).max()
    if apart_deg < _FAR_DEG or worst_arcmin < _WORSE * np.median(plate.errors_arcmin(np.array(marked))):
        return []
    return [
        f"The track runs {apart_deg:.0f}° beyond the marks, where the plate may be {worst_arcmin / 60:.1f}° out. "
        "A mark nearer to it would help."
    ]
