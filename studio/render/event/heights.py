"""Heights that people know, ruled across the fireball's own plane."""

from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array
from studio.render.opengl.ink import Ink
from studio.render.palette import layer_colour
from studio.render.type.label_request import LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

MARKS_KM = {"Edge of space": 100, "Top of the stratosphere": 50, "Ozone layer": 25, "Airliners": 11}
_ALONG_KM = np.linspace(-170, 170, 69)


@lru_cache(maxsize=2)
def _heading(stage: Stage) -> Array:
    return earth.from_azimuth_altitude(stage.path.azimuth_and_slope_deg[0] + 180, 0, stage.axes)


def _at_height(state: State, along_km: Array, height_km: float) -> Array:
    """From the point below the head."""
    lat, lon, _ = earth.to_geodetic(
        state.stage.path.position_at(state.event_time_s) + along_km[..., None] * _heading(state.stage)
    )
    return earth.to_ecef_km(lat, lon, height_km)


def draw_heights(ink: Ink, state: State) -> None:
    colour, size = layer_colour(state.look, "heights"), state.look.layer("heights").size
    fade = state.opacity["heights"] * smoothstep(170, 70, np.abs(_ALONG_KM))
    middle = _at_height(state, _ALONG_KM, MARKS_KM["Ozone layer"])
    for edge_km in (15, 35):
        ink.sheet(middle, _at_height(state, _ALONG_KM, edge_km), colour * [0.6, 0.75, 1], fade[:, None] * [0.16, 0])
    for height_km in MARKS_KM.values():
        ink.line(_at_height(state, _ALONG_KM, height_km), colour, 0.62 * fade, 1.5 * size)
    head = state.stage.path.position_at(state.event_time_s)
    ink.segments(
        head, earth.ground_below(head)[None], colour, state.opacity["heights"] * np.array([0.45, 0.2]), 1.2 * size
    )


def height_names(state: State, scale: float) -> list[LabelRequest]:
    """Ahead of the fireball, where its trail is not."""
    say, style, opacity = (
        state.say,
        label_style(state, "heights", 23 * scale),
        state.opacity["heights"] * state.opacity["labels"],
    )
    ahead_km = np.array(0.15 * state.camera.distance)
    return [
        LabelRequest(
            f"height:{km}",
            f"{say(name)}, {say.length(km)}",
            style,
            _at_height(state, ahead_km, km + 0.014 * state.camera.distance),
            opacity,
            0,
        )
        for name, km in MARKS_KM.items()
    ]
