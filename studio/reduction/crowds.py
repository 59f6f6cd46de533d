"""Whether two crowds of witnesses point to different places, by their bearings alone and without fitting a path."""

from collections.abc import Sequence

import numpy as np

from studio.astro.earth import MEAN_RADIUS_KM, horizon_axes
from studio.astro.vectors import Array, from_angles
from studio.reduction.testimony import Report, Testimony

_SCATTER_RAD, _WILD_SHARE = np.radians(25), 0.25
_OFFSETS = np.linspace(-700, 700, 71) / MEAN_RADIUS_KM
_MOST_REPORTS = 150
_LEAST_GAIN, _LEAST_GAIN_EACH = 10.0, 0.5
"""In log-likelihood, in all and for each report of the smaller crowd. Crowds on two sides of one path see different
parts of it, which gives a small gain for each report, however many they are."""


def _support(reports: Sequence[Report], points: Array) -> Array:
    """The log-likelihood that each point is below the path's first end, and that it is below its last."""
    support, sharpness = np.zeros((2, len(points))), _SCATTER_RAD**-2
    for report in reports:
        east, north, _ = horizon_axes(report.lat_deg, report.lon_deg)
        bearings_rad = np.arctan2(points @ east, points @ north)
        for end, azimuth_deg in enumerate((report.first_azimuth_deg, report.last_azimuth_deg)):
            if azimuth_deg is not None:
                density = np.exp(sharpness * np.cos(bearings_rad - np.radians(azimuth_deg))) / np.i0(sharpness)
                support[end] += np.log(_WILD_SHARE + (1 - _WILD_SHARE) * density)
    return support


def point_apart(one: Sequence[Report], other: Sequence[Report]) -> bool:
    """Whether a path for each crowd explains their bearings far better than one path for both."""
    crowds = [Testimony(reports=tuple(crowd[:: 1 + len(crowd) // _MOST_REPORTS])) for crowd in (one, other)]
    if not crowds[0].fits_place(*crowds[1].middle_deg):
        return True
    middle = sum(from_angles(*crowd.middle_deg[::-1]) for crowd in crowds) / 2
    east, north, _ = horizon_axes(*crowds[0].middle_deg)
    points = (middle + _OFFSETS[:, None, None] * east + _OFFSETS[:, None] * north).reshape(-1, 3)
    first, second = (_support(crowd.reports, points) for crowd in crowds)
    gain = (first.max(axis=1) + second.max(axis=1) - (first + second).max(axis=1)).sum()
    return bool(gain > max(_LEAST_GAIN, _LEAST_GAIN_EACH * min(len(crowd.reports) for crowd in crowds)))
