"""Where a rough path may really lie: the errors of its points, in the form that pictures need."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from studio.astro.vectors import Array, interpolate
from studio.reduction.path_spread import track_outline_ecef_km
from studio.reduction.solution import Solution, Version

_STRIDE = 6
_GROUND_SIGMAS = 2.0
_LEAST_SIGMA_KM = 2.0
"""A camera can fix the path's plane far better than this, but the band must still be seen to have a width."""


def _points(version: Version) -> Array:
    return version.trajectory.position_ecef_km[::_STRIDE]


@dataclass(frozen=True, eq=False)
class Spread:
    """The first three arrays have a row for each of some evenly timed points of the path."""

    time_s: Array
    position_ecef_km: Array
    covariance_km2: Array
    ground_outline_ecef_km: Array
    """The edge of the ground that the path probably passed over. Its rows are its corners."""

    @classmethod
    def of(cls, solution: Solution) -> Self:
        errors, points = solution.errors(_points), _points(solution)
        return cls(
            solution.trajectory.time_s[::_STRIDE],
            points,
            np.einsum("cpi,cpj->pij", errors, errors) + _LEAST_SIGMA_KM**2 * np.eye(3),
            track_outline_ecef_km(solution, _GROUND_SIGMAS),
        )

    def covariance_at(self, time_s: Array) -> Array:
        return interpolate(time_s, self.time_s, self.covariance_km2.reshape(-1, 9)).reshape(-1, 3, 3)

    def outline(self, sigmas: float) -> Array:
        """Points that lie so many standard deviations from both ends of the path, along the axes of their errors."""
        variances, axes = np.linalg.eigh(self.covariance_km2[[0, -1]])
        reach = sigmas * np.sqrt(variances)[:, :, None] * axes.swapaxes(1, 2)
        return (self.position_ecef_km[[0, -1], None] + np.hstack([reach, -reach])).reshape(-1, 3)

    @cached_property
    def widest_sigma_km(self) -> float:
        return float(np.sqrt(np.linalg.eigvalsh(self.covariance_km2).max()))
