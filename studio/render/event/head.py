"""The fireball's head: a white-hot drop in a coloured envelope, with its wake behind it and its glare around it.

The true head is smaller than a pixel. What is drawn is what an eye or a camera makes of so much light, so sizes follow
the magnitude.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, interpolate, norm, unit
from studio.render.event.exposure import Exposure
from studio.render.event.shine import UNSEEN_MAG, Body, light_colour, shining
from studio.render.ink import Ink
from studio.render.palette import WHITE
from studio.scene.state import State

_BY_MAGNITUDE = np.array(
    [
        # magnitude, the head's radius, the wake's length, the glare's radius, the glare's opacity, the rays' opacity
        (-30, 52, 420, 1110, 0.92, 0.17),
        (-26, 41, 360, 900, 0.8, 0.15),
        (-21, 30, 300, 560, 0.66, 0.13),
        (-17, 24, 265, 380, 0.63, 0),
        (-10, 19.5, 230, 290, 0.58, 0),
        (-7, 13.5, 195, 200, 0.5, 0),
        (-4, 7.5, 140, 100, 0.36, 0),
        (0, 3.2, 90, 30, 0.2, 0),
        (5, 1.9, 50, 10, 0.1, 0),
    ]
)
"""Lengths are in pixels of a 1080-line frame."""
_FADING_MAG = (7.0, 1.0)
"""A head comes into view between these magnitudes."""
_OPAQUE_FROM = 0.25
"""A head shrinks as it goes out, and fades only once it shines less than this."""
_FULL_STRETCH_KM_S = 12.0
"""The drop is fully drawn out when it crosses the line of sight at this speed."""
_DROP = np.array([(5.0, 7.0, 5.0), (1.7, 5.5, 1.6), (0.9, 3.2, 0.8)])
"""How far the bloom, the envelope and the core reach ahead, behind and to the side, in radii of the head."""
_DROP_OPACITY, _DROP_GLOW = np.array([0.66, 1.0, 2.2]), np.array([12.0, 3.0, 2.0])
_ENVELOPE_SATURATION = 1.4
_GLARE_TINT = np.array([0.9, 0.95, 1.0])
"""Air scatters blue more than red."""
_RAYS = 44
_ray_random = np.random.default_rng(3)
_RAY_TURNS = np.pi * (np.arange(_RAYS) + _ray_random.uniform(-0.9, 0.9, _RAYS)) / _RAYS
_RAY_OPACITY = _ray_random.uniform(0.15, 1, _RAYS)
_GLARE_HEADINGS = np.vstack([(1, 0), np.c_[np.cos(_RAY_TURNS), np.sin(_RAY_TURNS)]])
_GLARE_REACH = np.vstack([(1, 1, 1), _ray_random.uniform((0.18, 0.18, 0.003), (0.65, 0.65, 0.011), (_RAYS, 3))])
_GLARE_GLOW = np.array([14.0] + [5.0] * _RAYS)
"""The glare is a round halo, and then the fine rays that an eye sees about a dazzling light."""
_BEHIND = np.linspace(0, 1, 17) ** 1.5
"""The wake's points, as shares of its length."""
_WAKE_WIDTH = np.array([4.6 * (1 - _BEHIND) ** 0.8 + 0.5, 1.5 * (1 - _BEHIND) ** 1.6 + 0.3])
_WAKE_OPACITY = np.array([0.8 * (1 - _BEHIND) ** 1.3, 1.5 * (1 - _BEHIND) ** 1.2]) * np.minimum(_BEHIND / 0.04, 1)
_WAKE_GLOW = np.array([7.0, 2.0])
"""The wake is a sheath about a core. Their widths are in radii of the head."""
_COOLING = np.array([(1.0, 0.8, 0.42), (1.0, 0.5, 0.16), (0.9, 0.25, 0.1)])
_WAKE_COLOUR = np.array([interpolate(_BEHIND, np.array(at), _COOLING) for at in ((0.1, 0.4, 1), (0.35, 0.8, 1.6))])
_WAKE_HEAT = np.exp(-_BEHIND / np.array([[0.14], [0.25]]))[..., None]
"""The share of the head's own colour in the wake, which cools through gold to red."""
_FEWEST_WAKE_PX = 1.0


