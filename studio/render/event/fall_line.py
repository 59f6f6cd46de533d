"""The line along which stones may have landed, the area around it, and the masses at its ends."""

from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array, interpolate, norm, unit
from studio.reduction.dark_flight import Fall
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import BLACK, layer_colour, layer_hex
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.state import State

_AREA_OPACITY = 0.16
_OUTLINE_OPACITY = 0.9
_OUTLINE_PX = 1.8
_POINTS_PER_EDGE = 8
"""A line thins toward a sharp corner, so each edge is divided to keep that short."""
_LINE_PX = 2
_STONES_PX = (5, 11)
"""The dots grow with the stones' masses, from the first of these sizes to the second."""
_CASING_OPACITY, _CASING_PX = 0.6, 3.5
"""A dark edge, this much wider than a line or a dot, parts it from town lights and from snow."""
_NAMED_FROM = (0.1, 0.16)
"""In the shot of the fall, the masses appear as the area grows between these shares of the camera's distance."""
_TYPE_PX = 26
_LABEL_GAP_PX = 16


@lru_cache(maxsize=2)
def _sides(fall: Fall) -> tuple[Array, Array]:
    """The area's two long sides, in pairs of points abreast. On hills it is not convex, so a fan would spill over."""
    points = fall.area_ecef_km
    up = unit(points.mean(axis=0))
    level = points - np.outer(points @ up, up)
    along_km = level @ np.linalg.svd(level - level.mean(axis=0), full_matrices=False)[2][0]
    order = np.roll(np.arange(len(points)), -int(along_km.argmin()))
    far = int(along_km[order].argmax())
    one, other = order[: far + 1], np.r_[order[0], order[far:][::-1]]
    abreast_km = np.sort(along_km)
    return interpolate(abreast_km, along_km[one], points[one]), interpolate(abreast_km, along_km[other], points[other])


def draw_fall(ink: Ink, state: State) -> None:
    if (fall := state.stage.solution.analysis.fall) is None:
        return
    opacity, colour, size = (
        state.opacity["fall_line"],
        layer_colour(state.look, "fall_line"),
        state.look.layer("fall_line").size,
    )
    corners = np.vstack([fall.area_ecef_km, fall.area_ecef_km[0]])
    ink.sheet(*_sides(fall), colour, _AREA_OPACITY * opacity)
    steps = np.arange(len(corners), dtype=float)
    outline = interpolate(np.linspace(0, steps[-1], _POINTS_PER_EDGE * (len(steps) - 1) + 1), steps, corners)
    stones_px = size * np.linspace(*_STONES_PX, len(fall.masses_kg))
    ink.line(outline, BLACK, _CASING_OPACITY * opacity, _OUTLINE_PX * size + _CASING_PX)
    ink.line(fall.line_ecef_km, BLACK, _CASING_OPACITY * opacity, _LINE_PX * size + _CASING_PX)
    ink.dots(fall.line_ecef_km, BLACK, _CASING_OPACITY * opacity, stones_px + _CASING_PX)
    ink.line(outline, colour, _OUTLINE_OPACITY * opacity, _OUTLINE_PX * size)
    ink.line(fall.line_ecef_km, colour, opacity, _LINE_PX * size)
    ink.dots(fall.line_ecef_km, colour, opacity, stones_px)


def mass_names(state: State, scale: float) -> list[LabelRequest]:
    """The masses at the line's ends, and at stones between where there is room. They wait until the line is long."""
    if (fall := state.stage.solution.analysis.fall) is None:
        return []
    style, last = (
        label_style(state, "labels", _TYPE_PX * scale, layer_hex(state.look, "fall_line")),
        len(fall.masses_kg) - 1,
    )
    extent = float(norm(fall.area_ecef_km - fall.area_ecef_km[0]).max()) / state.camera.distance
    opacity = state.opacity["fall_line"] * float(smoothstep(*_NAMED_FROM, extent) if state.shot.kind == "fall" else 1)
    stones = {"0": 0, "-1": last} if last else {"0": 0}
    between = {str(last // 2): last // 2} if last > 1 else {}
    return [
        LabelRequest(
            f"path:fall{key}",
            state.say.mass(fall.masses_kg[index]),
            style,
            fall.line_ecef_km[index],
            opacity,
            _LABEL_GAP_PX,
            optional=key in between,
        )
        for key, index in (stones | between).items()
    ]


ARTWORK = (
    Painter(draw_fall, {"earth": 150}),
    Labeller(mass_names, {"earth": 30}, always=True),
)
