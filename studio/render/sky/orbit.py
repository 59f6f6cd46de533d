"""The meteoroid's orbit, and the meteoroid on it with a glowing trail."""

from functools import lru_cache

import numpy as np

from studio.astro.time import DAY_S
from studio.astro.vectors import Array, norm
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour, layer_hex
from studio.render.sky.solar_system import meteoroid_place, planet_places
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.stage import OrbitTrack
from studio.scene.state import State

_FADE_IN_AU = (40, 12)
"""The outline is gone at the first of these distances from the Sun, and whole within the second."""
_OUTLINE_OPACITY = 0.6
_OUTLINE_PX = 1.8
_PLANE_OPACITY, _PLANE_FADES_BY, _PLANE_STRIDE = 0.06, 0.55, 10
"""The plane is tinted from the outline in to that share of the way from the Sun, in few pieces: slivers fill slowly."""
_STRUTS_WITHIN_AU = 8
_STRUT_OPACITY = np.array([0.3, 0.05])
"""Struts join the orbit to the ecliptic, and have these opacities at their two ends."""
_TRAIL_POINTS = 160
_FAINTEST_GLOW = 0.02
_FAINTEST_STRUT_AU = 0.01
_COOLING_AU = 1.3
_ARRIVING_AU = 0.04
"""Within this distance of the Earth, the meteoroid's dot turns into a ring around it."""
_GLOW_PX = 84
_HEAD_PX = 7.5
_TYPE_PX = 26
_LABEL_GAP_PX = 27


@lru_cache(maxsize=2)
def _reach(track: OrbitTrack) -> Array:
    return smoothstep(*_FADE_IN_AU, norm(track.outline_au))


@lru_cache(maxsize=2)
def _strut_tops(track: OrbitTrack) -> Array:
    points = track.outline_au[::6]
    return points[(norm(points) < _STRUTS_WITHIN_AU) & (np.abs(points[:, 2]) > _FAINTEST_STRUT_AU)]


def draw_orbit(ink: Ink, state: State) -> None:
    track, head = state.stage.orbit, meteoroid_place(state)
    if track is None or head is None:
        return
    opacity, size, colour = state.opacity["orbit"], state.look.layer("orbit").size, layer_colour(state.look, "orbit")
    if not state.stage.is_rough:  # no one orbit of a wide family may stand out
        _draw_outline(ink, track, colour, opacity, size)
        _draw_trail(ink, state, track, head, opacity)
    _draw_meteoroid(ink, state, head, opacity)


def _draw_outline(ink: Ink, track: OrbitTrack, colour: Array, opacity: float, size: float) -> None:
    outline, reach = track.outline_au, _reach(track)
    if not track.orbit.is_open:
        edge, tint = outline[::_PLANE_STRIDE], opacity * reach[::_PLANE_STRIDE, None] * [_PLANE_OPACITY, 0.0]
        ink.sheet(edge, _PLANE_FADES_BY * edge, colour, tint)
    if len(tops := _strut_tops(track)):
        ink.segments(tops, tops * [1, 1, 0], colour, opacity * _STRUT_OPACITY, size)
    ink.line(outline, colour, opacity * _OUTLINE_OPACITY * reach, _OUTLINE_PX * size)


def _draw_trail(ink: Ink, state: State, track: OrbitTrack, head: Array, opacity: float) -> None:
    size, colour = state.look.layer("orbit").size, layer_colour(state.look, "orbit")
    now_days = state.event_time_s / DAY_S
    stride = len(track.run_in_days) // _TRAIL_POINTS + 1
    trail = np.vstack([track.run_in_au[::stride][track.run_in_days[::stride] < now_days], head])
    behind_au = np.append(np.cumsum(norm(trail[1:] - trail[:-1])[::-1])[::-1], 0)
    heat = np.exp(-behind_au / _COOLING_AU) * smoothstep(behind_au[0] + 1e-9, 0.6 * behind_au[0], behind_au)
    ink.line(trail, colour, opacity * heat * 0.9 * (heat > _FAINTEST_GLOW), size * (8 + 18 * heat), glow=9)
    ink.line(trail, colour + (WHITE - colour) * heat[:, None] ** 3, opacity * heat**0.5, size * (1.8 + 2 * heat))


def _draw_meteoroid(ink: Ink, state: State, head: Array, opacity: float) -> None:
    size, colour = state.look.layer("orbit").size, layer_colour(state.look, "orbit")
    apart_au = float(norm(head - planet_places(state)["Earth"]))
    arrived = float(smoothstep(_ARRIVING_AU, 0.0, apart_au))
    ink.dots(head, colour, opacity * (1.1 - 0.75 * arrived), _GLOW_PX * size, glow=18)
    ink.dots(head, WHITE, opacity * (1 - arrived), _HEAD_PX * size)
    if arrived:
        ink.ring(head, colour, opacity * arrived, (26 + 20 * arrived) * size, 2)


def meteoroid_names(state: State, scale: float) -> list[LabelRequest]:
    if (head := meteoroid_place(state)) is None:
        return []
    style = label_style(state, "labels", _TYPE_PX * scale, layer_hex(state.look, "orbit"))
    opacity = state.opacity["orbit"] * state.opacity["labels"]
    return [LabelRequest("meteoroid", state.say("Meteoroid"), style, head, opacity, _LABEL_GAP_PX)]


ARTWORK = (
    Painter(draw_orbit, {"sun": 70}),
    Labeller(meteoroid_names, {"sun": 20}, always=True),
)
