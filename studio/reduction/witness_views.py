"""What each eyewitness says they saw, beside what a path would have shown them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from studio.astro.earth import horizon_axes, horizon_axes_at, to_azimuth_altitude, to_ecef_km
from studio.astro.vectors import Array, norm, unit
from studio.reduction.testimony import Testimony
from studio.reduction.trajectory import Trajectory

ANGLES = ("first_azimuth_deg", "last_azimuth_deg", "first_altitude_deg", "last_altitude_deg", "descent_deg")
AZIMUTHS, ALTITUDES, DESCENT = slice(0, 2), slice(2, 4), 4
AGREES_WITHIN_DEG = 20.0
FURTHEST_SEEN_KM = 1300.0
"""A meteor 100 km up is under the horizon from about 1,150 km away."""
_PATH_STRIDE, _MOST_RIVALS_TRIED = 8, 300
_AROUND_KM = np.linspace(-800, 800, 41)


def turn_deg(angle: Array) -> Array:
    """The same angle, between −180° and 180°."""
    return angle - 360 * np.rint(angle / 360)


@dataclass(frozen=True, eq=False)
class Accounts:
    """The reports as arrays, with a row for each. What a report does not give is NaN."""

    position_ecef_km: Array
    axes: Array
    """East, north and up at each witness."""
    angles_deg: Array
    """The columns are those of `ANGLES`."""
    experience: Array

    @classmethod
    def of(cls, testimony: Testimony) -> Self:
        places = np.array([(report.lat_deg, report.lon_deg) for report in testimony.reports])
        given = np.array([[getattr(r, name) for name in (*ANGLES, "experience")] for r in testimony.reports], float)
        axes = np.array([horizon_axes(*place) for place in places.tolist()])
        return cls(to_ecef_km(*places.T), axes, given[:, :-1], given[:, -1])

    def only(self, rows: np.ndarray) -> Self:
        return type(self)(self.position_ecef_km[rows], self.axes[rows], self.angles_deg[rows], self.experience[rows])

    def toward(self, points_ecef_km: Array) -> Array:
        """Unit vectors in east, north and up. Each point gains an axis of witnesses, before its last."""
        turned = points_ecef_km @ self.axes.reshape(-1, 3).T
        return unit(turned.reshape(*turned.shape[:-1], -1, 3) - self._own_km)

    @cached_property
    def _own_km(self) -> Array:
        return np.einsum("nij,nj->ni", self.axes, self.position_ecef_km)

    @property
    def sweep_deg(self) -> Array:
        """From the first azimuth to the last, clockwise."""
        return turn_deg(np.diff(self.angles_deg[:, AZIMUTHS])[:, 0])

    @property
    def bearing_deg(self) -> Array:
        """The azimuth of the middle of each track, or of the only end that is given."""
        first, last = self.angles_deg[:, AZIMUTHS].T
        return np.where(np.isnan(self.sweep_deg), np.fmax(first, last), first + self.sweep_deg / 2) % 360

    def bearing_misses_deg(self, points_ecef_km: Array) -> Array:
        """For each point, how far clockwise of it each report's bearing lies."""
        toward = self.toward(points_ecef_km)
        return turn_deg(self.bearing_deg - np.degrees(np.arctan2(toward[..., 0], toward[..., 1])))

    def arc_deg(self, point_ecef_km: Array) -> float:
        """The narrowest arc about a point that holds four fifths of the witnesses."""
        around_deg = np.sort(
            to_azimuth_altitude(self.position_ecef_km - point_ecef_km, horizon_axes_at(point_ecef_km))[0]
        )
        reached_deg = np.r_[around_deg, around_deg + 360][int(0.8 * len(around_deg)) :][: len(around_deg)]
        return float(np.min(reached_deg - around_deg, initial=360))

    @property
    def places_around_ecef_km(self) -> Array:
        """A level grid over all that these witnesses are likely to have seen."""
        centre = np.median(self.position_ecef_km, axis=0)
        return (
            centre + np.stack(np.meshgrid(_AROUND_KM, _AROUND_KM), axis=-1).reshape(-1, 2) @ horizon_axes_at(centre)[:2]
        )


def angles_between(first: Array, last: Array) -> Array:
    """The `ANGLES` of a track between two directions in east, north and up. Its descent is taken half-way along."""
    middle, motion = unit(first + last), last - first
    rightward = motion[..., 0] * middle[..., 1] - motion[..., 1] * middle[..., 0]
    azimuths = [np.arctan2(end[..., 0], end[..., 1]) for end in (first, last)]
    altitudes = [np.arcsin(np.clip(end[..., 2], -1, 1)) for end in (first, last)]
    return np.degrees(np.stack([*azimuths, *altitudes, np.arctan2(rightward, motion[..., 2])], axis=-1))


class WitnessViews:
    """How the reports stand to a path, whether or not it was found from them. Each array has a row for each report."""

    def __init__(self, testimony: Testimony, path: Trajectory) -> None:
        self.testimony, self.accounts = testimony, Accounts.of(testimony)
        self.position_ecef_km = self.accounts.position_ecef_km
        self._points = path.position_ecef_km[::_PATH_STRIDE]
        distances_km = norm(self._points[:, None] - self.position_ecef_km)
        self.distance_km: Array = distances_km.min(axis=0)
        self.nearest_part: Array = distances_km.argmin(axis=0) / (len(self._points) - 1)
        """The share of the flight at which it came nearest."""

    def __len__(self) -> int:
        return len(self.position_ecef_km)

    @cached_property
    def miss_deg(self) -> Array:
        """How far a report's bearing lies from that of the nearest part of the path. It is NaN with no azimuth.

        Altitudes are left out, since people remember them as two or three times too high.
        """
        return np.abs(self.accounts.bearing_misses_deg(self._points)).min(axis=0)

    @cached_property
    def rival_count(self) -> int:
        """About how many of the reports that miss the path point together at some other place."""
        if not len(rows := np.flatnonzero(self.has_direction & self.could_see & ~self.agrees)):
            return 0
        others = self.accounts.only(rows[:: 1 + len(rows) // _MOST_RIVALS_TRIED])
        points_there = np.abs(others.bearing_misses_deg(others.places_around_ecef_km)) < AGREES_WITHIN_DEG
        return round(len(rows) * points_there.mean(axis=1).max())

    @cached_property
    def arc_deg(self) -> float:
        """The arc about the middle of the path that holds most of those who could see it."""
        return self.accounts.only(self.could_see).arc_deg(self._points[len(self._points) // 2])

    @property
    def could_see(self) -> np.ndarray:
        return self.distance_km < FURTHEST_SEEN_KM

    @property
    def agrees(self) -> np.ndarray:
        return (self.miss_deg < AGREES_WITHIN_DEG) & self.could_see

    @property
    def has_direction(self) -> np.ndarray:
        return np.isfinite(self.miss_deg)

    @property
    def median_miss_deg(self) -> float | None:
        return float(np.median(self.miss_deg[self.has_direction])) if self.has_direction.any() else None
