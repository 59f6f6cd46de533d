"""How each sight-line misses the solved path.

Each sight-line is compared with the nearest part of the path. Its miss across the track, as an angle at the station,
tests the geometry and needs no clock. The checks and the figures of residuals are made from these misses.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, dot, norm, unit
from studio.reduction.sightings import Rays
from studio.reduction.trajectory import Trajectory

_AT_A_TIME = 5000


@dataclass(frozen=True, eq=False)
class Misses:
    on_path_ecef_km: Array
    on_ray_ecef_km: Array
    """The two points at which path and sight-line come closest."""
    distance_km: Array
    """How far along the path that point lies."""
    across_arcmin: Array


def misses_of(rays: Rays, path: Trajectory) -> Misses:
    """Each sight-line is met with the path's tangent nearest to it, which also serves beyond the path's ends."""
    offsets = path.position_ecef_km - rays.origin_ecef_km
    parts = np.array_split(rays.directions, 1 + len(rays.directions) // _AT_A_TIME)
    nearest = np.concatenate([np.argmax(part @ unit(offsets).T, axis=1) for part in parts])
    steps = np.gradient(path.position_ecef_km, axis=0)
    tangent = unit(np.where(norm(steps)[:, None] > 1e-9, steps, path.entry_velocity_ecef_km_s))[nearest]
    offset, cosine = offsets[nearest], dot(rays.directions, tangent)
    ahead_km = (cosine * dot(rays.directions, offset) - dot(offset, tangent)) / np.maximum(1 - cosine**2, 1e-9)
    on_path = offset + ahead_km[:, None] * tangent
    on_ray = np.abs(dot(on_path, rays.directions))[:, None] * rays.directions
    across = np.degrees(np.arcsin(np.clip(dot(rays.directions, unit(np.cross(on_path, tangent))), -1, 1))) * 60
    return Misses(
        rays.origin_ecef_km + on_path, rays.origin_ecef_km + on_ray, path.distance_km[nearest] + ahead_km, across
    )
