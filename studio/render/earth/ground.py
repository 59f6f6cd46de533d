"""The mesh and the shader inputs that draw the Earth and its air for one frame.

The mesh is rebuilt for each camera as rings about the point below it, with one ring exactly on the horizon and
only as many spokes as are in view. So the limb is smooth at any scale, and nothing splits at the poles.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.vectors import Array, norm, perpendiculars, unit
from studio.render.earth import region as warp
from studio.render.earth.region import Region
from studio.render.earth.textures import GLOBE_SIZE
from studio.render.event.fireball import head_strength
from studio.scene.camera import FOCAL, TO_UNIT_SPHERE, Camera
from studio.scene.state import State

Uniforms = Mapping[str, Any]
VARIANTS = ("REGION", "REGION GLOBE", "GLOBE", "SKY")
_AIR_SCALE_KM = 8.0
_GROUND_RINGS, _FEWER_RINGS = np.linspace(1, 0, 29) ** 1.7, np.linspace(1, 0, 20) ** 1.85
"""Up to Full HD the fewer are enough, and every edge costs a software renderer time."""
_SKY_SCALE_HEIGHTS = np.array([0, 0.6, 1.2, 1.9, 2.7, 3.6, 4.7, 6, 8])
_AIRGLOW_KM = np.array([80, 88, 93, 96, 99, 103, 112])
_EDGE_PX = 1.4
_NO_SUNLIGHT = -0.091
"""The sine of the Sun's altitude, just under where `day` begins in ground.vert."""
_FRAME_EDGE = np.array([p for t in np.linspace(0, 1, 9) for p in ((t, 0), (t, 1), (0, t), (1, t))])


@dataclass(frozen=True)
class Ground:
    points: np.ndarray
    corners: dict[str, np.ndarray]
    """The triangles for each variant of the shader."""
    lighting: dict[str, str]
    """The lighting of each variant: MAP, NIGHT where no sunlight falls on it, or nothing."""
    vertex: Uniforms
    fragment: Uniforms

    def through(self, size: tuple[int, int], corner: tuple[int, int], window: tuple[int, int]) -> "Ground":
        """The ground as a window on part of the frame shows it."""
        clip = {
            name: (self.vertex[name] * whole + self.vertex["clipW"] * (whole - 2 * start - part)) / part
            for name, whole, start, part in zip(("clipX", "clipY"), size, corner, window, strict=True)
        }
        return replace(self, vertex={**self.vertex, **clip})


@lru_cache(maxsize=8)
def _cells(rings: int, spokes: int) -> np.ndarray:
    """The corners of the mesh's cells, as an array of rings × cells × corners."""
    first = np.arange(rings - 1)[:, None] * spokes + np.arange(spokes - 1)
    return first[..., None] + np.array([0, 1, spokes, spokes + 1])