@dataclass(frozen=True, eq=False)
class Head:
    wake_px: Array
    """The pixels of the wake, beginning with that of the head."""
    visible: Array
    """How clear of the Earth each of them is."""
    colour: Array
    opacity: float
    radius_px: float
    glare_px: float
    glare_opacity: float
    ray_opacity: float


def _sizes(magnitude: float) -> list[float]:
    place = float(np.interp(magnitude, _BY_MAGNITUDE[:, 0], range(len(_BY_MAGNITUDE))))
    row = min(int(place), len(_BY_MAGNITUDE) - 2)
    brighter, fainter = _BY_MAGNITUDE[row : row + 2, 1:].tolist()
    return [one + (place - row) * (other - one) for one, other in zip(brighter, fainter, strict=True)]


def head_of(ink: Ink, state: State, exposure: Exposure, body: Body) -> Head | None:
    """None when the body is not shining, or cannot be seen."""
    if not (shine := shining(body, state.event_time_s)):
        return None
    magnitude = float(body.magnitude_at(state.event_time_s)) + exposure.shift_mag
    magnitude += max(UNSEEN_MAG - magnitude, 0) * (1 - shine)
    radius, wake, glare, glare_opacity, rays = _sizes(magnitude)
    flown_km = float(np.interp(state.event_time_s, body.time_s, body.distance_km))
    wake_km = min(wake * exposure.head_size * exposure.range_km / exposure.focal_px, flown_km)
    points = interpolate(flown_km - wake_km * _BEHIND, body.distance_km, body.position_ecef_km)
    pixels, visible = ink.camera.project(points, ink.size)
    seen = min(max((magnitude - _FADING_MAG[0]) / (_FADING_MAG[1] - _FADING_MAG[0]), 0), 1)
    if not (opacity := float(visible[0]) * exposure.opacity * seen * min(shine / _OPAQUE_FROM, 1)):
        return None
    glare_px = glare * (exposure.glare_size if body.is_main else exposure.head_size)
    return Head(
        pixels, visible, light_colour(state), opacity, radius * exposure.head_size, glare_px, glare_opacity, rays
    )


def draw_glare(ink: Ink, head: Head) -> None:
    """Draw the light that is scattered about the head. It goes under the path, which stays legible through it."""
    parts = slice(None if head.ray_opacity else 1)
    opacity = head.opacity * np.append(head.glare_opacity, head.ray_opacity * _RAY_OPACITY)[parts]
    reach = head.glare_px * _GLARE_REACH[parts]
    ink.flat_drops(
        head.wake_px[0], _GLARE_HEADINGS[parts], head.colour * _GLARE_TINT, opacity, reach, _GLARE_GLOW[parts]
    )


def draw_head(ink: Ink, state: State, head: Head) -> None:
    pixels, visible, envelope = head.wake_px, head.visible, head.colour**_ENVELOPE_SATURATION
    colours = _WAKE_COLOUR + _WAKE_HEAT * (np.array([envelope, WHITE])[:, None] - _WAKE_COLOUR)
    # A wake that is seen end on has no direction in the picture, so the head is then round.
    length_px = float(norm(pixels[0] - pixels[-1])) / ink.unit if visible[-1] else 0.0
    stretch = min(length_px / (_DROP[1, 1] * head.radius_px), 1)
    opacity, width = head.opacity * stretch * visible * _WAKE_OPACITY, head.radius_px * _WAKE_WIDTH
    ink.flat_strands(np.array([pixels, pixels]), colours, opacity, width, _WAKE_GLOW, visible > 0)
    heading = unit(pixels[0] - pixels[-1]) if length_px > _FEWEST_WAKE_PX else np.array([1.0, 0])
    speed_km_s = float(np.interp(state.event_time_s, state.stage.path.time_s, state.stage.path.speed_km_s))
    reach = head.radius_px * (_DROP[:, 2:] + (_DROP - _DROP[:, 2:]) * stretch * min(speed_km_s / _FULL_STRETCH_KM_S, 1))
    tints = np.array([envelope, envelope, (WHITE + head.colour) / 2])
    ink.flat_drops(pixels[0], np.array([heading] * len(_DROP)), tints, head.opacity * _DROP_OPACITY, reach, _DROP_GLOW)
