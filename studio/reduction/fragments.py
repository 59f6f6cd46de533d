"""The other fragments that the cameras measured, placed beside the solved path. They never change that path.

A fragment keeps close to its parent, so it is fitted as a departure from it: a lag along the path, which is a low
polynomial in time, and a steady drift to the side. Each camera's clock offset and pointing error are those that the
main body showed. One camera cannot see a drift along its own line of sight, so there the least drift is taken.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, dot, interpolate, norm, unit
from studio.reduction import robust
from studio.reduction.residuals import misses_of
from studio.reduction.sightings import FragmentTrack, Rays, Sighting
from studio.reduction.solved_path import SolvedPath, StationFit
from studio.reduction.trajectory import Trajectory

_SAMPLES = 61
_FEWEST_POINTS = 3
_POINTS_FOR_A_TERM, _MOST_LAG_TERMS = 3, 4
_REWEIGHTINGS = 5
_LEAST_SCATTER_KM = 0.01
_USUAL_DRIFT_KM = 2.0
_SIGHT_LINE_SIGMA_KM = 0.1
_WORST_MISS_RAD = np.radians(0.25)
_FURTHEST_ASIDE_KM = 15.0
"""Something further than this from the main path is not a piece of the same body."""
_LONGEST_APART = 1.0
"""Nor is something that is seen more than this share of the flight's duration before it or after it."""


@dataclass(frozen=True, eq=False)
class Fragment:
    """A fragment's flight, for just as long as it was seen, at even steps of the trajectory's clock."""

    number: int
    stations: tuple[str, ...]
    time_s: Array
    position_ecef_km: Array
    below_peak_mag: Array | None
    """How much fainter it is than the main body at its brightest, if a camera measured both."""

    def position_at(self, time_s: Array | float) -> Array:
        return interpolate(time_s, self.time_s, self.position_ecef_km)


@dataclass(frozen=True, eq=False)
class _View:
    """One camera's sight-lines to a fragment."""

    station: str
    time_s: Array
    directions: Array
    nearest_ecef_km: Array
    """Where each passes nearest to the main path, with the camera's pointing error taken out."""
    distance_km: Array
    range_km: Array
    below_peak_mag: Array


def _magnitudes(sighting: Sighting) -> Array:
    values = np.array(sighting.brightness or [None] * len(sighting.time_s), float)
    return values if sighting.brightness_kind == "magnitude" else -2.5 * np.log10(np.where(values > 0, values, np.nan))


def _view(solution: SolvedPath, fit: StationFit, track: FragmentTrack) -> _View | None:
    main, path = fit.rays.sighting, solution.trajectory
    sighting = track.seen_from(main.id, main.site)
    if fit.time_s is None or fit.misses is None or fit.inliers is None or not fit.inliers.any():
        return None
    if not (main.is_timed and sighting.is_timed) or len(track.time_s) < _FEWEST_POINTS:
        return None
    rays = Rays(sighting, solution.event.choice(main.id).but(excluded=()), main.start_utc, fit.rays.local_clock)
    time_s = rays.clock_s - rays.shift_s + np.median(fit.time_s - np.array(main.time_s)[fit.rays.rows])
    if np.abs(time_s / path.duration_s - 0.5).max() > 0.5 + _LONGEST_APART:
        return None
    misses = misses_of(rays, path)
    pointing_km = np.median((fit.misses.on_ray_ecef_km - fit.misses.on_path_ecef_km)[fit.inliers], axis=0)
    if np.median(norm(misses.on_ray_ecef_km - misses.on_path_ecef_km)) > _FURTHEST_ASIDE_KM:
        return None
    nearest = misses.on_ray_ecef_km - pointing_km
    below = _magnitudes(sighting) - np.fmin.reduce(_magnitudes(main))
    return _View(
        main.id, time_s, rays.directions, nearest, misses.distance_km, norm(nearest - rays.origin_ecef_km), below
    )


def _along(path: Trajectory, distance_km: Array) -> Array:
    """The points at some distances along the path, which is carried straight on beyond its ends."""
    beyond_km = distance_km - np.clip(distance_km, 0, path.length_km)
    heading = unit(path.position_ecef_km[-1] - path.position_ecef_km[0])
    return interpolate(distance_km, path.distance_km, path.position_ecef_km) + beyond_km[:, None] * heading


