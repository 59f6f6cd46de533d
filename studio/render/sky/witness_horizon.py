"""The points of the compass, along a witness's horizon. The sky and the land are in `render/earth/surroundings.py`."""

import numpy as np

from studio.astro import earth
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.speaker import Speaker
from studio.scene.state import State

_COMPASS_DEG = -1.7
"""The ticks and letters of the compass hang from this altitude."""
_TYPE_PX = 26


def draw_compass(ink: Ink, state: State) -> None:
    azimuth_deg = np.repeat(np.arange(0, 360, 5.0), 2)
    altitude_deg = _COMPASS_DEG - np.tile([0, 1], 72) * np.where(azimuth_deg % 45, 0.35, 0.8) / ink.camera.focal
    level = earth.horizon_axes_at(ink.camera.position)
    own = earth.from_azimuth_altitude(azimuth_deg, altitude_deg, level) @ ink.camera.axes.T
    colour, opacity = layer_colour(state.look, "horizon"), 0.55 * state.opacity["horizon"] * state.look.text
    pixels = ink.camera.own_to_px(own, ink.size)
    ink.flat_line(pixels, colour, opacity, 1.4, joined=np.arange(143) % 2 == 0, usable=own[:, 2] > 0.04)


def compass_letters(say: Speaker) -> tuple[str, ...]:
    """The eight points, from north through east."""
    north, east, south, west = say("N"), say("E"), say("S"), say("W")
    return north, north + east, east, south + east, south, south + west, west, north + west


def compass_names(state: State, scale: float) -> list[LabelRequest]:
    camera, points = state.camera, compass_letters(state.say)
    # Just short of the ground, so that the Earth does not hide them.
    places = camera.position + 1e-4 * STANDING_KM * earth.from_azimuth_altitude(
        np.arange(8) * 45.0, _COMPASS_DEG - 1.9 / camera.focal, earth.horizon_axes_at(camera.position)
    )
    opacity, style = state.opacity["horizon"] * state.opacity["labels"], label_style(state, "horizon", _TYPE_PX * scale)
    return [
        LabelRequest(f"compass:{n}", text, style, place, opacity, 0)
        for n, (text, place) in enumerate(zip(points, places, strict=True))
    ]


ARTWORK = (
    Painter(draw_compass, {"earth": 180}, over_land=True),
    Labeller(compass_names, {"earth": 60}),
)
