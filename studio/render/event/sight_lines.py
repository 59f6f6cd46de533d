"""The measured sight-lines and the planes that they sweep out.

These two layers share a painter, because each station's plane lies under its own lines and over those of the last.
"""

import numpy as np

from studio.astro.vectors import Array, interpolate
from studio.render.event.stations import station_hex
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.scene.easing import smoothstep
from studio.scene.stage import StationMark
from studio.scene.state import State

_LINES_IN_ALL, _MOST_LINES = 130, 30
_OVERSHOOT = 0.1
"""Sight-lines run on past the path by this share of their length, so that the planes are seen to cross."""
_PLANES_AT_FULL_STRENGTH = 4
"""With more stations than this, each plane is fainter."""
_PLANE_EDGE_POINTS = 40
_PLANE_OPACITY = 0.15
_FADE_IN = 0.03
_NEWEST_FADES = 0.06
"""A fan appears, and its newest line dims once the station has lost the meteor, over these shares of the flight."""
_AT_STATION_OPACITY = 0.16
_AT_PATH_OPACITY = 0.5
_LINE_PX = 1.1
_TIP_OPACITY = 0.8
_TIP_PX = 3
_OUTER_OPACITY, _ADDED_WHILE_LIVE = 0.55, 0.45
_OUTER_PX = 1.8
"""The first and the newest lines of a fan are drawn more strongly."""


def draw_sight_lines(ink: Ink, state: State) -> None:
    stations, duration_s = state.stage.stations, state.stage.path.duration_s
    thinning = min(1.0, np.sqrt(_PLANES_AT_FULL_STRENGTH / len(stations)))
    for station in stations:
        style, time_s = state.look.station(station.id), station.time_s[station.inliers]
        if len(time_s) < 2 or state.event_time_s <= time_s[0]:
            continue
        started = float(smoothstep(0, _FADE_IN * duration_s, state.event_time_s - time_s[0]))
        newest = interpolate([state.event_time_s], time_s, station.tips[station.inliers])
        if opacity := state.opacity["planes"] * style.plane * started * thinning * state.look.layer("planes").size:
            _draw_plane(ink, state, station, newest, opacity)
        if opacity := state.opacity["sight_lines"] * style.sight_lines * started:
            _draw_fan(ink, state, station, newest, opacity)


def _overshot(station: StationMark, tips: Array) -> Array:
    return tips + _OVERSHOOT * (tips - station.position)


def _draw_plane(ink: Ink, state: State, station: StationMark, newest: Array, opacity: float) -> None:
    """Draw the surface that a station's sight-line has swept so far. `newest` is that line's tip now."""
    time_s, tips = station.time_s[station.inliers], station.tips[station.inliers]
    colour, stride = rgb(station_hex(state, station)), len(tips) // _PLANE_EDGE_POINTS + 1
    edge = np.vstack([tips[::stride][time_s[::stride] <= state.event_time_s], newest])
    ink.sheet(edge, station.position, colour, opacity * np.full(2, _PLANE_OPACITY))
    ink.sheet(edge, _overshot(station, edge), colour, opacity * np.array([_PLANE_OPACITY, 0]))


def _draw_fan(ink: Ink, state: State, station: StationMark, newest: Array, opacity: float) -> None:
    """Draw some of a station's sight-lines so far, evenly spaced in time, and the tips of them all."""
    time_s, tips = station.time_s[station.inliers], station.tips[station.inliers]
    colour, size = rgb(station_hex(state, station)), state.look.layer("sight_lines").size
    duration_s, now_s = state.stage.path.duration_s, state.event_time_s
    step_s = duration_s / min(_LINES_IN_ALL / len(state.stage.stations), _MOST_LINES)
    chosen = np.unique(np.r_[np.searchsorted(time_s, np.arange(time_s[0], time_s[-1], step_s)), len(time_s) - 1])
    ends, width = tips[chosen[time_s[chosen] <= now_s]], _LINE_PX * size
    ink.segments(station.position, ends, colour, opacity * np.array([_AT_STATION_OPACITY, _AT_PATH_OPACITY]), width)
    ink.segments(ends, _overshot(station, ends), colour, opacity * np.array([_AT_PATH_OPACITY, 0]), width)
    ink.dots(station.tips[station.time_s <= now_s], colour, opacity * _TIP_OPACITY, _TIP_PX * size)
    live = float(smoothstep(_NEWEST_FADES * duration_s, 0, now_s - time_s[-1]))
    outer_opacity = opacity * np.array([[_OUTER_OPACITY], [_OUTER_OPACITY + _ADDED_WHILE_LIVE * live]])
    ink.segments(station.position, np.vstack([tips[0], newest]), colour, outer_opacity, _OUTER_PX * size)


ARTWORK = (Painter(draw_sight_lines, {"earth": 130}),)
