"""Faint circles of altitude and lines to the points of the compass, against which a track on the sky can be read."""

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, unit
from studio.render.ink import Ink
from studio.render.palette import layer_colour
from studio.render.sky.seeing import darkness, lens_reach
from studio.render.sky.witness_horizon import compass_letters
from studio.render.type.label_request import LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.lone_stage import lone
from studio.scene.state import State

_STEP_DEG = 15
_OPACITY_AT_NIGHT, _OPACITY_BY_DAY, _LINE_PX = 0.17, 0.32, 1.1
_HIGH_DEG = 45
"""The horizon may be out of the picture of a track that lies above this, so the compass is repeated near it."""
_TYPE_PX = 22


def in_frame(ink: Ink, directions: Array) -> tuple[Array, np.ndarray]:
    """The pixel of each direction, and whether it is ahead of the camera."""
    own = unit(directions) @ ink.camera.axes.T
    return ink.camera.own_to_px(own, ink.size), own[:, 2] > lens_reach(ink.camera)


def anchors(state: State, directions: Array) -> Array:
    """Points that the camera sees in some directions. They are too near for the Earth to hide them."""
    return state.camera.position + 1e-4 * STANDING_KM * directions


def draw_grid(ink: Ink, state: State) -> None:
    circles = [(np.arange(0, 361, 2.0), np.array(altitude)) for altitude in range(_STEP_DEG, 90, _STEP_DEG)]
    lines = [(np.array(azimuth), np.linspace(0, 90 - _STEP_DEG, 6)) for azimuth in range(0, 360, 45)]
    colour = layer_colour(state.look, "horizon")
    opacity = np.interp(darkness(state), (0, 1), (_OPACITY_BY_DAY, _OPACITY_AT_NIGHT)) * state.opacity["sky_track"]
    for azimuth_deg, altitude_deg in (*circles, *lines) if state.look.text else ():
        pixels, ahead = in_frame(ink, earth.from_azimuth_altitude(azimuth_deg, altitude_deg, state.stage.axes))
        ink.flat_line(pixels, colour, opacity, _LINE_PX, usable=ahead)


def grid_names(state: State, scale: float) -> list[LabelRequest]:
    """The point overhead and, about a high track, the points of the compass."""
    stage, style = lone(state.stage), label_style(state, "horizon", _TYPE_PX * scale)
    opacity = state.opacity["sky_track"] * state.opacity["labels"]
    zenith = anchors(state, stage.axes[2])
    names = [LabelRequest("grid:zenith", state.say("Overhead"), style, zenith, opacity, 10, dot=True)]
    if (middle_deg := earth.to_azimuth_altitude(stage.track.middle, stage.axes)[1]) < _HIGH_DEG:
        return names
    ring_deg = middle_deg - _STEP_DEG
    places = anchors(state, earth.from_azimuth_altitude(np.arange(8) * 45.0, ring_deg, stage.axes))
    points = enumerate(zip(compass_letters(state.say), places, strict=True))
    return names + [LabelRequest(f"grid:{n}", text, style, place, opacity, 0) for n, (text, place) in points]
