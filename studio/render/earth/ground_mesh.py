"""The mesh of the Earth and its air for one camera.

It is rings about the point below the camera, with one ring exactly on the horizon and only as many spokes as are in
view. So the limb is smooth at any scale, and nothing splits at the poles. Each vertex is then lifted onto the terrain.
The rings are drawn from the horizon inward, so nearer mountains hide farther ones without a depth buffer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.vectors import Array, norm, perpendiculars, unit
from studio.render.earth.height_map import HeightMap
from studio.scene.camera import STANDING_KM, TO_UNIT_SPHERE, Camera

EDGE_PX = 1.4
_RINGS, _FEWER_RINGS = (28, 1.7), (15, 1.9)
"""The number of rings, and the power that crowds them toward the horizon. Up to Full HD the fewer are enough."""
_FINEST_MESH = 6
"""Mountains get up to so many times the rings and spokes. Every edge costs a software renderer time."""
_SKY_SCALE_HEIGHTS = np.array([0, 0.6, 1.2, 1.9, 2.7, 3.6, 4.7, 6, 8])
_AIRGLOW_KM = np.array([80, 88, 93, 96, 99, 103, 112])
_FRAME_EDGE = np.array([p for t in np.linspace(0, 1, 9) for p in ((t, 0), (t, 1), (0, t), (1, t))])
_HEADROOM_KM = 0.3


@dataclass(frozen=True, eq=False)
class Mesh:
    points: np.ndarray
    """From the eye to the ellipsoid, in Earth radii. Above the horizon, only their directions matter."""
    sites: np.ndarray
    """The flat coordinates of each point, and the terrain's height there in km."""
    land: np.ndarray
    """The four corners of each cell of the ground, from the horizon inward."""
    sky: np.ndarray
    shares: list[Array]
    """For each patch, how much of it shows at each point."""


@lru_cache(maxsize=8)
def grid_cells(rings: int, spokes: int) -> np.ndarray:
    """The corners of a grid's cells, as an array of rings × cells × corners."""
    first = np.arange(rings - 1)[:, None] * spokes + np.arange(spokes - 1)
    return (first[..., None] + np.array([0, 1, spokes, spokes + 1])).astype(np.int32)


def triangles_of(cells: np.ndarray) -> np.ndarray:
    return cells[:, [0, 1, 2, 2, 1, 3]].reshape(-1, 3)


