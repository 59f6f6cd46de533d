"""A path from eyewitnesses and one camera.

The camera fixes the plane that holds the path, far better than any witness can. The witnesses say where in that plane
it lies. So their estimate, with its errors, is moved just enough to meet the camera's sight-lines.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import Array, dot, norm, unit
from studio.reduction import pointing
from studio.reduction.eyewitness.course import Course, RoughPath, best_change
from studio.reduction.eyewitness.fit import USUAL_HEIGHTS_KM
from studio.reduction.solved_path import SolvedPath

MOST_SIGMAS = 5.0
_LEAST_ERROR_RAD = np.radians(0.1)
"""A real path bends by about this much, as a camera sees it."""
_SEEN_HEIGHT_SIGMA_KM = 20.0
"""A camera may miss the beginning or the end, so the heights at which it saw the meteor are drawn only loosely."""
_EASINGS = (100.0, 10.0, 1.0)
"""The sight-lines are first taken as rough, so that a start far from their plane finds its way there."""


@dataclass(frozen=True, eq=False)
class CameraTrack:
    """One camera's smoothed sight-lines, at even steps of time."""

    eye_ecef_km: Array
    directions: Array
    time_s: Array
    error_rad: float

    @classmethod
    def of(cls, seen: SolvedPath) -> "CameraTrack":
        rays, path = next(fit.rays for fit in seen.stations if fit.used), seen.trajectory
        shared_rad2 = (pointing.shifts_rad(rays) ** 2).sum(axis=(1, 2)) / 2
        error_rad = float(np.sqrt(np.median(rays.error_rad**2 + shared_rad2) + _LEAST_ERROR_RAD**2))
        return cls(rays.origin_ecef_km, unit(path.position_ecef_km - rays.origin_ecef_km), path.time_s, error_rad)

    def distances_km(self, ends: Array, rows: slice | list[int] = slice(None)) -> Array:
        """How far from the begin of each path some of the sight-lines pass it."""
        offset, ahead = ends[..., 0, :] - self.eye_ecef_km, unit(ends[..., 1, :] - ends[..., 0, :])
        cosine, toward_km = ahead @ self.directions[rows].T, offset @ self.directions[rows].T
        return (cosine * toward_km - dot(offset, ahead)[..., None]) / np.maximum(1 - cosine**2, 1e-6)

    def misses(self, ends: Array, easing: float) -> Array:
        """For each path, how its first and last sight-lines miss it, and how unusual the heights there are."""
        ahead = unit(ends[:, 1] - ends[:, 0])
        met = ends[:, :1] + self.distances_km(ends, [0, -1])[..., None] * ahead[:, None]
        apart = (unit(met - self.eye_ecef_km) - self.directions[[0, -1]]) / (easing * self.error_rad)
        return np.c_[apart.reshape(-1, 6), (ellipsoid_height_km(met) - USUAL_HEIGHTS_KM) / _SEEN_HEIGHT_SIGMA_KM]

    def covering(self, ends: Array) -> Array:
        """The same line, lengthened if need be to hold all that the camera saw."""
        first_km, last_km = self.distances_km(ends, [0, -1])
        reach_km = np.array([min(first_km, 0), max(last_km, norm(ends[1] - ends[0]))])
        return ends[0] + reach_km[:, None] * unit(ends[1] - ends[0])

    def pacing(self, ends: Array) -> tuple[Array, Array]:
        """Times on the camera's clock, against distances along a line that covers its track.

        Beyond the track, the meteor keeps the track's mean pace.
        """
        seen_km, length_km = np.maximum.accumulate(self.distances_km(ends)), float(norm(ends[1] - ends[0]))
        pace_s_km = self.time_s[-1] / max(seen_km[-1] - seen_km[0], 1e-3)
        before_s, after_s = pace_s_km * max(seen_km[0], 0), pace_s_km * max(length_km - seen_km[-1], 0)
        return np.r_[-before_s, self.time_s, self.time_s[-1] + after_s], np.r_[0, seen_km, length_km]


def held_to(rough: RoughPath, track: CameraTrack) -> RoughPath | None:
    """The path in the camera's plane, or None if the camera and the witnesses cannot have seen the same flight."""
    whitening, change = np.linalg.inv(rough.errors), np.zeros(6)
    for easing in _EASINGS:

        def misses(changes: Array, easing: float = easing) -> Array:
            return np.c_[changes @ whitening, track.misses(rough.course.moved(changes), easing)]

        found = best_change(misses, change)
        change = found.x
    ends = rough.course.moved(change)
    first_km, last_km = track.distances_km(ends, [0, -1])
    if norm(found.fun) > MOST_SIGMAS or last_km <= first_km:
        return None
    course = Course(ends)
    carried = course.changes_for(rough.course, change)
    return RoughPath(course, carried @ np.linalg.inv(found.jac.T @ found.jac) @ carried.T)
