"""Stations, their measured sight-lines, and the planes that those sweep out."""

import numpy as np

from studio.astro.vectors import interpolate
from studio.render.opengl.ink import Ink, rgb
from studio.render.palette import BLACK, WHITE
from studio.scene.easing import smoothstep
from studio.scene.stage import StationMark
from studio.scene.state import State

_LINES_IN_ALL, _MOST_LINES = 130, 30
_OVERSHOOT = 0.1
"""Sight-lines run on past the path by this share of their length, so that the planes are seen to cross."""


def station_hex(state: State, station: StationMark) -> str:
    """The light theme turns lightness over, so a paler colour there comes out dark enough for paper."""
    colour = state.look.station(station.id).colour or station.colour
    return (
        colour if state.look.theme == "dark" else "#" + bytes((255 * (0.5 + 0.5 * rgb(colour))).astype(np.uint8)).hex()
    )


def draw_sight_lines(ink: Ink, state: State) -> None:
    stations, duration_s = state.stage.stations, state.stage.path.duration_s
    thinning = min(1.0, np.sqrt(4 / len(stations)))
    for station in stations:
        style, colour = state.look.station(station.id), rgb(station_hex(state, station))
        time, tips = station.time_s[station.inliers], station.tips[station.inliers]
        if len(time) < 2 or state.event_time_s <= time[0]:
            continue
        started = float(smoothstep(0, 0.03 * duration_s, state.event_time_s - time[0]))
        seen = time <= state.event_time_s
        newest = interpolate([state.event_time_s], time, tips)
        if plane := state.opacity["planes"] * style.plane * started * thinning * state.look.layer("planes").size:
            edge = np.vstack([tips[:: len(tips) // 40 + 1][seen[:: len(tips) // 40 + 1]], newest])
            ink.sheet(edge, station.position, colour, plane * np.array([0.15, 0.15]))
            ink.sheet(edge, edge + _OVERSHOOT * (edge - station.position), colour, plane * np.array([0.15, 0]))
        if lines := state.opacity["sight_lines"] * style.sight_lines * started:
            size = state.look.layer("sight_lines").size
            marks = np.arange(time[0], time[-1], duration_s / min(_LINES_IN_ALL / len(stations), _MOST_LINES))
            chosen = np.unique(np.r_[np.searchsorted(time, marks), len(time) - 1])
            ends = tips[chosen[seen[chosen]]]
            ink.segments(station.position, ends, colour, lines * np.array([0.16, 0.5]), 1.1 * size)
            ink.segments(
                ends, ends + _OVERSHOOT * (ends - station.position), colour, lines * np.array([0.5, 0]), 1.1 * size
            )
            ink.dots(station.tips[station.time_s <= state.event_time_s], colour, lines * 0.8, 3 * size)
            live = float(smoothstep(0.06 * duration_s, 0, state.event_time_s - time[-1]))
            ink.segments(
                station.position,
                np.vstack([tips[0], newest]),
                colour,
                lines * np.array([[0.55], [0.55 + 0.45 * live]]),
                1.8 * size,
            )


def draw_stations(ink: Ink, state: State) -> None:
    opacity, size = state.opacity["stations"], state.look.layer("stations").size
    places = np.array([station.position for station in state.stage.stations])
    colours = np.array([rgb(station_hex(state, station)) for station in state.stage.stations])
    ink.dots(places, BLACK, opacity * 0.6, 21 * size)
    ink.dots(places, colours, opacity, 16 * size)
    ink.dots(places, WHITE, opacity, 5.5 * size)
