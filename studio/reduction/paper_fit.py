"""The trajectory as Peña-Asensio et al. (2021) find it: a straight line, and a fit of distance against time."""

import numpy as np

from studio.astro.vectors import Array, unit
from studio.reduction.planes import Line
from studio.reduction.progress import Track, first_tenth_speed_km_s, fit_distance
from studio.reduction.trajectory import SAMPLES, PathFit, Trajectory


def fit_straight_path(line: Line, tracks: list[Track], offsets_s: Array) -> PathFit:
    fit = fit_distance(tracks, offsets_s)
    begin_s = min(track.clock_s[0] + offset for track, offset in zip(tracks, offsets_s, strict=True))
    time = np.linspace(begin_s, fit.end_s, SAMPLES)
    # The ends are where they were seen; the fitted curve only paces the flight between them.
    seen = np.concatenate([track.distance_km for track in tracks])
    paced = np.maximum.accumulate(fit.distance_km(time))
    distance = np.interp(paced, paced[[0, -1]], [seen.min(), seen.max()])
    entry_velocity = line.direction * first_tenth_speed_km_s(tracks, offsets_s, fit)
    trajectory = Trajectory(time - begin_s, line.at(distance), np.maximum(fit.speed_km_s(time), 0), entry_velocity)
    misses = [
        rays.directions @ unit(np.cross(line.point_ecef_km - rays.origin_ecef_km, line.direction))
        for rays in (track.plane.rays for track in tracks)
    ]
    return PathFit(begin_s, trajectory, offsets_s, misses, [track.plane.inliers for track in tracks])
