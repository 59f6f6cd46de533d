"""The Milky Way: how bright it is in a frame, and which cells of a mesh over its photograph are worth drawing.

Filling pixels is most of a software renderer's work. So the photograph's faintest light is taken off, and a cell is
left out if nothing remains of it, or if it lies outside the frame or behind the Earth.
"""

from dataclasses import dataclass
from functools import cache
from math import acos, cos, pi, radians
from typing import Any, NamedTuple

import cv2
import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.galaxy import GALACTIC_FROM_J2000, PICTURE_REACH_DEG, PICTURE_SIZE, milky_way_picture
from studio.astro.kepler import AU_KM
from studio.astro.vectors import Array, from_angles, unit
from studio.render.sky.moon import moonlight
from studio.render.sky.seeing import (
    frame_reach,
    height_km,
    in_the_air,
    limb_cosines,
    space_from_j2000,
    starriness,
    sun_sine,
)
from studio.scene.camera import TO_UNIT_SPHERE
from studio.scene.easing import smoothstep
from studio.scene.state import State

_CELL_DEG = 4
_CELL_REACH_RAD = radians(0.72 * _CELL_DEG)
_RICH, _MIDDLING = 0.8, 0.48
"""The share of the photograph's brightness where the sky is the subject, and in empty space. Elsewhere it is 0."""
_EMPTY_SPACE_KM = np.log([3e4, 3e5, 0.3 * AU_KM, 2 * AU_KM])
"""A journey enters empty space between the last two of these distances, and leaves it between the first two."""
_FLOORS = (0.06, 0.035)
"""The light that is taken off everywhere, at the middling and the rich share."""
_FAINTEST = 1.5 / 255
"""The least light that is worth a cell."""
_TWILIGHT_SINE = (-0.17, -0.3)
"""It comes out as the Sun sinks from 10° to 17° under the horizon."""
_OVER_THE_GROUND_KM = (6000, 1500)
"""As a camera comes down between these heights, sunlit air and ground begin to outshine it."""
_IN_FULL_MOONLIGHT = 0.22
_AIR_KM, _HAZE_SINE = 160.0, 0.4
"""It is lost in the air's own glow much sooner than a star is."""
_SMOOTH_ABOVE_GAIN, _USUAL_TEXEL_PX = 0.5, 2.5
"""Blending texels costs half as much again. It is done if they are so bright or so large that their edges show."""
_MOST_HALVINGS = 3


class Mesh(NamedTuple):
    points: np.ndarray
    """Each is a place in the photograph, from 0 to 1 across and down, and then 0."""
    corners: np.ndarray
    """Cells × two triangles × corners."""
    middles: Array
    """In galactic axes."""
    peaks: Array


@dataclass(frozen=True)
class MilkyWay:
    corners: np.ndarray
    halvings: int
    """How often the photograph is halved, so that a small frame does not sparkle."""
    is_smooth: bool
    is_veiled: bool
    """Whether the Earth or its air covers part of a cell."""
    vertex: dict[str, Any]
    fragment: dict[str, Any]


@cache
def mesh() -> Mesh:
    columns, rows = 360 // _CELL_DEG, 2 * PICTURE_REACH_DEG // _CELL_DEG
    across, down = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    first = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    corners = first[:, None, None] + np.array([[0, 1, columns + 1], [columns + 1, 1, columns + 2]])
    lon_deg, lat_deg = (np.arange(columns) + 0.5) * _CELL_DEG, PICTURE_REACH_DEG - (np.arange(rows) + 0.5) * _CELL_DEG
    coarse = cv2.resize(milky_way_picture(), (columns * 8, rows * 8), interpolation=cv2.INTER_AREA)[..., 1]
    peaks = coarse.reshape(rows, 8, columns, 8).max(axis=(1, 3)).ravel() / 255
    points = np.stack([across, down, 0 * down], axis=-1).reshape(-1, 3).astype(np.float32)
    return Mesh(points, corners, from_angles(lon_deg, lat_deg[:, None]).reshape(-1, 3), peaks)


def exposure(state: State) -> tuple[float, float]:
    """The share of the photograph's brightness that a frame shows, and the light that is then taken off."""
    camera, share = state.camera, 0.0
    low = in_the_air(camera)
    if camera.space == "sky" or state.cued & {"constellations", "horizon"}:
        share = _RICH
    elif "approach" in state.cued:
        distance_km = camera.distance * (AU_KM if camera.space == "sun" else 1)
        share = float(np.interp(np.log(distance_km), _EMPTY_SPACE_KM, [0, _MIDDLING, _MIDDLING, 0]))
    floor = float(np.interp(share, (_MIDDLING, _RICH), _FLOORS))
    if camera.space == "earth":
        near = float(smoothstep(*_OVER_THE_GROUND_KM, height_km(camera)))
        share *= 1 - near * (1 - float(smoothstep(*_TWILIGHT_SINE, sun_sine(state))))
        share *= starriness(state)
    if low:
        share *= 1 - low * (1 - _IN_FULL_MOONLIGHT) * moonlight(state) ** 0.5
    return share * state.opacity["stars"], floor * state.opacity["stars"]


def _widened(cosine: float, angle_rad: float) -> float:
    return cos(min(max(acos(max(cosine, -1)) + angle_rad, 0), pi))


def milky_way_for(state: State, size: tuple[int, int]) -> MilkyWay | None:
    camera, (gain, floor) = state.camera, exposure(state)
    if gain <= floor:
        return None
    cells, from_galactic = mesh(), space_from_j2000(state) @ GALACTIC_FROM_J2000.T
    lens = camera.axes @ from_galactic
    shown = cells.peaks * gain > floor + _FAINTEST
    shown &= cells.middles @ lens[2] > _widened(frame_reach(camera, size), _CELL_REACH_RAD)
    down, limb, is_veiled = np.zeros(3), (0.0, 1.0), False
    if camera.space == "earth":
        down = -unit(camera.position * TO_UNIT_SPHERE) @ from_galactic
        (ground, air), sunk = limb_cosines(camera, _AIR_KM, _HAZE_SINE), cells.middles @ down
        shown &= sunk < _widened(ground, -_CELL_REACH_RAD)
        is_veiled = bool((sunk[shown] > _widened(air, _CELL_REACH_RAD)).any())
        # The square of the chord from the nadir is 2 - 2 cos. This takes it to 0 at the limb and to 1 above the air.
        limb = (0.5 / (ground - air), (ground - 1) / (ground - air))
    if not shown.any():
        return None
    focal_px = camera.focal * min(size)
    texel_px = focal_px * 2 * pi / PICTURE_SIZE[0]
    vertex = {
        **dict(zip(("lensX", "lensY", "lensZ"), lens, strict=True)),
        "lens": (*camera.centre_px(size), focal_px, camera.is_round / 2),
        "nadir": down,
        "pole": from_galactic[2] * (TO_UNIT_SPHERE[2] * EQUATOR_KM - 1) ** 0.5,
        "reach": radians(PICTURE_REACH_DEG),
    }
    halvings = int(np.clip(-np.log2(texel_px) + 0.3, 0, _MOST_HALVINGS))
    is_smooth = gain * max(texel_px / _USUAL_TEXEL_PX, 1) > _SMOOTH_ABOVE_GAIN
    fragment = {"light": (gain, floor), "limb": limb}
    return MilkyWay(cells.corners[shown], halvings, is_smooth, is_veiled, vertex, fragment)
