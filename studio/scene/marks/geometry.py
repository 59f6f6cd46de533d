"""Where a mark lies, in Earth-fixed axes."""

from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, angle_deg, norm, perpendiculars, unit
from studio.reduction.trajectory import Trajectory
from studio.scene.stage import Stage
from studio.scene.story.marks import GroundPoint, Mark, PathPoint, Point

_ALONG = np.linspace(0, 1, 49)


def has_a_place(mark: Mark, stage: Stage) -> bool:
    """A mark on the path has none while only one camera is in use. It is kept for when there is a path again."""
    return stage.solution.has_path or not any(isinstance(point, PathPoint) for point in mark.points)


def position_ecef_km(point: Point, stage: Stage, path: Trajectory | None = None) -> Array:
    """Where a point lies on the terrain or on the path. `path` is another version of the stage's own."""
    if isinstance(point, GroundPoint):
        return _on_the_terrain(stage, point)
    path = path or stage.path
    return path.position_at(point.part * path.duration_s)


@lru_cache(maxsize=256)
def _on_the_terrain(stage: Stage, point: GroundPoint) -> Array:
    return stage.on_the_ground(earth.to_ecef_km([point.lat_deg], [point.lon_deg]))[0]


def sea_level_route(start_ecef_km: Array, end_ecef_km: Array, along: Array = _ALONG) -> Array:
    """Points at sea level on the shortest way between the places under two positions."""
    first, last = unit(earth.ground_below(start_ecef_km)), unit(earth.ground_below(end_ecef_km))
    across = last - (last @ first) * first
    toward = unit(across) if norm(across) > 1e-12 else perpendiculars(first)[0]  # any way leads to the antipodes
    turn = np.radians(angle_deg(first, last)) * along[:, None]
    directions = np.cos(turn) * first + np.sin(turn) * toward
    radii = np.array([earth.EQUATOR_KM, earth.EQUATOR_KM, earth.POLE_KM])
    return earth.ground_below(directions / norm(directions / radii)[:, None])


def follows_the_ground(mark: Mark) -> bool:
    """Whether its line is drawn on the terrain. A straight one between two places would run under it."""
    return all(isinstance(point, GroundPoint) for point in mark.points) or (
        mark.kind == "distance" and mark.over_ground
    )


def is_in_the_air(mark: Mark) -> bool:
    return {type(point) for point in mark.points} == {PathPoint} and not follows_the_ground(mark)


@lru_cache(maxsize=256)
def outline_ecef_km(mark: Mark, stage: Stage) -> Array:
    """The mark's one point, the points of its line, or its finds."""
    if mark.finds:
        lat_deg, lon_deg = np.array([(find.lat_deg, find.lon_deg) for find in mark.finds]).T
        return stage.on_the_ground(earth.to_ecef_km(lat_deg, lon_deg))
    ends = np.array([position_ecef_km(point, stage) for point in mark.points])
    if mark.start is None:
        return ends
    if follows_the_ground(mark):
        return stage.on_the_ground(sea_level_route(ends[0], ends[1]))
    return ends[0] + _ALONG[:, None] * (ends[1] - ends[0])
