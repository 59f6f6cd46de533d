"""How far each sight-line misses the path, and the one sight-line that the user has picked."""

from studio.render.event.stations import station_hex
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import BLACK, WHITE
from studio.scene.state import State

_LINE_OPACITY = 0.55
_LINE_PX = 1.1
_TIP_PX = 4.5
_ONE_STATIONS_TIP_PX = 7
_PICKED_PX = 4.5
_PICKED_EDGE_PX = 9
_PICKED_EDGE_OPACITY = 0.7
_RING_PX = 30
_RING_LINE_PX = 4


def draw_misses(ink: Ink, state: State) -> None:
    opacity, size = state.opacity["misses"], state.look.layer("misses").size
    for station in state.stage.stations:
        if state.only_station in (None, station.id):
            seen, colour = station.time_s <= state.event_time_s, rgb(station_hex(state, station))
            passes = station.passes[seen]
            tips = passes + state.exaggeration * (station.tips[seen] - passes)
            ink.segments(passes, tips, colour, opacity * _LINE_OPACITY, _LINE_PX * size)
            ink.dots(tips, colour, opacity, (_ONE_STATIONS_TIP_PX if state.only_station else _TIP_PX) * size)


def draw_picked(ink: Ink, state: State) -> None:
    """The picked sight-line is white, on a dark edge, with a ring at its tip."""
    name, row = state.picked or (None, -1)
    station = next((station for station in state.stage.stations if station.id == name), None)
    if station is None or state.only_station not in (None, name):
        return
    for tip, passes in zip(station.tips[station.rows == row], station.passes[station.rows == row], strict=True):
        if not state.only_station:
            ink.segments(station.position, tip[None], BLACK, _PICKED_EDGE_OPACITY, _PICKED_EDGE_PX)
            ink.segments(station.position, tip[None], WHITE, 1, _PICKED_PX)
        ink.ring(passes + state.exaggeration * (tip - passes), WHITE, 1, _RING_PX, _RING_LINE_PX)


ARTWORK = (Painter(draw_misses, {"earth": 190}),)
