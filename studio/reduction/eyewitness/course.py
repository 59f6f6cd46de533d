"""Straight paths near a given one, told by six numbers in which their errors are nearly normal."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from studio.astro.earth import horizon_axes_at
from studio.astro.vectors import Array, cross, norm, perpendiculars, unit

PLACE, TURN, STRETCH = slice(0, 3), slice(3, 5), 5
"""The middle's shift east, north and up in km; the turn to the side and upward in radians; the log of the stretch."""
UNITS = np.array([10.0, 10.0, 10.0, 0.1, 0.1, 0.2])
"""Changes of about equal effect, which scale the steps of a fit."""
_STEPS = np.diag(1e-4 * UNITS)


@dataclass(frozen=True, eq=False)
class Course:
    ends_ecef_km: Array
    """The begin and the end."""

    @cached_property
    def middle_ecef_km(self) -> Array:
        return self.ends_ecef_km.mean(axis=0)

    @cached_property
    def length_km(self) -> float:
        return float(norm(self.ends_ecef_km[1] - self.ends_ecef_km[0]))

    @cached_property
    def _horizon(self) -> Array:
        return horizon_axes_at(self.middle_ecef_km)

    @cached_property
    def _axes(self) -> Array:
        """Along the flight, level and to its side, and square to both."""
        ahead = unit(self.ends_ecef_km[1] - self.ends_ecef_km[0])
        side = cross(ahead, self._horizon[2])
        side = unit(side) if norm(side) > 1e-9 else perpendiculars(ahead)[0]
        return np.array([ahead, side, cross(side, ahead)])

    def moved(self, change: Array) -> Array:
        """The ends after each of some changes."""
        turn_rad = norm(change[..., TURN])[..., None]
        ahead = np.cos(turn_rad) * self._axes[0] + np.sinc(turn_rad / np.pi) * change[..., TURN] @ self._axes[1:]
        half_km = ahead * (self.length_km / 2 * np.exp(change[..., STRETCH, None]))
        middle = self.middle_ecef_km + change[..., PLACE] @ self._horizon
        return np.stack([middle - half_km, middle + half_km], axis=-2)

    def _slopes(self, change: Array) -> Array:
        return np.divide((self.moved(change + _STEPS) - self.moved(change)).reshape(6, 6).T, np.diag(_STEPS))

    def changes_for(self, other: "Course", change: Array) -> Array:
        """The matrix that turns small changes of another course, about the one that gives this, into its own."""
        return np.linalg.solve(self._slopes(np.zeros(6)), other._slopes(change)).astype(np.float64)


@dataclass(frozen=True, eq=False)
class RoughPath:
    course: Course
    covariance: Array
    """Of the six numbers that move the course."""

    @property
    def errors(self) -> Array:
        """The change along each independent error of one standard deviation."""
        return np.linalg.cholesky(self.covariance).T.astype(np.float64)


def best_change(misses: Callable[[Array], Array], start: Array | None = None) -> OptimizeResult:
    """The change of a course with the least misses. `misses` takes several changes at once."""

    def slopes(change: Array) -> Array:
        found = misses(np.vstack([change, change + _STEPS]))
        return (found[1:] - found[0]).T / np.diag(_STEPS)

    start = np.zeros(6) if start is None else start
    # The solver's first step is as long as its start is from zero, so it is always started at zero.
    found = least_squares(
        lambda step: misses((start + step)[None])[0],
        np.zeros(6),
        lambda step: slopes(start + step),
        x_scale=UNITS,
        ftol=1e-5,
        max_nfev=60,
    )
    found.x += start
    return found
