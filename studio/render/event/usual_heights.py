"""Where one camera's meteor was if it shone at usual heights, and the towns from which to ask for more footage."""

from dataclasses import replace

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array
from studio.render.event.dashed_area import LINE_PX, draw_dashes
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import NOTICE, accent_hex, layer_colour
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.lone_stage import lone
from studio.scene.state import State

_FILL_OPACITY, _EDGE_OPACITY = 0.1, 0.35
_RING_PX, _TOWN_TYPE_PX, _TOWN_GAP_PX = 24, 26, 28
_TYPE_PX, _GAP_PX = 23, 12


def _places_to_ask(state: State) -> list[tuple[str, Array]]:
    towns = lone(state.stage).fan.towns_to_ask
    return [(town.name, earth.to_ecef_km(town.lat_deg, town.lon_deg)) for town in towns]


def draw_band(ink: Ink, state: State) -> None:
    fan, opacity, size = lone(state.stage).fan, state.opacity["usual_heights"], state.look.layer("usual_heights").size
    colour = layer_colour(state.look, "usual_heights")
    ink.sheet(fan.band, fan.middle, colour, _FILL_OPACITY * opacity)
    draw_dashes(ink, fan.band, colour, size, opacity=opacity, edge_opacity=_EDGE_OPACITY * opacity)
    for _, place in _places_to_ask(state) if state.opacity["towns"] else ():
        ink.ring(place, colour, opacity * state.opacity["towns"], _RING_PX * size, LINE_PX * size)


def band_names(state: State, scale: float) -> list[LabelRequest]:
    """The towns, and then the words that say what the outline is, which stand at its far side."""
    stage, opacity = lone(state.stage), state.opacity["usual_heights"]
    style = replace(label_style(state, "towns", _TOWN_TYPE_PX * scale, accent_hex(state.look, NOTICE)), has_plate=True)
    names = [
        LabelRequest(f"town:{name}:asked", name, style, place, opacity * state.opacity["towns"], _TOWN_GAP_PX, dot=True)
        for name, place in _places_to_ask(state)
    ]
    if "figures" in state.cued:
        return names
    furthest = stage.fan.band[np.argmax(stage.fan.band @ (stage.fan.middle - stage.centre))]
    words, style = state.say("If at usual heights"), label_style(state, "usual_heights", _TYPE_PX * scale)
    return [*names, LabelRequest("usual_heights", words, style, furthest, opacity * state.opacity["labels"], _GAP_PX)]


ARTWORK = (Painter(draw_band, {"earth": 132}), Labeller(band_names, {"earth": 30}))
