"""Fewer sight-lines for an event that has very many: each stands for a run of frames.

A camera's pointing errors change slowly, so thousands of frames hold little more than their local means do.
"""

from copy import copy
from itertools import pairwise

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction import robust
from studio.reduction.sightings import Rays

_MOST_IN_ALL, _FEWEST_EACH, _MOST_EACH = 6000, 30, 600
_FEWEST_IN_A_RUN = 3


def _mean_direction(order: Array, directions: Array) -> Array:
    """At the run's mean time. The line that tells its strays passes through the medians of its two halves."""
    if len(order) < 5:
        return directions.mean(axis=0)
    table = np.c_[order, directions]
    early, late = (np.median(half, axis=0) for half in np.array_split(table, 2))
    slope = (late - early)[1:] / max(late[0] - early[0], 1e-12)
    level = directions - (order - order.mean())[:, None] * slope
    misses = norm(level - np.median(level, axis=0))
    return level[misses <= robust.STRAY_SIGMAS * np.median(misses)].mean(axis=0)


def _averaged(rays: Rays, most: int) -> Rays:
    """The first and last points stay as they are, since they mark the ends. No run spans a gap."""
    count = len(rays.rows)
    if count < _FEWEST_IN_A_RUN * most:
        return rays
    order = rays.clock_s if rays.is_timed else np.arange(count, dtype=float)
    gaps = np.flatnonzero(np.diff(order) > np.ptp(order) / most) + 1
    edges = np.unique(np.r_[0, np.linspace(1, count - 1, most - 1).astype(int), gaps, count])
    runs, middles = [slice(*pair) for pair in pairwise(edges)], (edges[:-1] + edges[1:]) // 2
    fewer = copy(rays)
    fewer.is_averaged = True
    fewer.directions = unit(np.array([_mean_direction(order[run], rays.directions[run]) for run in runs]))
    fewer.clock_s = np.array([rays.clock_s[run].mean() for run in runs])
    fewer.rows, fewer.altitude_deg = rays.rows[middles], rays.altitude_deg[middles]
    fewer.error_rad, fewer.faintness = rays.error_rad[middles], rays.faintness[middles]
    fewer.plate_shifts_rad = rays.plate_shifts_rad[middles]
    return fewer


def averaged(cameras: list[Rays]) -> list[Rays]:
    """An ordinary event is left as it is."""
    most = int(np.clip(_MOST_IN_ALL // len(cameras), _FEWEST_EACH, _MOST_EACH))
    return [_averaged(rays, most) for rays in cameras]
