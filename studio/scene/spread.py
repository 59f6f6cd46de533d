"""Where a rough path may really lie: the errors of its points, in the form that pictures need."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from studio.astro.earth import horizon_axes_at
from studio.astro.vectors import Array, interpolate
from studio.reduction.solution import Solution, Version

_STRIDE = 6
_POSSIBLE_PATHS = 90
_LEAST_SIGMA_KM = 2.0
"""A camera can fix the path's plane far better than this, but the band must still be seen to have a width."""


def _points(version: Version) -> Array:
    return version.trajectory.position_ecef_km[::_STRIDE]


@dataclass(frozen=True, eq=False)
class Spread:
    """Each array has a row for each of some evenly timed points of the path."""

    time_s: Array
    position_ecef_km: Array
    covariance_km2: Array
    up: Array
    possible_ecef_km: Array
    """Other paths that the errors allow: paths × points × 3."""

    @classmethod
    def of(cls, solution: Solution) -> Self:
        errors, points = solution.errors(_points), _points(solution)
        return cls(
            solution.trajectory.time_s[::_STRIDE],
            points,
            np.einsum("cpi,cpj->pij", errors, errors) + _LEAST_SIGMA_KM**2 * np.eye(3),
            np.array([horizon_axes_at(point)[2] for point in points]),
            solution.draws(_points, _POSSIBLE_PATHS),
        )

    def covariance_at(self, time_s: Array) -> Array:
        return interpolate(time_s, self.time_s, self.covariance_km2.reshape(-1, 9)).reshape(-1, 3, 3)

    def level_covariance_at(self, time_s: Array) -> Array:
        """The covariance of the points under the path, which have no error in height."""
        up = interpolate(time_s, self.time_s, self.up)
        flattening = np.eye(3) - up[:, :, None] * up[:, None]
        return flattening @ self.covariance_at(time_s) @ flattening

    def outline(self, sigmas: float) -> Array:
        """Points that lie so many standard deviations from both ends of the path, along the axes of their errors."""
        variances, axes = np.linalg.eigh(self.covariance_km2[[0, -1]])
        reach = sigmas * np.sqrt(variances)[:, :, None] * axes.swapaxes(1, 2)
        return (self.position_ecef_km[[0, -1], None] + np.hstack([reach, -reach])).reshape(-1, 3)

    @cached_property
    def widest_sigma_km(self) -> float:
        return float(np.sqrt(np.linalg.eigvalsh(self.covariance_km2).max()))
