"""Land borders, as lines of constant width."""

from functools import lru_cache

import cv2
import numpy as np

from studio.astro.vectors import Array, dot, norm, unit
from studio.maps.choice import Maps
from studio.maps.terrain import on_the_ground
from studio.render.earth.region import REACH, TEXELS, Region
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.scene.camera import TO_UNIT_SPHERE
from studio.scene.easing import smoothstep
from studio.scene.state import State

_TOLERANCE_TEXELS = 1.5
_OPACITY = 0.42
_LINE_PX = 1.3
_FADE_IN_KM = (9000, 3000)
"""The borders appear as the camera comes from the first of these distances to the second."""
_FADE_IN_SINE = (0.02, 0.2)
"""They fade toward the horizon, by the sine of the camera's altitude as seen from each point."""


@lru_cache(maxsize=2)
def _borders(region: Region, maps: Maps) -> tuple[Array, np.ndarray, Array]:
    """The borders' points, the line that each belongs to, and their fade toward the region's edge.

    Far lines keep fewer points.
    """
    kept = []
    for line in region.lines("borders", 16):
        texels = region.to_texels(line).astype(np.float32)
        simple = cv2.approxPolyDP(texels, _TOLERANCE_TEXELS, False)[:, 0]
        keep = np.isin(texels @ [1, TEXELS * np.pi], simple @ [1, TEXELS * np.pi])
        keep[[0, -1]] = True
        kept.append(line[keep])
    points = np.vstack([np.empty((0, 3)), *kept])
    fade = smoothstep(REACH, 0.6 * REACH, norm(points - region.axes[2]))
    owner = np.repeat(np.arange(len(kept)), [len(line) for line in kept])
    on_land = on_the_ground(maps, points[fade > 0] / TO_UNIT_SPHERE, region.needs)
    return on_land, (owner + np.cumsum(fade <= 0) * len(kept))[fade > 0], fade[fade > 0]


def draw_borders(ink: Ink, state: State) -> None:
    points, owner, fade = _borders(Region.around(state.stage.centre), state.stage.solution.event.maps)
    opacity = _OPACITY * state.opacity["borders"] * float(smoothstep(*_FADE_IN_KM, ink.camera.distance))
    if opacity and len(points) > 1:
        facing = smoothstep(*_FADE_IN_SINE, dot(unit(ink.camera.position - points), unit(points)))
        colour, width = layer_colour(state.look, "borders"), _LINE_PX * state.look.layer("borders").size
        ink.line(points, colour, opacity * fade * facing, width, joined=np.diff(owner) == 0)


ARTWORK = (Painter(draw_borders, {"earth": 60}),)
