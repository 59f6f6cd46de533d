"""Lit globes, as squares on the screen in which a shader finds the ball and any rings."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log2, pi

import numpy as np

from studio.astro.bodies import BODIES
from studio.astro.vectors import Array, unit
from studio.render.sky.globe_maps import SHEET_SIZE, TILES
from studio.render.sky.seeing import lens_reach
from studio.scene.camera import Camera

RINGS_REACH = 2.27
"""The outer edge of Saturn's rings, in its own radii."""
ATTRIBUTES = ("globeAcross", "globeView", "globeSun", "globeTile", "globeLook", "globeShadow", "globeTint")
_SQUARE = np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)], float)
_SQUARE_CORNERS = np.array([[0, 1, 2], [2, 1, 3]])
_EDGE_PX = 1.5
_DUSTINESS = {"Moon": 1.0, "Mercury": 1.0, "Mars": 0.6}
"""Dust is as bright at the limb as in the middle, where cloud darkens."""
_CLOUDY = 0.25
_NO_SHADOW = np.full(3, 1e3)


@dataclass(frozen=True, eq=False)
class Globe:
    """Its directions are in the axes of the frame's space."""

    name: str
    away: Array
    """The direction in which the camera sees it."""
    axes: Array
    """Its longitudes 0° and 90° east and its north pole, as rows."""
    sunward: Array
    radius_px: float
    opacity: float
    night: float
    """The light on its night side, as a share of the day's."""
    is_solid: bool = True
    """A mark hides what is under it. The true Moon lies behind the air, and so can only add light."""
    tint: tuple[float, float, float] = (1.0, 1.0, 1.0)
    shadow: Array | None = None
    """From the axis of the Earth's shadow to its middle, in its own radii."""


@dataclass(frozen=True)
class Squares:
    points: np.ndarray
    attributes: np.ndarray
    """For each of `ATTRIBUTES`, points × 4."""
    corners: np.ndarray


def _square(globe: Globe, camera: Camera, size: tuple[int, int], *, is_stretched: bool) -> tuple[Array, Array] | None:
    own = camera.axes @ globe.away
    if own[2] <= lens_reach(camera):
        return None
    has_rings, radius_px = globe.name == "Saturn", globe.radius_px
    square = _SQUARE * ((RINGS_REACH if has_rings else 1) + _EDGE_PX / radius_px)
    # The camera's right and down, carried to the globe along a great circle.
    flat = camera.axes[:2] - (own[:2] / (1 + own[2]))[:, None] * (camera.axes[2] + globe.away)
    if is_stretched:
        radius_rad = radius_px * own[2] / (camera.focal * min(size))
        pixels = camera.own_to_px(own + radius_rad * square @ flat @ camera.axes.T, size)
    else:
        pixels = camera.own_to_px(own, size) + radius_px * square
    (left, top), (right, bottom) = pixels.min(axis=0), pixels.max(axis=0)
    if right < 0 or bottom < 0 or left > size[0] or top > size[1]:
        return None
    x, y, width = TILES[globe.name]
    values = np.empty((len(ATTRIBUTES), 4, 4))
    values[:] = np.array(
        [
            (0, 0, 0, radius_px),
            (*globe.axes @ globe.away, globe.opacity),
            (*globe.axes @ unit(globe.sunward), 1 / (1 - BODIES[globe.name].flattening)),
            (x, y, width, max(log2(width / (2 * pi * radius_px)), 0)),
            (_DUSTINESS.get(globe.name, _CLOUDY), globe.night, has_rings, globe.is_solid),
            (*(_NO_SHADOW if globe.shadow is None else globe.axes @ globe.shadow), globe.name == "Earth"),
            (*globe.tint, 0),
        ]
    )[:, None]
    values[0, :, :3] = square @ flat @ globe.axes.T
    values[3, :, :3] /= (*SHEET_SIZE, SHEET_SIZE[0])
    return pixels, values


def squares_for(
    globes: Sequence[Globe], camera: Camera, size: tuple[int, int], *, is_stretched: bool
) -> Squares | None:
    """Those that show, in the order given. A ball stays round at a wide lens's edge, unless it `is_stretched`."""
    found = [_square(globe, camera, size, is_stretched=is_stretched) for globe in globes if globe.opacity > 0]
    if not (shown := [square for square in found if square]):
        return None
    points = np.zeros((4 * len(shown), 3), np.float32)
    points[:, :2] = np.concatenate([pixels for pixels, _ in shown])
    attributes = np.concatenate([values for _, values in shown], axis=1, dtype=np.float32)
    return Squares(points, attributes, 4 * np.arange(len(shown))[:, None, None] + _SQUARE_CORNERS)
