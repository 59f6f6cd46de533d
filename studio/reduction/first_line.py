"""The line from which the joint fit starts.

It is where the planes meet, unless rough plates leave them nearly parallel. They then meet almost anywhere, and a fit
that starts there can settle on a false path, of which each camera saw another part. The sight-lines still cross well
within their common plane, so the points at which the tracks begin and end give a line that is near enough.
"""

import numpy as np

from studio.astro.vectors import Array, unit
from studio.reduction.planes import Line, Plane, are_apart, convergence_deg, intersect
from studio.reduction.reconcile import strangeness, supports

WELL_CROSSED_SIGMAS = 10.0
"""Planes that meet at this many of their errors give their line's distance to about a tenth."""


def convergence_sigma_deg(planes: list[Plane]) -> float:
    tilts = sorted(plane.whole_tilt_error_rad for plane in planes)
    return float(np.degrees(np.hypot(tilts[-1], tilts[-2])))


def _nearest_point_km(planes: list[Plane], row: int) -> Array:
    """The point that is nearest to one sight-line of each camera."""
    directions = np.array([plane.rays.directions[plane.inliers][row] for plane in planes])
    across = np.eye(3) - directions[:, :, None] * directions[:, None]
    offsets = across @ np.array([plane.rays.origin_ecef_km for plane in planes])[..., None]
    return np.linalg.lstsq(across.reshape(-1, 3), offsets.ravel())[0]


def first_line(planes: list[Plane]) -> Line:
    """Of the planes' line and that of the tracks' ends, it is the one on which the cameras agree better."""
    line, timed = intersect(planes), [plane for plane in planes if plane.rays.is_timed]
    sharp = [plane.rays for plane in planes if not plane.rays.has_rough_plate]
    is_well_crossed = convergence_deg(planes) > WELL_CROSSED_SIGMAS * convergence_sigma_deg(planes)
    if is_well_crossed or are_apart(sharp) or not are_apart([plane.rays for plane in timed]):
        return line
    begin_km, end_km = _nearest_point_km(timed, 0), _nearest_point_km(timed, -1)
    lines = (line, Line((begin_km + end_km) / 2, unit(end_km - begin_km)))
    likely = [each for each in lines if all(supports(each, plane) for plane in planes)]
    return min(likely, key=lambda each: strangeness(each, planes), default=line)
