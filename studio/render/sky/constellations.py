"""The constellations' figures and names."""

from dataclasses import replace
from functools import cache

import numpy as np

from studio.astro.catalogues import constellations
from studio.astro.vectors import Array, unit
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.render.sky.seeing import in_the_sky, space_from_j2000, starriness
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.state import State

_GAP_RAD = 0.008
_ON_A_CHART_OPACITY = 0.42
_IN_THE_SKY_OPACITY = 0.24
_LINE_PX = 1.3
_LOWEST_NAMED_SINE = 0.1
_TYPE_PX = 16
_TRACKING = 0.16


@cache
def _short_lines() -> Array:
    """The two ends of each line in turn, drawn in so that the stars themselves stay clear."""
    ends = constellations().lines_j2000
    return (ends + _GAP_RAD * unit(ends[:, ::-1] - ends)).reshape(-1, 3)


@cache
def _largest_first() -> list[int]:
    known = constellations()
    return np.argsort(-np.bincount(known.owners, minlength=len(known.names)), kind="stable").tolist()


def draw_constellations(ink: Ink, state: State) -> None:
    if not (opacity := state.opacity["constellations"] * starriness(state)):
        return
    pixels, clear = in_the_sky(ink.camera, ink.size, _short_lines() @ space_from_j2000(state).T)
    strength = (
        opacity
        * (_ON_A_CHART_OPACITY if ink.camera.space == "sky" else _IN_THE_SKY_OPACITY)
        * np.repeat(clear.reshape(-1, 2).min(axis=1), 2)
    )
    colour, width = layer_colour(state.look, "constellations"), _LINE_PX * state.look.layer("constellations").size
    ink.flat_line(pixels, colour, strength, width, joined=np.arange(len(pixels) - 1) % 2 == 0)


def constellation_names(state: State, scale: float) -> list[LabelRequest]:
    known, camera, opacity = constellations(), state.camera, state.opacity["constellations"] * starriness(state)
    style = replace(label_style(state, "constellations", _TYPE_PX * scale), tracking=_TRACKING)
    directions = state.in_earth_axes(known.centres_j2000)
    shown = (
        opacity
        * state.opacity["labels"]
        * (camera.space == "sky" or directions @ unit(camera.position) > _LOWEST_NAMED_SINE)
    )
    places, strengths = camera.position + STANDING_KM * directions, np.broadcast_to(shown, len(directions)).tolist()
    return [
        LabelRequest(f"constellation:{n}", known.names[n].upper(), style, places[n], strengths[n], 0, optional=True)
        for n in _largest_first()
    ]


ARTWORK = (
    Painter(draw_constellations, {"earth": 30, "sky": 20}),
    Labeller(constellation_names, {"earth": 100, "sky": 20}),
)
