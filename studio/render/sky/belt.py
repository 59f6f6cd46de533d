"""The asteroids, and the name of their belt."""

from dataclasses import replace
from functools import cache

import numpy as np

from studio.astro.catalogues import asteroids
from studio.astro.vectors import Array, unit
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour, layer_hex
from studio.render.sky.solar_system import days_now
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.state import State

_FAINTEST_MAG = 12.3
_RANGE_MAG = 5
"""An asteroid's dot grows and brightens over so many absolute magnitudes above the faintest."""
_FAINTEST_OPACITY = 0.42
_ADDED_OPACITY = 0.45
_FAINTEST_PX = 2.0
_ADDED_PX = 1.3
_LABEL_AU = 2.85
_TYPE_PX = 18
_TRACKING = 0.2


@cache
def _dots() -> tuple[Array, Array]:
    """The opacity and the width of each asteroid's dot."""
    bright = np.clip((_FAINTEST_MAG - asteroids().absolute_magnitude) / _RANGE_MAG, 0, 1)
    return _FAINTEST_OPACITY + _ADDED_OPACITY * bright, _FAINTEST_PX + _ADDED_PX * bright


def draw_belt(ink: Ink, state: State) -> None:
    (opacities, widths), places = _dots(), asteroids().positions_au(days_now(state))
    colour, size = layer_colour(state.look, "belt"), state.look.layer("belt").size
    ink.dots(places, colour, state.opacity["belt"] * opacities, size * widths)


def belt_names(state: State, scale: float) -> list[LabelRequest]:
    """The name lies on the side of the belt that is further from the camera."""
    axes, opacity = state.camera.axes, state.opacity["belt"] * state.opacity["labels"]
    far_side = unit(axes[2] * [1, 1, 0] - axes[1] * [1, 1, 0])
    style = replace(label_style(state, "labels", _TYPE_PX * scale, layer_hex(state.look, "belt")), tracking=_TRACKING)
    return [LabelRequest("belt", state.say("Asteroid belt").upper(), style, _LABEL_AU * far_side, opacity, 0)]


ARTWORK = (
    Painter(draw_belt, {"sun": 30}),
    Labeller(belt_names, {"sun": 40}, always=True),
)
