"""Heights that people know, ruled across the fireball's own plane."""

from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, interpolate
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

MARKS_KM = {"Edge of space": 100, "Top of the stratosphere": 50, "Ozone layer": 25, "Airliners": 11}
_ALONG_KM = np.linspace(-170, 170, 69)
_FADE_IN_KM = (170, 70)
"""The marks are gone at the first of these distances from the head, and whole within the second."""
_OZONE_EDGES_KM = (15, 35)
_OZONE_TINT = np.array([0.6, 0.75, 1])
_OZONE_OPACITY = 0.16
_MARK_OPACITY = 0.62
_MARK_PX = 1.5
_PLUMB_OPACITY = np.array([0.45, 0.2])
"""The line from the head to the ground has these opacities at its two ends."""
_PLUMB_PX = 1.2
_TYPE_PX = 23
_LABEL_AHEAD = 0.15
_LABEL_ABOVE = 0.014
"""A label is so far ahead of the head and above its mark, as shares of the camera's distance."""


@lru_cache(maxsize=2)
def _heading(stage: Stage) -> Array:
    return earth.from_azimuth_altitude(stage.path.azimuth_and_slope_deg[0] + 180, 0, stage.axes)


def _at_height(state: State, along_km: Array, height_km: float) -> Array:
    """Points at one height, at distances along the heading from the head."""
    lat, lon, _ = earth.to_geodetic(
        state.stage.path.position_at(state.event_time_s) + along_km[..., None] * _heading(state.stage)
    )
    return earth.to_ecef_km(lat, lon, height_km)


def draw_heights(ink: Ink, state: State) -> None:
    colour, size = layer_colour(state.look, "heights"), state.look.layer("heights").size
    fade = state.opacity["heights"] * smoothstep(*_FADE_IN_KM, np.abs(_ALONG_KM))
    middle = _at_height(state, _ALONG_KM, MARKS_KM["Ozone layer"])
    for edge_km in _OZONE_EDGES_KM:
        ink.sheet(
            middle, _at_height(state, _ALONG_KM, edge_km), colour * _OZONE_TINT, fade[:, None] * [_OZONE_OPACITY, 0]
        )
    for height_km in MARKS_KM.values():
        ink.line(_at_height(state, _ALONG_KM, height_km), colour, _MARK_OPACITY * fade, _MARK_PX * size)
    path = state.stage.path
    head, foot = (
        path.position_at(state.event_time_s),
        interpolate(state.event_time_s, path.time_s, state.stage.ground_track),
    )
    ink.segments(head, foot[None], colour, state.opacity["heights"] * _PLUMB_OPACITY, _PLUMB_PX * size)


def height_names(state: State, scale: float) -> list[LabelRequest]:
    """The marks' names, which stand ahead of the fireball, where its trail is not."""
    say, style, opacity = (
        state.say,
        label_style(state, "heights", _TYPE_PX * scale),
        state.opacity["heights"] * state.opacity["labels"],
    )
    ahead_km = np.array(_LABEL_AHEAD * state.camera.distance)
    return [
        LabelRequest(
            f"height:{km}",
            f"{say(name)}, {say.length(km)}",
            style,
            _at_height(state, ahead_km, km + _LABEL_ABOVE * state.camera.distance),
            opacity,
            0,
        )
        for name, km in MARKS_KM.items()
    ]


ARTWORK = (
    Painter(draw_heights, {"earth": 90}),
    Labeller(height_names, {"earth": 70}),
)
