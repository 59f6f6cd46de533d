"""The measured sight-lines and the planes that they sweep out.

These two layers share a painter, because each station's plane lies under its own lines and over those of the last.
"""

import numpy as np

from studio.astro.vectors import interpolate
from studio.render.event.stations import station_hex
from studio.render.opengl.ink import Ink, rgb
from studio.render.painter import Painter
from studio.scene.easing import smoothstep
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
_OUTER_OPACITY = 0.55
_OUTER_PX = 1.8
"""The first and the newest lines of a fan are drawn more strongly."""


def draw_sight_lines(ink: Ink, state: State) -> None:
    stations, duration_s = state.stage.stations, state.stage.path.duration_s
    thinning = min(1.0, np.sqrt(_PLANES_AT_FULL_STRENGTH / len(stations)))
    for station in stations:
        style, colour = state.look.station(station.id), rgb(station_hex(state, station))
        time, tips = station.time_s[station.inliers], station.tips[station.inliers]
        if len(time) < 2 or state.event_time_s <= time[0]:
            continue
        started = float(smoothstep(0, _FADE_IN * duration_s, state.event_time_s - time[0]))
        seen = time <= state.event_time_s
        newest = interpolate([state.event_time_s], time, tips)
        if plane := state.opacity["planes"] * style.plane * started * thinning * state.look.layer("planes").size:
            edge = np.vstack(
                [tips[:: len(tips) // _PLANE_EDGE_POINTS + 1][seen[:: len(tips) // _PLANE_EDGE_POINTS + 1]], newest]
            )
            ink.sheet(edge, station.position, colour, plane * np.array([_PLANE_OPACITY, _PLANE_OPACITY]))
            ink.sheet(
                edge, edge + _OVERSHOOT * (edge - station.position), colour, plane * np.array([_PLANE_OPACITY, 0])
            )
        if lines := state.opacity["sight_lines"] * style.sight_lines * started:
            size = state.look.layer("sight_lines").size
            marks = np.arange(time[0], time[-1], duration_s / min(_LINES_IN_ALL / len(stations), _MOST_LINES))
            chosen = np.unique(np.r_[np.searchsorted(time, marks), len(time) - 1])
            ends = tips[chosen[seen[chosen]]]
            ink.segments(
                station.position,
                ends,
                colour,
                lines * np.array([_AT_STATION_OPACITY, _AT_PATH_OPACITY]),
                _LINE_PX * size,
            )
            ink.segments(
                ends,
                ends + _OVERSHOOT * (ends - station.position),
                colour,
                lines * np.array([_AT_PATH_OPACITY, 0]),
                _LINE_PX * size,
            )
            ink.dots(station.tips[station.time_s <= state.event_time_s], colour, lines * _TIP_OPACITY, _TIP_PX * size)
            live = float(smoothstep(_NEWEST_FADES * duration_s, 0, state.event_time_s - time[-1]))
            ink.segments(
                station.position,
                np.vstack([tips[0], newest]),
                colour,
                lines * np.array([[_OUTER_OPACITY], [_OUTER_OPACITY + 0.45 * live]]),
                _OUTER_PX * size,
            )


ARTWORK = (Painter(draw_sight_lines, {"earth": 130}),)
