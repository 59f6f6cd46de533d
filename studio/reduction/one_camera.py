"""What one camera gives: a track across its own sky, and no path.

The meteor lay somewhere along each sight-line, and nothing says where. Films are paced and aimed by a trajectory, so
the track is hung at an arbitrary range to stand in for one. Its directions from the camera and its times are real.
Its heights, places, length and speeds mean nothing, and may be neither drawn nor quoted.
"""

from dataclasses import replace
from datetime import timedelta

import numpy as np
from scipy.ndimage import median_filter

from studio.astro.vectors import Array, angle_deg, norm, unit
from studio.reduction.planes import Plane, are_apart, fit_plane
from studio.reduction.residuals import misses_of
from studio.reduction.sightings import Event, Rays
from studio.reduction.solution import Solution, StationFit
from studio.reduction.trajectory import SAMPLES, Trajectory
from studio.reduction.triangulation import MOST_POINTS, MOST_STATIONS, sifted

STAND_IN_RANGE_KM = 100.0
"""Magnitudes are made absolute for this range, so the light curve stays the one that the camera saw."""
_UNTIMED_S = 4.0
_UNKNOWN = ("path", "begin", "end", "speed", "end_speed", "deceleration")
_SAME_TRACK_DEG, _SAME_METEOR_S = 1.0, 300.0
_POINTS_PER_TERM, _MOST_BEND_TERMS, _STRAY_SPAN = 8, 2, 5


def one_camera(event: Event, range_km: float | Array = STAND_IN_RANGE_KM) -> Solution | None:
    """The event as its only usable camera saw it, or None if it has none, or has more than one point of view.

    Cameras at one site that saw the same track are one point of view, and the best of them is used. `range_km` may
    differ along the track, and nothing that is shown may depend on it.
    """
    sightings = event.sightings
    if not 0 < len(sightings) <= MOST_STATIONS or sum(len(s.time_s) for s in sightings) > MOST_POINTS:
        return None
    epoch_utc = min(sighting.start_utc for sighting in sightings)
    everyone = [Rays(sighting, event.choice(sighting.id), epoch_utc) for sighting in sightings]
    usable, rejections = sifted(event, everyone)
    if (plane := _only_view(usable)) is None:
        return None
    rays, offset_s = plane.rays, plane.rays.pinned_offset_s or 0.0
    time_s, directions = _track(plane)
    path = _hung(rays.origin_ecef_km, directions, float(time_s.max()), range_km)
    fit = StationFit(rays, offset_s if rays.is_timed else None, time_s, plane.inliers, misses_of(rays, path))
    return Solution(
        time_utc=epoch_utc + timedelta(seconds=float(rays.clock_s[0]) + offset_s),
        trajectory=path,
        clock_offsets_s={rays.id: offset_s} if rays.is_timed else {},
        event=event,
        convergence_deg=None,
        convergence_deg_sigma=None,
        stations=tuple(fit if other is rays else StationFit(other) for other in everyone),
        rejections=tuple(rejections),
        clones=(),
        basis="one_camera",
        unknown=_UNKNOWN if rays.is_timed else (*_UNKNOWN, "duration"),
    )


def _only_view(cameras: list[Rays]) -> Plane | None:
    """The longest timed track, if all the others agree with it. Tracks that differ mean that a place is wrong."""
    if not cameras or are_apart(cameras):
        return None
    best = max(cameras, key=lambda rays: (rays.is_timed, angle_deg(rays.directions, rays.directions[0]).max()))
    plane = fit_plane(best)

    def agrees(rays: Rays) -> bool:
        apart_s = rays.clock_s[0] + (rays.pinned_offset_s or 0) - best.clock_s[0] - (best.pinned_offset_s or 0)
        off_deg = np.degrees(np.median(np.abs(rays.directions @ plane.normal)))
        return bool(off_deg < _SAME_TRACK_DEG and abs(apart_s) < _SAME_METEOR_S)

    if not all(agrees(rays) for rays in cameras if rays is not best):
        return None
    moves = np.ptp(best.directions[plane.inliers], axis=0).any() if plane.inliers.any() else False
    return plane if moves else replace(plane, inliers=np.ones_like(plane.inliers))


def _track(plane: Plane) -> tuple[Array, Array]:
    """The time of each sight-line from the first, and the track's directions at even steps of that time.

    The track keeps close to a great circle, and never turns back. A photograph's is paced evenly.
    """
    rays, kept = plane.rays, plane.inliers
    ahead = unit(np.cross(plane.normal, rays.directions[kept].mean(axis=0)))
    middle = np.cross(ahead, plane.normal)
    along = np.arctan2(rays.directions @ ahead, rays.directions @ middle)
    if np.median(along[: len(along) // 2]) > np.median(along[len(along) // 2 :]):
        ahead, along = -ahead, -along
    if rays.is_timed:
        time_s = rays.clock_s - rays.clock_s[0]
        steady = median_filter(along[kept], _STRAY_SPAN, mode="nearest")
        steady = (np.maximum.accumulate(steady) + np.minimum.accumulate(steady[::-1])[::-1]) / 2
        angles = np.interp(np.linspace(0, time_s[-1], SAMPLES), time_s[kept], steady)
    else:
        time_s = _UNTIMED_S * np.clip((along - along[kept].min()) / np.ptp(along[kept]), 0, 1)
    if not rays.is_timed or angles[-1] <= angles[0]:
        angles = np.linspace(along[kept].min(), along[kept].max(), SAMPLES)
    terms = min(len(np.unique(along[kept])) // _POINTS_PER_TERM, _MOST_BEND_TERMS)
    bend = np.polynomial.Polynomial.fit(along[kept], rays.directions[kept] @ plane.normal, terms)
    own = np.c_[np.cos(angles), np.sin(angles), bend(angles)]
    return time_s, unit(own @ np.array([middle, ahead, plane.normal]))


def _hung(eye_ecef_km: Array, directions: Array, duration_s: float, range_km: float | Array) -> Trajectory:
    offsets_km = np.reshape(range_km, (-1, 1)) * directions
    velocity = (offsets_km[-1] - offsets_km[0]) / duration_s
    time_s, speeds = np.linspace(0, duration_s, SAMPLES), np.full(SAMPLES, norm(velocity))
    return Trajectory(time_s, eye_ecef_km + offsets_km, speeds, velocity, has_speed=False)
