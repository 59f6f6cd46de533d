"""What a witness has around them: a skyline with the points of the compass, and the flash."""

from functools import cache
from itertools import pairwise

import numpy as np

from studio.astro import earth
from studio.astro.gazetteer import is_land
from studio.astro.vectors import Array, norm, unit
from studio.render.event.fireball import head_strength
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import BLACK, layer_colour
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.state import State

_AROUND = np.linspace(0, 360, 2881)
_FLASH = rgb("#b9e8d2")
_RIDGES = ((1.15, "#101b2b", "#6485ad"), (0.55, "#090f19", "#405c7c"), (-0.35, "#04070c", "#22344a"))
"""From far to near: height in degrees, and colour by night and by day. They are silhouettes, to suit any land."""
_DAY_SKY = rgb("#4d8ad6")
_NEAR_SHADE = 0.6
_DAWN_SINE = (-0.12, 0.15)
"""Day comes as the sine of the Sun's altitude rises between these."""
_DAY_SKY_OPACITY = 0.55
_FULL_FLASH_WITHIN_KM = 250
_SEA_BY_DAY = rgb("#1c4468")
_SEA_BY_NIGHT = rgb("#050b16")
_RIDGE_SPREAD_DEG = 0.33
_GROUND_BANDS_DEG = (-2.4, -12, -30, -50, -65, -75, -82, -90)
"""The ground is filled in bands between these altitudes, so that it stays round in a wide lens."""
_COMPASS_DEG = -1.7
"""The ticks and letters of the compass hang from this altitude."""
_TYPE_PX = 26


@cache
def _ridge(number: int) -> Array:
    """The outline of a ridge, about 0 and with a spread of about 1. Nearer ridges are more wooded."""
    random, cycles = np.random.default_rng(number), np.arange(5, 700)
    sizes = cycles**-1.0 * (1 + 1.3 * number * (cycles > 150))
    line = sizes @ np.sin(np.radians(cycles[:, None] * _AROUND) + random.uniform(0, 7, (len(cycles), 1)))
    return line / line.std()


def _around(ink: Ink, azimuth_deg: Array, altitude_deg: Array | float) -> tuple[Array, np.ndarray]:
    """The pixels of some directions, and which of them are well in front of the camera."""
    own = (
        earth.from_azimuth_altitude(azimuth_deg, altitude_deg, earth.horizon_axes_at(ink.camera.position))
        @ ink.camera.axes.T
    )
    return ink.camera.own_to_px(own, ink.size), own[..., 2] > 0.04


def _band(
    ink: Ink, every: int, upper_deg: Array | float, lower_deg: float, colour: Array, opacity: Array | float
) -> None:
    (top, ahead), (foot, near) = (_around(ink, _AROUND[::every], altitude) for altitude in (upper_deg, lower_deg))
    ink.flat_sheet(np.stack([top, foot], axis=1), colour, opacity, (ahead & near)[1:] & (ahead & near)[:-1])


def _flash(state: State) -> float:
    head, camera = state.stage.path.position_at(state.event_time_s), state.camera
    return (
        head_strength(state) ** 2
        * state.opacity["path"]
        * float(camera.clearance(head))
        * min(_FULL_FLASH_WITHIN_KM / float(norm(head - camera.position)), 1)
    )


def _daylight(state: State) -> float:
    return float(smoothstep(*_DAWN_SINE, state.sun_direction @ unit(state.camera.position)))


def draw_flash(ink: Ink, state: State) -> None:
    """Draw the air that the Sun and the fireball light."""
    if day := _daylight(state) ** 2 * state.opacity["horizon"] * (state.look.earth_style == "lit"):
        ink.flat_sheet(np.array([[(0, 0), (1, 0)], [(0, 1), (1, 1)]]) * ink.size, _DAY_SKY, _DAY_SKY_OPACITY * day)
    strength, head = _flash(state) * state.opacity["horizon"], state.stage.path.position_at(state.event_time_s)
    ink.dots(head, _FLASH * [0.7, 0.85, 1.1], 0.3 * strength, 2.4 * ink.camera.focal * min(ink.size) / ink.unit, glow=7)


def draw_skyline(ink: Ink, state: State) -> None:
    opacity, night, flash = state.opacity["horizon"], 1 - _daylight(state), _flash(state)
    if not is_land(ink.camera.position):
        colour = _SEA_BY_DAY + night * (_SEA_BY_NIGHT - _SEA_BY_DAY) + 0.05 * flash * _FLASH
        ridges = [(np.zeros(len(_AROUND)), colour)]
    else:
        ridges = [
            (
                height + _RIDGE_SPREAD_DEG * _ridge(n),
                rgb(day) + night * (rgb(dark) - rgb(day)) + (0.07 - 0.02 * n) * flash * _FLASH,
            )
            for n, (height, dark, day) in enumerate(_RIDGES)
        ]
    for altitude_deg, colour in ridges:
        _band(ink, 1, altitude_deg, -2.5, colour, opacity)
        pixels, ahead = _around(ink, _AROUND, altitude_deg)
        ink.flat_line(pixels, colour, opacity, 1.2, usable=ahead)  # a soft edge
    for upper_deg, lower_deg in pairwise(_GROUND_BANDS_DEG):
        _band(ink, 40, upper_deg, lower_deg, ridges[-1][1] * (1 - _NEAR_SHADE * (upper_deg <= -12)), opacity)
    _band(ink, 40, -1.3, -12, BLACK, opacity * np.array([0, _NEAR_SHADE]))
    azimuth = np.repeat(np.arange(0, 360, 5.0), 2)
    pixels, ahead = _around(
        ink, azimuth, _COMPASS_DEG - np.tile([0, 1], 72) * np.where(azimuth % 45, 0.35, 0.8) / ink.camera.focal
    )
    colour = layer_colour(state.look, "horizon")
    ink.flat_line(pixels, colour, 0.55 * opacity * state.look.text, 1.4, joined=np.arange(143) % 2 == 0, usable=ahead)


def compass_names(state: State, scale: float) -> list[LabelRequest]:
    camera, say = state.camera, state.say
    north, east, south, west = say("N"), say("E"), say("S"), say("W")
    points = (north, north + east, east, south + east, south, south + west, west, north + west)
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
    Painter(draw_flash, {"earth": 40}),
    Painter(draw_skyline, {"earth": 180}),
    Labeller(compass_names, {"earth": 60}),
)
