"""Whether a satellite's fix belongs to the path that the cameras saw."""

import numpy as np

from studio.astro.vectors import norm, perpendiculars, unit
from studio.reduction.planes import PLATE_ERROR_RAD, Line, Plane
from studio.reduction.sightings import Fix

WILD_SIGMAS = 5.0


def sigmas_from_line(fix: Fix, line: Line, planes: list[Plane]) -> float:
    """How far the fix lies to one side, in its own error and the line's together."""
    across, offset_km = perpendiculars(line.direction), fix.position_ecef_km - line.point_ecef_km
    nearest, held = line.at(float(offset_km @ line.direction)), []
    for plane in planes:
        toward = nearest - plane.rays.origin_ecef_km
        lever = norm(unit(toward) - unit(plane.rays.directions.mean(axis=0)))
        error_rad = np.sqrt(
            plane.scatter_rad**2 + PLATE_ERROR_RAD**2 + plane.stated_rad**2 + (lever * plane.whole_tilt_error_rad) ** 2
        )
        held.append(across @ plane.normal / (error_rad * norm(toward)))
    own = fix.across_sigmas(line.direction) @ across.T
    covariance = np.linalg.inv(own.T @ own) + np.linalg.pinv(np.transpose(held) @ np.array(held))
    return float(np.sqrt(across @ offset_km @ np.linalg.solve(covariance, across @ offset_km)))
