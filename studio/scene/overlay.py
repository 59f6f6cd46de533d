"""The solution as one station's camera saw it, in the pixels of its own footage.

The checks' view, the report's figure and the camera shot are all drawn from this.
"""

import os
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from studio.astro.apparent import refracted, unrefracted
from studio.astro.earth import SPIN_RAD_S, horizon_axes
from studio.astro.frames import turn_east
from studio.astro.vectors import Array, norm, unit
from studio.reduction.footage.fingerprint import fingerprint
from studio.reduction.residuals import misses_of
from studio.reduction.sightings import Sighting
from studio.reduction.solution import Solution, StationFit
from studio.scene.inversion import pixels_sent_to

_PATH_SAMPLES = 481
_HEIGHT_STEPS = (1, 2, 5, 10, 20, 50)
_MOST_HEIGHT_MARKS = 8
_GOOD_MISS_PX, _GOOD_MISS_ARCMIN, _GOOD_LENGTH_PX = 2.0, 6.0, 40.0


@dataclass(frozen=True)
class Miss:
    """How far a station's measured points lie from the solved path, in its own picture."""

    median_px: float
    worst_px: float
    median_arcmin: float
    timed_px: float | None
    """The median distance from where the solution has the meteor at each point's time. A photograph has none."""


@dataclass(frozen=True)
class HeightMark:
    height: float
    """The height above sea level, in the units that were asked for."""
    time_s: float