def _in_view(camera: Camera, size: tuple[int, int], down: Array, fineness: int) -> tuple[Array, float]:
    """Level directions for the spokes, and the smallest angle from the nadir that the frame shows."""
    pole, depth = camera.axes @ (down / TO_UNIT_SPHERE), camera.axes[2] @ down
    pixel = camera.own_to_px(pole * np.sign(depth), size) / size
    if abs(depth) > 0.1 and np.all(np.abs(pixel - 0.5) < 0.6):
        first, second = perpendiculars(down)
        angle, lowest = np.linspace(0, 2 * np.pi, 128 * min(fineness, 3) + 1), 0.0
    else:
        rays = unit(camera.ray(_FRAME_EDGE * size, size) * TO_UNIT_SPHERE)
        middle = rays.mean(axis=0)
        first = unit(middle - (middle @ down) * down)
        second = np.cross(down, first)
        spare = 32 if min(size) > 1080 else 16  # a software renderer shades the pixels along every edge twice
        bearings = np.arctan2(rays @ second, rays @ first)
        count = min(fineness * (spare + int(20 * np.ptp(bearings)) // 16 * 16), 384)
        angle = np.linspace(bearings.min() - 0.02, bearings.max() + 0.02, 1 + count)
        lowest = max(float(np.arccos((rays @ down).max())) - 0.03, 0)
    return np.cos(angle)[:, None] * first + np.sin(angle)[:, None] * second, lowest


def _arc(nadir_angle: Array | float, radius: float) -> Array:
    """How far round a unit sphere a ray meets it, from an eye at a radius."""
    return np.arcsin(np.minimum(radius * np.sin(nadir_angle), 1)) - nadir_angle


def _nadir_angle(arc: Array | float, radius: float) -> Array:
    return np.arctan2(np.sin(arc), radius - np.cos(arc))


def _ground_rings(radius: float, lowest: float, edge: float, spacing: Array, terrain: HeightMap | None) -> Array:
    """The angles from the nadir at which the rings meet the ellipsoid. Once lifted, they are evenly spread."""
    if terrain is None or lowest >= edge:
        return edge - max(edge - lowest, 0) * spacing
    usual, highest = (
        max(radius / (1 + max(km, 0) / EQUATOR_KM), 1 + _HEADROOM_KM / EQUATOR_KM)
        for km in (terrain.usual_km, terrain.highest_km)
    )
    furthest = _arc(edge, radius)
    first, last = _nadir_angle(_arc(lowest, highest), usual), _nadir_angle(min(furthest, np.arccos(1 / usual)), usual)
    arcs = _arc(last - (last - first) * spacing[:-1], usual)
    return np.r_[_nadir_angle(np.minimum(arcs, furthest), radius), edge]


def _fineness(camera: Camera, height_km: float, terrain: HeightMap | None) -> float:
    """How many times finer than the plain mesh the terrain calls for."""
    if terrain is None:
        return 1.0
    rugged_px = terrain.ruggedness_km * camera.focal * 1080 / max(2 * (height_km - terrain.usual_km), 1)
    return float(np.clip(2.2 * np.sqrt(rugged_px) - 0.8, 1, _FINEST_MESH))


def mesh_for(
    camera: Camera, size: tuple[int, int], patches: Sequence[tuple[HeightMap, float]], air_scale_km: float
) -> Mesh:
    """`patches` run from the coarsest to the finest, each with its strength."""
    eye = camera.position * TO_UNIT_SPHERE
    radius, down = max(float(norm(eye)), 1 + 1e-7), -unit(eye)
    height_km = (radius - 1) * EQUATOR_KM
    terrain = None if camera.distance == STANDING_KM else patches[-1][0]
    wanted = _fineness(camera, height_km, terrain)
    fineness = max(round(wanted), round(max(min(size) / 2160, 1) ** 0.5))
    spokes, lowest = _in_view(camera, size, down, fineness)
    horizon = np.arcsin(1 / radius)
    edge = horizon - min(EDGE_PX / (camera.focal * min(size)), horizon / 2)
    count, power = _RINGS if min(size) > 1080 else _FEWER_RINGS
    inner = _ground_rings(radius, lowest, edge, np.linspace(1, 0, count * fineness + 1) ** power, terrain)
    grazing = (1 + np.union1d(_SKY_SCALE_HEIGHTS * air_scale_km, _AIRGLOW_KM) / EQUATOR_KM) / radius
    outer = np.arcsin(grazing[grazing < 1])
    if grazing[-1] >= 1:  # the camera is in the air, so the sky goes on overhead
        outer = np.r_[outer, outer[-1] + (np.pi - outer[-1]) * np.linspace(0, 1, 21)[1:] ** 2.5]
    angle = np.r_[inner, outer]
    reach = radius * np.cos(np.minimum(angle, horizon))
    reach -= np.sqrt(np.maximum(1 - (radius * np.sin(angle)) ** 2, 0) * (angle < horizon))
    points = (reach * np.sin(angle))[:, None, None] * spokes + (reach * np.cos(angle))[:, None, None] * down

    sites = np.zeros(points.shape, np.float32)
    sites[..., :2] = flat = patches[0][0].region.to_flat(unit(eye + points))
    shares = [patch.region.share(flat) * strength for patch, strength in patches]
    if terrain:
        lifted = slice(len(inner) - 1)
        # What a cell cannot hold is smoothed away, or mountains would shimmer as the mesh slides over them.
        depth = np.gradient(_arc(inner, radius))[lifted] * fineness / wanted
        cell_km = EQUATOR_KM * np.sqrt(np.maximum(depth, 1e-12) * reach[lifted] * 0.012 / wanted)
        for (patch, _), share in zip(patches, shares, strict=True):
            heights_km = patch.heights_km(flat[lifted], np.broadcast_to(cell_km[:, None], flat[lifted].shape[:2]))
            sites[lifted, :, 2] += share[lifted] * (heights_km - sites[lifted, :, 2])
        ceiling_km = height_km - _HEADROOM_KM + 0.5 * EQUATOR_KM * (reach * np.sin(angle))[:, None]
        sites[..., 2] = np.minimum(sites[..., 2], ceiling_km)
    cells = grid_cells(len(angle), len(spokes))
    return Mesh(
        points.reshape(-1, 3).astype(np.float32),
        sites.reshape(-1, 3),
        cells[: len(inner)][::-1].reshape(-1, 4),
        cells[len(inner) :].reshape(-1, 4),
        [share.ravel() for share in shares],
    )
