"""The stations, each as a dot in its own colour with its name."""

import numpy as np

from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import BLACK, WHITE
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.stage import StationMark
from studio.scene.state import State

_EDGE_OPACITY = 0.6
_EDGE_PX = 21
_DOT_PX = 16
_CENTRE_PX = 5.5
_TYPE_PX = 27
_CROWDED_TYPE_PX = 21
_CROWD = 9
"""So many stations, or more, have their names in smaller type."""
_LABEL_GAP_PX = 17


def station_hex(state: State, station: StationMark) -> str:
    """A station's colour. The light theme turns lightness over, so there it is paler, to come out dark on paper."""
    colour = state.look.station(station.id).colour or station.colour
    return (
        colour if state.look.theme == "dark" else "#" + bytes((255 * (0.5 + 0.5 * rgb(colour))).astype(np.uint8)).hex()
    )


def draw_stations(ink: Ink, state: State) -> None:
    opacity, size = state.opacity["stations"], state.look.layer("stations").size
    places = np.array([station.position for station in state.stage.stations])
    colours = np.array([rgb(station_hex(state, station)) for station in state.stage.stations])
    ink.dots(places, BLACK, opacity * _EDGE_OPACITY, _EDGE_PX * size)
    ink.dots(places, colours, opacity, _DOT_PX * size)
    ink.dots(places, WHITE, opacity, _CENTRE_PX * size)


def station_names(state: State, scale: float) -> list[LabelRequest]:
    stations, opacity = state.stage.stations, state.opacity["stations"] * state.opacity["labels"]
    size_px, gap_px = (
        (_TYPE_PX if len(stations) < _CROWD else _CROWDED_TYPE_PX) * scale,
        _LABEL_GAP_PX * state.look.layer("stations").size,
    )
    return [
        LabelRequest(
            f"station:{station.id}",
            station.name,
            label_style(state, "labels", size_px, station_hex(state, station)),
            station.position,
            opacity,
            gap_px,
        )
        for station in stations
    ]


ARTWORK = (
    Painter(draw_stations, {"earth": 140}),
    Labeller(station_names, {"earth": 10}, always=True),
)
