"""The trajectory as Peña-Asensio et al. (2021) find it: a straight line, and a fit of distance against time.

The line is the planes' own, with no gravity. The entry speed is the mean over the first tenth of the path, and later
speeds come from one exponential. The errors are the paper's worst case: each track is tilted by its scatter in every
combination of directions, and the path is found again for each.
"""

from copy import copy
from dataclasses import replace
from itertools import product

import numpy as np

from studio.astro.vectors import Array, unit
from studio.errors import GeometryError
from studio.reduction import robust
from studio.reduction.planes import PLATE_ERROR_RAD, Line, Plane, convergence_deg, drawn_to_fixes, fit_plane, intersect
from studio.reduction.progress import Track, first_tenth_speed_km_s, fit_distance, match_clocks, timed_only, track_along
from studio.reduction.sightings import Fix
from studio.reduction.trajectory import SAMPLES, Estimate, LeftOut, PathFit, Trajectory

_MOST_TILTS, _MOST_LEFT_OUT = 16, 24
_LAST_PART, _FEWEST_AT_THE_END = 0.2, 8


def _estimate(line: Line, tracks: list[Track], every_offset_s: Array, fixes: tuple[Fix, ...]) -> Estimate:
    if fixes:
        line = drawn_to_fixes(line, [track.plane for track in tracks], fixes)
        tracks = [track_along(line, track.plane) for track in tracks]
    tracks, offsets_s = timed_only(tracks, every_offset_s)
    fit = fit_distance(tracks, offsets_s)
    begin_s = min(track.clock_s[0] + offset for track, offset in zip(tracks, offsets_s, strict=True))
    time = np.linspace(begin_s, fit.end_s, SAMPLES)
    # The ends are where they were seen; the fitted curve only paces the flight between them.
    seen = np.concatenate([track.distance_km for track in tracks])
    paced = np.maximum.accumulate(fit.distance_km(time))
    distance = np.interp(paced, paced[[0, -1]], [seen.min(), seen.max()])
    entry_velocity = line.direction * first_tenth_speed_km_s(tracks, offsets_s, fit)
    trajectory = Trajectory(time - begin_s, line.at(distance), np.maximum(fit.speed_km_s(time), 0), entry_velocity)
    return Estimate(begin_s, trajectory, every_offset_s)


def _from_planes(planes: list[Plane], fixes: tuple[Fix, ...]) -> Estimate:
    line = intersect(planes)
    tracks = [track_along(line, plane) for plane in planes]
    return _estimate(line, tracks, match_clocks(tracks), fixes)


def _worst_plane(
    plane: Plane, line: Line, first_tenth_km: tuple[float, float], tilt: int, stretch: int, random: np.random.Generator
) -> Plane:
    """Lay the points crosswise by one standard deviation, and stretch those that give the speed by as much.

    Each error that the camera states for its plate or its place is added too, one way or the other.
    """
    rays, sigma = copy(plane.rays), np.hypot(plane.scatter_rad, PLATE_ERROR_RAD)
    distance = line.distances_km(rays)
    crosswise = np.interp(distance, np.percentile(distance, [1, 99]), [-sigma, sigma])[:, None] * plane.normal
    ahead = unit(line.direction - (rays.directions @ line.direction)[:, None] * rays.directions)
    lengthwise = np.interp(distance, first_tenth_km, [-sigma, sigma])[:, None] * ahead
    shifts = line.shifts_rad(rays)
    stated = random.choice((-1, 1), shifts.shape[1]) @ shifts
    rays.directions = unit(rays.directions + tilt * crosswise + stretch * lengthwise + stated)
    return fit_plane(rays)


def _worst_cases(line: Line, tracks: list[Track], fixes: tuple[Fix, ...]) -> list[Estimate]:
    """Every way of tilting the tracks, or a seeded sample of the ways where there are many stations."""
    seen = np.concatenate([track.distance_km for track in tracks])
    first_tenth_km = (float(seen.min()), float(seen.min() + np.ptp(seen) / 10))
    tilts: list[tuple[int, ...]] = list(product((-1, 1), repeat=len(tracks))) if 2 ** len(tracks) <= _MOST_TILTS else []
    tilts = tilts or [tuple(row) for row in np.random.default_rng(0).choice((-1, 1), (_MOST_TILTS, len(tracks)))]
    if any(track.plane.stated_rad for track in tracks):
        tilts *= _MOST_TILTS // len(tilts)
    random = np.random.default_rng(1)
    return [
        _from_planes(
            [
                _worst_plane(t.plane, line, first_tenth_km, tilt, stretch, random)
                for t, tilt in zip(tracks, signs, strict=True)
            ],
            fixes,
        )
        for signs in tilts
        for stretch in (-1, 1)
    ]


def _other_endings(best: Estimate, tracks: list[Track]) -> list[Estimate]:
    """One exponential can miss the last speed badly. So a parabola through the last points alone is also a case."""
    tracks, offsets_s = timed_only(tracks, best.clock_offsets_s)
    time = np.concatenate([track.clock_s + offset for track, offset in zip(tracks, offsets_s, strict=True)])
    distance, path = np.concatenate([track.distance_km for track in tracks]), best.trajectory
    count = max(int((time > time.max() - _LAST_PART * path.duration_s).sum()), _FEWEST_AT_THE_END)
    last = np.argsort(time)[-count:]
    if len(np.unique(time[last])) < _FEWEST_AT_THE_END / 2:
        return []
    end_km_s = np.clip(
        robust.linear_fit(np.vander(time[last] - time.max(), 3), distance[last])[1], 0, path.speed_km_s[0]
    )
    growth = np.exp((path.time_s / path.duration_s - 1) / (_LAST_PART / 2))
    speeds = np.maximum(path.speed_km_s + (end_km_s - path.speed_km_s[-1]) * growth, 0)
    return [replace(best, trajectory=replace(path, speed_km_s=speeds))]


def _leave_out(planes: list[Plane], station: int, best: Estimate, fixes: tuple[Fix, ...]) -> LeftOut | None:
    others = planes[:station] + planes[station + 1 :]
    if not 2 <= len(others) < _MOST_LEFT_OUT or not any(plane.rays.is_timed for plane in others):
        return None
    try:
        convergence_deg(others)
    except GeometryError:
        return None
    return LeftOut(
        _from_planes(others, fixes).trajectory.entry_velocity_ecef_km_s - best.trajectory.entry_velocity_ecef_km_s, None
    )


def fit_straight_path(line: Line, tracks: list[Track], offsets_s: Array, fixes: tuple[Fix, ...]) -> PathFit:
    best, planes = _estimate(line, tracks, offsets_s, fixes), [track.plane for track in tracks]
    left_out = [_leave_out(planes, index, best, fixes) for index in range(len(planes))]
    worst = [*_worst_cases(line, tracks, fixes), *_other_endings(best, tracks)]
    return PathFit(best, worst, [plane.inliers for plane in planes], left_out)