def _main_distance_km(path: Trajectory, time_s: Array) -> Array:
    """How far the main body had flown, or would have flown at its first or last speed."""
    early_s, late_s = np.minimum(time_s, 0), np.maximum(time_s - path.duration_s, 0)
    return (
        np.interp(time_s, path.time_s, path.distance_km) + early_s * path.speed_km_s[0] + late_s * path.speed_km_s[-1]
    )


def _robust_fit(design: Array, values: Array, damping: float = 0.0) -> tuple[Array, Array]:
    """The terms, and each point's miss. `design` is points × axes × terms, and `damping` pulls the terms toward 0."""
    weights, terms = np.ones(len(values)), design.shape[2]
    for _ in range(_REWEIGHTINGS):
        rows = np.vstack([(design * weights[:, None, None]).reshape(-1, terms), damping * np.eye(terms)])
        fitted = np.linalg.lstsq(rows, np.r_[(values * weights[:, None]).ravel(), np.zeros(terms)], rcond=None)[0]
        miss = norm(values - design @ fitted)
        weights = np.sqrt(robust.weights(miss / max(robust.scatter(miss), _LEAST_SCATTER_KM)))
    return fitted, miss


def _light(views: list[_View], time_s: Array) -> Array | None:
    """The light curve from the camera that measured most of it."""
    view = max(views, key=lambda view: np.isfinite(view.below_peak_mag).sum())
    known = np.isfinite(view.below_peak_mag)
    return np.interp(time_s, view.time_s[known], view.below_peak_mag[known]) if known.sum() >= _FEWEST_POINTS else None


def _placed(path: Trajectory, number: int, views: list[_View]) -> Fragment | None:
    """None if any camera's sight-lines do not fit the flight that is found."""
    seen_s, directions, nearest, distance_km, range_km = (
        np.concatenate([getattr(view, name) for view in views])
        for name in ("time_s", "directions", "nearest_ecef_km", "distance_km", "range_km")
    )
    time_s = np.linspace(seen_s.min(), seen_s.max(), _SAMPLES)
    terms = int(np.clip(len(seen_s) // _POINTS_FOR_A_TERM, 2, _MOST_LAG_TERMS))
    seen_powers, powers = (
        np.vander(np.interp(times, time_s[[0, -1]], [-1, 1]), terms, increasing=True) for times in (seen_s, time_s)
    )
    lag = _robust_fit(seen_powers[:, None], (distance_km - _main_distance_km(path, seen_s))[:, None])[0]
    on_path = _along(path, _main_distance_km(path, seen_s) + seen_powers @ lag)
    across = np.eye(3) - directions[:, :, None] * directions[:, None]
    design = np.concatenate([across, across * seen_powers[:, 1, None, None]], axis=2)
    drift, miss_km = _robust_fit(
        design, dot(across, (nearest - on_path)[:, None]), _SIGHT_LINE_SIGMA_KM / _USUAL_DRIFT_KM
    )
    by_camera = np.split(miss_km / range_km, np.cumsum([len(view.time_s) for view in views])[:-1])
    if max(np.median(miss_rad) for miss_rad in by_camera) > _WORST_MISS_RAD:
        return None
    flown_km = np.maximum.accumulate(_main_distance_km(path, time_s) + powers @ lag)
    positions = _along(path, flown_km) + powers[:, :2] @ drift.reshape(2, 3)
    return Fragment(number, tuple(view.station for view in views), time_s, positions, _light(views, time_s))


def fragments_of(solution: SolvedPath) -> tuple[Fragment, ...]:
    """The fragments in order of number. Where cameras disagree about one, the camera with most points places it."""
    seen: dict[int, list[_View]] = {}
    for fit in solution.stations:
        for track in fit.rays.sighting.other_fragments:
            if view := _view(solution, fit, track):
                seen.setdefault(track.fragment, []).append(view)
    path = solution.trajectory
    placed = (
        _placed(path, number, views) or _placed(path, number, [max(views, key=lambda view: len(view.time_s))])
        for number, views in sorted(seen.items())
    )
    return tuple(fragment for fragment in placed if fragment)
