"""The ground under a rough path: a flat, outlined and labelled area, and the curtain that hangs down to it."""

from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, interpolate, norm, unit
from studio.render.event.band import begun, times_until
from studio.render.event.dashed_area import DASH_POINTS, draw_dashes
from studio.render.ink import Ink
from studio.render.palette import layer_colour
from studio.render.type.label_request import LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.film import Look
from studio.scene.stage import Stage
from studio.scene.state import State

_DASHES = 44
_FILL_OPACITY, _LINE_OPACITY, _EDGE_OPACITY = 0.2, 0.9, 0.3
_SKY_BLUE = np.array([0.42, 0.66, 1.0])
"""The area is tinted by this factor, since a pale one would pass for fog."""
_CURTAIN_OPACITY, _CURTAIN_TAPER = np.array([0.02, 0.11]), 0.15
_DROP_LINES, _DROP_OPACITY, _DROP_PX = 6, np.array([0.03, 0.4]), 1.3
_HEAD_DROP_OPACITY, _HEAD_DROP_PX, _FOOT_PX = np.array([0.35, 0.85]), 1.8, 7.0
"""Each pair of opacities is at the path, and then at the ground."""
_TYPE_PX, _LABEL_BELOW_PX, _LEAST_FACING = 22, 26, 0.15
_LABELLED_WITHIN_KM = (6000, 4000)


def area_colour(look: Look) -> Array:
    return _SKY_BLUE * layer_colour(look, "ground_track")


@lru_cache(maxsize=4)
def _outline(stage: Stage) -> Array:
    """The area's edge in even steps, at one height, so that its dashes are even and it lies flat."""
    corners = stage.spread.ground_outline_ecef_km
    along_km = np.r_[0, np.cumsum(norm(np.diff(corners, axis=0)))]
    points = interpolate(np.linspace(0, along_km[-1], _DASHES * DASH_POINTS + 1), along_km, corners)
    rise_km = float((norm(stage.ground_track) - norm(earth.ground_below(stage.ground_track))).mean())
    return earth.ground_below(points) + rise_km * unit(points)


def _draw_curtain(ink: Ink, state: State, colour: Array, opacity: float) -> None:
    """Without it, the fireball would seem to be beside whatever far town lies behind it."""
    stage, size, times = state.stage, state.look.layer("ground_track").size, times_until(state, state.event_time_s)
    above, below = stage.path.position_at(times), interpolate(times, stage.path.time_s, stage.ground_track)
    taper = smoothstep(0, _CURTAIN_TAPER, np.linspace(0, 1, len(times)))[:, None]
    ink.sheet(above, below, colour, opacity * taper * _CURTAIN_OPACITY)
    drops = np.linspace(0, stage.path.duration_s, _DROP_LINES, endpoint=False)
    drops = drops[drops <= times[-1]]
    feet = interpolate(drops, stage.path.time_s, stage.ground_track)
    ink.segments(stage.path.position_at(drops), feet, colour, opacity * _DROP_OPACITY, _DROP_PX * size)
    ink.segments(above[-1:], below[-1:], colour, opacity * _HEAD_DROP_OPACITY, _HEAD_DROP_PX * size)
    ink.dots(np.array([above[-1], below[-1]]), colour, opacity * _HEAD_DROP_OPACITY[1], _FOOT_PX * size)


def draw_ground_area(ink: Ink, state: State) -> None:
    """The area is whole from the start and never glows, so that it reads as a mark on a map."""
    outline, colour = _outline(state.stage), layer_colour(state.look, "ground_track")
    opacity = state.opacity["ground_track"] * begun(state, state.event_time_s)
    size = state.look.layer("ground_track").size
    middle = state.stage.ground_track[len(state.stage.ground_track) // 2]
    ink.sheet(outline, middle, area_colour(state.look), _FILL_OPACITY * opacity)
    draw_dashes(ink, outline, colour, size, opacity=_LINE_OPACITY * opacity, edge_opacity=_EDGE_OPACITY * opacity)
    _draw_curtain(ink, state, colour, opacity)


def area_names(state: State, scale: float) -> list[LabelRequest]:
    """The words that say what the area is, which stand just in front of it. A key takes their place."""
    if not state.stage.is_rough or "key" in state.cued:
        return []
    outline, camera = _outline(state.stage), state.camera
    middle = outline.mean(axis=0)
    up = unit(middle)
    nearer = unit(np.cross(camera.axes[0], up))
    edge = middle + ((outline - middle) @ nearer).max() * nearer
    sight = camera.position - edge
    km_per_px = float(norm(sight)) / (1080 * camera.focal) / max(float(unit(sight) @ up), _LEAST_FACING)
    place = state.stage.on_the_ground((edge + _LABEL_BELOW_PX * state.look.type_size * km_per_px * nearer)[None])[0]
    opacity = state.opacity["ground_track"] * state.opacity["labels"] * begun(state, state.event_time_s)
    opacity *= float(smoothstep(*_LABELLED_WITHIN_KM, camera.distance))
    style = label_style(state, "ground_track", _TYPE_PX * scale)
    return [LabelRequest("path:ground", state.say("The ground under its path"), style, place, opacity, 0)]