def _in_view(camera: Camera, size: tuple[int, int], down: Array) -> tuple[Array, float]:
    """Level directions for the spokes, and the smallest angle from the nadir that the frame shows."""
    fineness = round(max(min(size) / 2160, 1) ** 0.5)
    pole, depth = camera.axes @ (down / TO_UNIT_SPHERE), camera.axes[2] @ down
    pixel = camera.own_to_px(pole * np.sign(depth), size) / size
    if abs(depth) > 0.1 and np.all(np.abs(pixel - 0.5) < 0.6):
        first, second = perpendiculars(down)
        angle, lowest = np.linspace(0, 2 * np.pi, 128 * fineness + 1), 0.0
    else:
        rays = unit(camera.ray(_FRAME_EDGE * size, size) * TO_UNIT_SPHERE)
        middle = rays.mean(axis=0)
        first = unit(middle - (middle @ down) * down)
        second = np.cross(down, first)
        spare = 32 if min(size) > 1080 else 16  # a software renderer shades the pixels along every edge twice
        bearings = np.arctan2(rays @ second, rays @ first)
        angle = np.linspace(
            bearings.min() - 0.02, bearings.max() + 0.02, 1 + fineness * (spare + int(20 * np.ptp(bearings)) // 16 * 16)
        )
        lowest = max(float(np.arccos((rays @ down).max())) - 0.03, 0)
    return np.cos(angle)[:, None] * first + np.sin(angle)[:, None] * second, lowest


def _mesh(
    camera: Camera, size: tuple[int, int], region: Region, air_scale_km: float
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    eye = camera.position * TO_UNIT_SPHERE
    radius, down = float(norm(eye)), -unit(eye)
    spokes, lowest = _in_view(camera, size, down)
    horizon = np.arcsin(1 / radius)
    edge = horizon - min(_EDGE_PX / (camera.focal * min(size)), horizon / 2)
    inner = edge - max(edge - lowest, 0) * (_GROUND_RINGS if min(size) > 1080 else _FEWER_RINGS)
    grazing = (1 + np.union1d(_SKY_SCALE_HEIGHTS * air_scale_km, _AIRGLOW_KM) / EQUATOR_KM) / radius
    outer = np.arcsin(grazing[grazing < 1])
    if grazing[-1] >= 1:  # the camera is in the air, so the sky goes on overhead
        outer = np.r_[outer, outer[-1] + (np.pi - outer[-1]) * np.linspace(0, 1, 21)[1:] ** 2.5]
    angle = np.r_[inner, outer]
    reach = radius * np.cos(np.minimum(angle, horizon)) - np.sqrt(
        np.maximum(1 - (radius * np.sin(angle)) ** 2, 0) * (angle < horizon)
    )
    points = ((reach * np.sin(angle))[:, None, None] * spokes + (reach * np.cos(angle))[:, None, None] * down).reshape(
        -1, 3
    )

    cells = _cells(len(angle), len(spokes))
    land, sky = cells[: len(inner)].reshape(-1, 4), cells[len(inner) - 1 :].reshape(-1, 4)
    nearness = ((eye + points) @ region.axes[2])[land]
    sharp = nearness.min(axis=1) > np.sqrt(1 - (warp.REACH - warp.FADE) ** 2)
    coarse = nearness.max(axis=1) < np.sqrt(1 - warp.REACH**2)
    groups = (land[sharp], land[~sharp & ~coarse], land[coarse], sky)
    corners = {name: group[:, [0, 1, 2, 2, 1, 3]].reshape(-1, 3) for name, group in zip(VARIANTS, groups, strict=True)}
    return points.astype(np.float32), corners


def ground_for(state: State, region: Region, size: tuple[int, int], has_gpu: bool) -> Ground:
    camera, stage = state.camera, state.stage
    style = "map" if state.look.theme == "light" else state.look.earth_style
    focal_px, eye = camera.focal * min(size), camera.position * TO_UNIT_SPHERE
    height_km = (float(norm(eye)) - 1) * EQUATOR_KM
    limb_km = np.sqrt(height_km * (height_km + 2 * EQUATOR_KM))
    # From afar the true air is thinner than a pixel, so it is kept a few pixels deep.
    air_scale_km = float(np.hypot(_AIR_SCALE_KM, 1.7 * limb_km / (FOCAL * 1080)))
    air = (
        (0.35 if state.look.theme == "light" else 1) * state.opacity["atmosphere"] * state.look.layer("atmosphere").size
    )
    head = stage.path.position_at(state.event_time_s) * TO_UNIT_SPHERE
    right, below, forward = camera.axes / TO_UNIT_SPHERE
    closeness = float(np.interp(np.log(height_km), np.log([500, 6000]), [1, 0]))
    vertex: dict[str, Any] = {
        "eye": eye,
        "clipX": 2 * (right * focal_px / size[0] + forward * camera.shift[0]),
        "clipY": 2 * (below * focal_px / size[1] + forward * camera.shift[1]),
        "clipW": forward,
        "edgeKm": 0.95 * _EDGE_PX * limb_km / focal_px,
        "sun": state.sun_direction if style == "lit" else unit(stage.axes[2] + 2 * unit(eye)),
        "sunLift": stage.sun_lift * (style == "lit" and "horizon" not in state.cued) * closeness,
        "daylight": style != "map",
        # Close up, daylit ground is held down so that the fireball stays the brightest thing.
        "exposure": 1 - 0.55 * closeness,
        "air": air,
        "airScaleKm": air_scale_km,
        "airBelowEye": 1 - np.exp(-height_km / _AIR_SCALE_KM),
        "airglow": min(air, 1) * (style == "lit") * np.interp(height_km, [110, 150, 2000, 6000], [0, 1, 1, 0]),
        "airglowKm": 5.0,
        "regionEast": region.axes[0],
        "regionNorth": region.axes[1],
        "regionUp": region.axes[2],
        "regionReach": warp.REACH,
        "regionFade": 1 / warp.FADE,
        "grazingSharpness": 0.0 if has_gpu else 0.5,
        "flashPosition": head,
        "flashHeight": max(float(norm(head)) - 1, 1e-3),
        "flashStrength": 0.9 * head_strength(state) ** 2 * (state.look.theme == "dark") * state.opacity["path"],
    }
    fragment = {"regionWarp": (warp.CORE**2, warp.SCALE), "globeLevel": np.log2(GLOBE_SIZE[0] / (2 * np.pi))}
    points, corners = _mesh(camera, size, region, air_scale_km)
    sun_height = unit(eye + points) @ vertex["sun"] + vertex["sunLift"]
    is_dark = sun_height[corners["REGION"]].max(initial=-1) < _NO_SUNLIGHT
    lighting = dict.fromkeys(VARIANTS, "MAP") if style == "map" else {"REGION": "NIGHT"} if is_dark else {}
    return Ground(points, corners, lighting, vertex, fragment)
