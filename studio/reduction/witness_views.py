"""What each eyewitness says they saw, beside what a path would have shown them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from studio.astro.earth import horizon_axes, horizon_axes_at, to_azimuth_altitude, to_ecef_km
from studio.astro.vectors import Array, from_angles, norm, unit
from studio.reduction.testimony import Testimony
from studio.reduction.trajectory import Trajectory

ANGLES = ("first_azimuth_deg", "last_azimuth_deg", "first_altitude_deg", "last_altitude_deg", "descent_deg")
AZIMUTHS, ALTITUDES, DESCENT = slice(0, 2), slice(2, 4), 4
AGREES_WITHIN_DEG = 20.0
FURTHEST_SEEN_KM = 1300.0
"""A meteor 100 km up is under the horizon from about 1,150 km away."""
_PATH_STRIDE = 8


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

    def directions_ecef(self, end: int) -> Array:
        """Where each witness saw it first (0) or last (1)."""
        local = from_angles(90 - self.angles_deg[:, AZIMUTHS][:, end], self.angles_deg[:, ALTITUDES][:, end])
        return np.einsum("ni,nij->nj", local, self.axes)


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
        self.first, self.last = (self.accounts.directions_ecef(end) for end in (0, 1))
        """Earth-fixed unit vectors, as reported. They are NaN without both an azimuth and an altitude."""
        self._points = path.position_ecef_km[::_PATH_STRIDE]
        distances_km = norm(self._points[:, None] - self.position_ecef_km)
        self.distance_km: Array = distances_km.min(axis=0)
        self.nearest_part: Array = distances_km.argmin(axis=0) / (len(self._points) - 1)
        """The share of the flight at which it came nearest."""

    def __len__(self) -> int:
        return len(self.position_ecef_km)

    @cached_property
    def angle_misses_deg(self) -> Array:
        """Each of the reported `ANGLES`, less what the path's ends would have shown."""
        return turn_deg(self.accounts.angles_deg - angles_between(*self.accounts.toward(self._points[[0, -1]])))

    @cached_property
    def miss_deg(self) -> Array:
        """How far a report's bearing lies from that of the nearest part of the path. It is NaN with no azimuth.

        Altitudes are left out, since people remember them as two or three times too high.
        """
        shown = self.accounts.toward(self._points)
        bearings_deg = np.degrees(np.arctan2(shown[..., 0], shown[..., 1]))
        return np.abs(turn_deg(self.accounts.bearing_deg - bearings_deg)).min(axis=0)

    @cached_property
    def arc_deg(self) -> float:
        """The narrowest arc, as seen from the middle of the path, that holds four fifths of those who could see it."""
        middle = self._points[len(self._points) // 2]
        offsets_km = self.position_ecef_km[self.could_see] - middle
        around_deg = np.sort(to_azimuth_altitude(offsets_km, horizon_axes_at(middle))[0])
        reached_deg = np.r_[around_deg, around_deg + 360][int(0.8 * len(around_deg)) :][: len(around_deg)]
        return float(np.min(reached_deg - around_deg, initial=360))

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

    @property
    def reported_duration_s(self) -> float | None:
        """The median of the durations that people chose. It is a memory, and gives no speed."""
        durations_s = [report.duration_s for report in self.testimony.reports if report.duration_s]
        return float(np.median(durations_s)) if durations_s else None