class Overlay:
    """The station need not have been used in the solution, which makes its picture an independent check."""

    def __init__(self, solution: Solution, fit: StationFit) -> None:
        link = fit.rays.sighting.footage
        assert link is not None and link.plate is not None
        self.solution, self.path, self.fit = solution, solution.trajectory, fit
        self.shows_path = solution.basis == "cameras"
        """Whether the path is exact enough to be drawn over footage. If not, only what was measured there is."""
        self.id, self.link, self.plate = fit.id, link, link.plate
        self.eye_ecef_km = fit.rays.origin_ecef_km
        self.points_px: Array = np.c_[link.x_px, link.y_px][fit.rays.rows]
        """The measured points that the user has not excluded."""
        self.stars_px: Array = np.array([(star.x_px, star.y_px) for star in link.stars]).reshape(-1, 2)
        self.path_time_s: Array = np.linspace(0, self.path.duration_s, _PATH_SAMPLES)

    @cached_property
    def _axes(self) -> Array:
        """The plate's east, north and up, as the solver took them after correcting the station's site and clock."""
        rays, measured_at = self.fit.rays, self.fit.rays.sighting.site
        if not rays.from_sky:
            return horizon_axes(rays.site.lat_deg, rays.site.lon_deg)
        turn_rad = -SPIN_RAD_S * (rays.pinned_offset_s or rays.shift_s)
        return turn_east(horizon_axes(measured_at.lat_deg, measured_at.lon_deg), turn_rad)

    def directions_ecef(self, pixels: Array) -> Array:
        """Where the things at some pixels truly lie, with refraction taken off."""
        return unrefracted(self.plate.directions(pixels), self.fit.rays.sighting.site.height_msl_m) @ self._axes

    def _seen(self, points_ecef_km: Array) -> Array:
        toward = unit(points_ecef_km - self.eye_ecef_km) @ self._axes.T
        return refracted(toward, self.fit.rays.sighting.site.height_msl_m)

    def path_px_at(self, time_s: Array) -> Array:
        """The path's pixels at some times. They are NaN where the path is out of the picture, or under the horizon."""
        seen = self._seen(self.path.position_at(time_s))
        return np.where(seen[:, 2:] > 0, self.plate.pixels(seen), np.nan)

    @cached_property
    def path_px(self) -> Array:
        """The path at each of `path_time_s`."""
        return self.path_px_at(self.path_time_s)

    @cached_property
    def track_px(self) -> Array:
        """All that a view of this station must hold: the path within the picture, and every measured point."""
        drawn = np.isfinite(self.path_px[:, 0]) & (self.solution.basis != "eyewitnesses")
        return np.vstack([self.path_px[drawn], np.c_[self.link.x_px, self.link.y_px]])

    @property
    def ends_px(self) -> Array:
        """Where the path comes into the picture and where it ends or leaves. Failing that, the track's own ends."""
        shown = self.path_px[np.isfinite(self.path_px[:, 0])]
        return (shown if len(shown) > 1 else self.track_px)[[0, -1]]

    @cached_property
    def first_light_s(self) -> float:
        """The time in the recording at which the path begins, once the station's clock is corrected."""
        rays = self.fit.rays
        offset_s = self.fit.clock_offset_s
        offset_s = rays.shift_s + (rays.pinned_offset_s or 0.0) if offset_s is None else offset_s
        return self.link.first_point_s - (rays.sighting.start_utc - self.solution.time_utc).total_seconds() - offset_s

    @cached_property
    def row_time_s(self) -> Array:
        """The time of each row of the sighting, on the trajectory's clock. It means nothing for a photograph."""
        return np.array(self.fit.rays.sighting.time_s) + self.link.first_point_s - self.first_light_s

    @property
    def is_timed(self) -> bool:
        return self.fit.rays.is_timed

    def _distances_px(self, points_ecef_km: Array, pixels: Array) -> Array:
        return norm(pixels_sent_to(self._seen(points_ecef_km), self.plate.directions, self.plate.size) - pixels)

    @cached_property
    def miss(self) -> Miss | None:
        """How far the measured points miss the path, or None if every point is excluded."""
        if not len(self.points_px):
            return None
        misses, time_s = self.fit.misses or misses_of(self.fit.rays, self.path), self.row_time_s[self.fit.rays.rows]
        across_px = self._distances_px(misses.on_path_ecef_km, self.points_px)
        flying, timed_px = (time_s >= 0) & (time_s <= self.path.duration_s) & self.is_timed, None
        if flying.any():
            heads = self.path.position_at(time_s[flying])
            timed_px = float(np.median(self._distances_px(heads, self.points_px[flying])))
        median_arcmin = float(np.median(np.abs(misses.across_arcmin)))
        return Miss(float(np.median(across_px)), float(across_px.max()), median_arcmin, timed_px)

    def height_marks(self, apart_px: float, per_km: float = 1.0) -> list[HeightMark]:
        """Round heights along the path in the picture, at the finest step that keeps them so far apart."""
        if not self.shows_path:
            return []
        heights = per_km * np.interp(self.path_time_s, self.path.time_s, self.path.height_msl_km)
        shown = np.isfinite(self.path_px[:, 0])
        for step in _HEIGHT_STEPS:
            levels = np.floor(heights / step)
            at = np.flatnonzero((np.diff(levels) != 0) & shown[1:] & shown[:-1])
            if 0 < len(at) <= _MOST_HEIGHT_MARKS and np.all(norm(np.diff(self.path_px[at], axis=0)) >= apart_px):
                crossed = step * np.maximum(levels[at], levels[at + 1])
                times = self.path_time_s[at] + self.path_time_s[1] * (crossed - heights[at]) / np.diff(heights)[at]
                return [HeightMark(*mark) for mark in zip(crossed.tolist(), times.tolist(), strict=True)]
        middle = np.flatnonzero(shown)[shown.sum() // 2 :][:1]
        return [HeightMark(round(heights[index]), float(self.path_time_s[index])) for index in middle]

    @cached_property
    def length_px(self) -> float:
        """The length of the measured track."""
        return float(norm(np.ptp(self.points_px, axis=0))) if len(self.points_px) else 0.0

    @property
    def is_at_hand(self) -> bool:
        """The footage is where it was, and as it was. `Path.exists` would raise on a name that is too long."""
        path = Path(self.link.path)
        return fingerprint(path) == self.link.fingerprint if self.link.fingerprint else os.path.exists(path)  # noqa: PTH110

    @cached_property
    def _fits(self) -> bool:
        allowed_px = max(_GOOD_MISS_PX, _GOOD_MISS_ARCMIN / self.plate.arcmin_per_px)
        return self.miss is not None and self.miss.median_px < allowed_px

    @property
    def is_good(self) -> bool:
        """It is worth showing unasked: a track of some length, which the path lies on."""
        return self._fits and self.fit.used and self.length_px > _GOOD_LENGTH_PX and self.is_at_hand

    @cached_property
    def appeal(self) -> float:
        """A long track, well inside a picture with many stars, makes the best shot. Video beats a photograph."""
        size = np.array(self.plate.size)
        inset = float((np.minimum(self.track_px, size - self.track_px) / size).min())
        stars = np.log(len(self.stars_px) + 10)
        return float(np.log(self.length_px + 1) + 0.4 * stars + 10 * min(inset, 0.1) + self.is_timed)


def why_no_overlay(sighting: Sighting) -> str | None:
    """What a station lacks for the solution to be drawn over its footage."""
    if sighting.footage is None:
        return f"{sighting.id} was not measured from footage here."
    if sighting.footage.plate is None:
        return (
            f"The plate of {sighting.id} was not kept, as by earlier releases, or is damaged. "
            "Measure its footage again to draw the solution over it."
        )
    return None


@lru_cache(maxsize=8)
def overlays(solution: Solution) -> dict[str, Overlay]:
    """The overlay of each station that has footage and a plate."""
    return {fit.id: Overlay(solution, fit) for fit in solution.stations if not why_no_overlay(fit.rays.sighting)}


def best_overlay(solution: Solution, station: str = "") -> Overlay | None:
    """The named station's if it has one and is used, or else the one that makes the best shot."""
    used = {key: overlay for key, overlay in overlays(solution).items() if overlay.fit.used}
    return used.get(station) or max(used.values(), key=lambda o: (o.is_good, o.is_at_hand, o.appeal), default=None)


def _px(distance_px: float) -> str:
    return f"{distance_px:.{2 if distance_px < 1 else 1}f} px"


def miss_words(overlay: Overlay) -> str:
    if (miss := overlay.miss) is None:
        return "All its points are excluded."
    if not overlay.solution.has_path:
        return "One camera gives no path. The line is its own track, smoothed."
    words = (
        f"The path misses the {len(overlay.points_px)} points by {_px(miss.median_px)} "
        f"({miss.median_arcmin:.1f}′) at the median, and {_px(miss.worst_px)} at worst."
    )
    if miss.timed_px is not None:
        words += f" Moment by moment, the median miss is {_px(miss.timed_px)}."
    if not overlay.fit.used:
        return f"{words} This station is not used, so its clock is not fitted."
    if sum(fit.used for fit in overlay.solution.stations) == 2:
        return f"{words} Any path from only two stations lies on both their tracks."
    return words
