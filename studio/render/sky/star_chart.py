"""The constellations and the Milky Way, and the cameras' tracks traced back to the radiant."""

from dataclasses import replace

import numpy as np

from studio.astro.catalogues import constellations
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.vectors import Array, unit
from studio.render.event.stations import station_hex
from studio.render.opengl.ink import Ink, rgb
from studio.render.palette import WHITE, layer_colour, layer_hex
from studio.render.sky.night_sky import darkness, in_the_sky
from studio.render.type.label_request import LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.state import State

_GAP_RAD = 0.008
_GLOW_RAD = 0.15
_TRACED = (1.1, 2.0)
"""When the tracks are drawn back, in durations of the flight."""


def draw_milky_way(ink: Ink, state: State) -> None:
    known, opacity = constellations(), max(state.opacity["constellations"], state.opacity["approach"]) * darkness(state)
    on_earth = ink.camera.space != "sun"
    directions = (
        state.in_earth_axes(known.milky_way_j2000) if on_earth else known.milky_way_j2000 @ ECLIPTIC_FROM_J2000.T
    )
    opacity *= 1 if on_earth else float(smoothstep(3, 0.3, ink.camera.distance))
    pixels, clear = in_the_sky(ink, directions)
    depth = directions @ ink.camera.axes[2]
    stretch = 2 / (1 + np.maximum(depth, -0.7)) if ink.camera.is_round else 1 / np.maximum(depth, 0.4)
    width = _GLOW_RAD * ink.camera.focal * min(ink.size) / ink.unit * stretch
    ink.flat_dots(pixels, rgb("#9fb0d8"), opacity * clear * 0.017 * known.milky_way_levels**0.9, width, glow=0.01)


def draw_constellations(ink: Ink, state: State) -> None:
    known, opacity = constellations(), state.opacity["constellations"] * darkness(state)
    ends = state.in_earth_axes(known.lines_j2000)
    short = ends + _GAP_RAD * unit(ends[:, ::-1] - ends)  # so that the stars themselves stay clear
    pixels, clear = in_the_sky(ink, short.reshape(-1, 3))
    strength = opacity * (0.42 if ink.camera.space == "sky" else 0.24) * np.repeat(clear.reshape(-1, 2).min(axis=1), 2)
    colour, width = layer_colour(state.look, "constellations"), 1.3 * state.look.layer("constellations").size
    ink.flat_line(pixels, colour, strength, width, joined=np.arange(len(pixels) - 1) % 2 == 0)


def _radiant(state: State) -> Array:
    return unit(-state.stage.path.entry_velocity_ecef_km_s)


def _traced(state: State) -> float:
    return float(smoothstep(*_TRACED, state.event_time_s / state.stage.path.duration_s))


def draw_tracks(ink: Ink, state: State) -> None:
    opacity, size, radiant = state.opacity["tracks"], state.look.layer("tracks").size, _radiant(state)
    for station in state.stage.stations:
        seen, colour = station.inliers & (station.time_s <= state.event_time_s), rgb(station_hex(state, station))
        if seen.sum() < 2:
            continue
        track = unit(station.passes[seen] - station.position)
        track = np.vstack([track[:: len(track) // 30 + 1], track[-1]])
        ink.line(track, colour, opacity * 0.7, 26 * size, glow=8)
        ink.line(track, colour, opacity, size * np.linspace(2.5, 6, len(track)))
        ink.dots(track[-1], colour, opacity, 10 * size)
        back = unit(track[0] + _traced(state) * np.linspace(0, 1, 60)[:, None] * (radiant - track[0]))
        ink.line(back, colour, opacity * 0.8 * (_traced(state) > 0), 1.8 * size, joined=np.arange(59) % 3 < 2)
    arrived, colour = opacity * float(smoothstep(0.9, 1, _traced(state))), layer_colour(state.look, "tracks")
    ink.dots(radiant, colour, arrived * 0.7, 120 * size, glow=14)
    ink.ring(radiant, colour, arrived, 34 * size, 2.4)
    ink.dots(radiant, WHITE, arrived, 7 * size)


def constellation_names(state: State, scale: float) -> list[LabelRequest]:
    known, camera, opacity = constellations(), state.camera, state.opacity["constellations"] * darkness(state)
    style = replace(label_style(state, "constellations", 16 * scale), tracking=0.16)
    directions = state.in_earth_axes(known.centres_j2000)
    shown = opacity * state.opacity["labels"] * (camera.space == "sky" or directions @ unit(camera.position) > 0.1)
    places, strengths = camera.position + STANDING_KM * directions, np.broadcast_to(shown, len(directions)).tolist()
    return [
        LabelRequest(f"constellation:{index}", name.upper(), style, place, strength, 0, optional=True)
        for index, name, place, strength in sorted(
            zip(range(len(places)), known.names, places, strengths, strict=True),
            key=lambda row: -np.sum(known.owners == row[0]),
        )
    ]


def track_names(state: State, scale: float) -> list[LabelRequest]:
    opacity, stations = state.opacity["tracks"] * state.opacity["labels"], state.stage.stations
    style = label_style(state, "labels", 28 * scale, layer_hex(state.look, "tracks"))
    names = [
        LabelRequest(
            "radiant",
            state.say("Radiant"),
            style,
            _radiant(state),
            opacity * float(smoothstep(0.9, 1, _traced(state))),
            28,
        )
    ]
    for station in stations:
        style = label_style(state, "labels", (25 if len(stations) < 9 else 20) * scale, station_hex(state, station))
        shown = opacity * float(
            smoothstep(0, 0.15, (state.event_time_s - station.time_s[-1]) / state.stage.path.duration_s)
        )
        names.append(
            LabelRequest(
                f"station:{station.id}", station.name, style, unit(station.passes[-1] - station.position), shown, 14
            )
        )
    return names
