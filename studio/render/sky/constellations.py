"""The constellations' figures and names, and the Milky Way behind them."""

from dataclasses import replace

import numpy as np

from studio.astro.catalogues import constellations
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.vectors import unit
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.render.sky.night_sky import darkness, in_the_sky
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.state import State

_MILKY_WAY_SPOT_RAD = 0.15
_MILKY_WAY_SPOT_OPACITY = 0.017
"""The Milky Way is made of many wide, faint spots."""
_MILKY_WAY_IN_AU = (3, 0.3)
"""Among the planets, it appears as the camera comes from the first of these distances to the second."""
_GAP_RAD = 0.008
_ON_A_CHART_OPACITY = 0.42
_IN_THE_SKY_OPACITY = 0.24
_LINE_PX = 1.3
_LOWEST_NAMED_SINE = 0.1
_TYPE_PX = 16
_TRACKING = 0.16


def draw_milky_way(ink: Ink, state: State) -> None:
    known, opacity = constellations(), max(state.opacity["constellations"], state.opacity["approach"]) * darkness(state)
    on_earth = ink.camera.space != "sun"
    directions = (
        state.in_earth_axes(known.milky_way_j2000) if on_earth else known.milky_way_j2000 @ ECLIPTIC_FROM_J2000.T
    )
    opacity *= 1 if on_earth else float(smoothstep(*_MILKY_WAY_IN_AU, ink.camera.distance))
    pixels, clear = in_the_sky(ink, directions)
    depth = directions @ ink.camera.axes[2]
    stretch = 2 / (1 + np.maximum(depth, -0.7)) if ink.camera.is_round else 1 / np.maximum(depth, 0.4)
    width = _MILKY_WAY_SPOT_RAD * ink.camera.focal * min(ink.size) / ink.unit * stretch
    ink.flat_dots(
        pixels,
        rgb("#9fb0d8"),
        opacity * clear * _MILKY_WAY_SPOT_OPACITY * known.milky_way_levels**0.9,
        width,
        glow=0.01,
    )


def draw_constellations(ink: Ink, state: State) -> None:
    known, opacity = constellations(), state.opacity["constellations"] * darkness(state)
    ends = state.in_earth_axes(known.lines_j2000)
    short = ends + _GAP_RAD * unit(ends[:, ::-1] - ends)  # so that the stars themselves stay clear
    pixels, clear = in_the_sky(ink, short.reshape(-1, 3))
    strength = (
        opacity
        * (_ON_A_CHART_OPACITY if ink.camera.space == "sky" else _IN_THE_SKY_OPACITY)
        * np.repeat(clear.reshape(-1, 2).min(axis=1), 2)
    )
    colour, width = layer_colour(state.look, "constellations"), _LINE_PX * state.look.layer("constellations").size
    ink.flat_line(pixels, colour, strength, width, joined=np.arange(len(pixels) - 1) % 2 == 0)


def constellation_names(state: State, scale: float) -> list[LabelRequest]:
    known, camera, opacity = constellations(), state.camera, state.opacity["constellations"] * darkness(state)
    style = replace(label_style(state, "constellations", _TYPE_PX * scale), tracking=_TRACKING)
    directions = state.in_earth_axes(known.centres_j2000)
    shown = (
        opacity
        * state.opacity["labels"]
        * (camera.space == "sky" or directions @ unit(camera.position) > _LOWEST_NAMED_SINE)
    )
    places, strengths = camera.position + STANDING_KM * directions, np.broadcast_to(shown, len(directions)).tolist()
    return [
        LabelRequest(f"constellation:{index}", name.upper(), style, place, strength, 0, optional=True)
        for index, name, place, strength in sorted(
            zip(range(len(places)), known.names, places, strengths, strict=True),
            key=lambda row: -np.sum(known.owners == row[0]),
        )
    ]


ARTWORK = (
    Painter(draw_milky_way, {"earth": 20, "sky": 10}, also_for=("approach",)),
    Painter(draw_constellations, {"earth": 30, "sky": 20}),
    Labeller(constellation_names, {"earth": 100, "sky": 20}),
)
