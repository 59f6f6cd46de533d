"""The cameras' tracks on a star chart, traced back to the radiant."""

import numpy as np

from studio.astro.vectors import Array, unit
from studio.render.event.stations import station_hex
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour, layer_hex
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.state import State

_TRACED = (1.1, 2.0)
"""When the tracks are drawn back, in durations of the flight."""
_RADIANT_IN = (0.9, 1)
"""The radiant appears over this part of the tracing."""
_NAME_IN = (0, 0.15)
"""A station's name appears so long after its last point, in durations of the flight."""
_TRACK_POINTS = 30
_TRACK_GLOW_PX = 26
_TRACK_PX = (2.5, 6)
"""A track widens from its beginning to its end."""
_END_PX = 10
_TRACED_PX = 1.8
_RADIANT_GLOW_PX = 120
_RADIANT_RING_PX = 34
_RADIANT_DOT_PX = 7
_RADIANT_TYPE_PX = 28
_TYPE_PX = 25
_CROWDED_TYPE_PX = 20
_CROWD = 9
"""So many stations, or more, have their names in smaller type."""
_LABEL_GAP_PX = 14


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
        track = np.vstack([track[:: len(track) // _TRACK_POINTS + 1], track[-1]])
        ink.line(track, colour, opacity * 0.7, _TRACK_GLOW_PX * size, glow=8)
        ink.line(track, colour, opacity, size * np.linspace(*_TRACK_PX, len(track)))
        ink.dots(track[-1], colour, opacity, _END_PX * size)
        back = unit(track[0] + _traced(state) * np.linspace(0, 1, 60)[:, None] * (radiant - track[0]))
        ink.line(back, colour, opacity * 0.8 * (_traced(state) > 0), _TRACED_PX * size, joined=np.arange(59) % 3 < 2)
    arrived, colour = opacity * float(smoothstep(*_RADIANT_IN, _traced(state))), layer_colour(state.look, "tracks")
    ink.dots(radiant, colour, arrived * 0.7, _RADIANT_GLOW_PX * size, glow=14)
    ink.ring(radiant, colour, arrived, _RADIANT_RING_PX * size, 2.4)
    ink.dots(radiant, WHITE, arrived, _RADIANT_DOT_PX * size)


def track_names(state: State, scale: float) -> list[LabelRequest]:
    opacity, stations = state.opacity["tracks"] * state.opacity["labels"], state.stage.stations
    style = label_style(state, "labels", _RADIANT_TYPE_PX * scale, layer_hex(state.look, "tracks"))
    names = [
        LabelRequest(
            "radiant",
            state.say("Radiant"),
            style,
            _radiant(state),
            opacity * float(smoothstep(*_RADIANT_IN, _traced(state))),
            28,
        )
    ]
    for station in stations:
        style = label_style(
            state,
            "labels",
            (_TYPE_PX if len(stations) < _CROWD else _CROWDED_TYPE_PX) * scale,
            station_hex(state, station),
        )
        shown = opacity * float(
            smoothstep(*_NAME_IN, (state.event_time_s - station.time_s[-1]) / state.stage.path.duration_s)
        )
        names.append(
            LabelRequest(
                f"station:{station.id}",
                station.name,
                style,
                unit(station.passes[-1] - station.position),
                shown,
                _LABEL_GAP_PX,
            )
        )
    return names


ARTWORK = (
    Painter(draw_tracks, {"sky": 40}),
    Labeller(track_names, {"sky": 10}, always=True),
)
