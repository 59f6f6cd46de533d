"""The Moon as a camera near the Earth sees it: its place, its face, its phase and its light."""

from functools import lru_cache
from math import acos, degrees
from typing import NamedTuple

import numpy as np

from studio.astro.bodies import BODIES, body_from_j2000
from studio.astro.ephemeris import moon_j2000_km, sun_j2000_km
from studio.astro.vectors import Array, norm, unit
from studio.render.ink import frame_unit
from studio.render.sky.globes import Globe
from studio.render.sky.seeing import clear_of_the_earth, darkness, in_the_air, space_from_j2000
from studio.render.sky.solar_system import days_now
from studio.scene.easing import smoothstep
from studio.scene.state import State

RADIUS_KM = BODIES["Moon"].radius_km
_SHOWN_IN_KM = (1.2e6, 3e5)
"""The Sun and the true Moon appear as the camera comes from the first of these distances to the second."""
_EARTHSHINE = 0.2
"""The light on its night side under a full Earth, lifted as the eye lifts it."""
_RISEN_SINE = (-0.03, 0.4)
"""Its light on the sky grows as the sine of its altitude rises between these."""
_WHITE_SINE = 0.2
_RISING_TINT, _HIGH_TINT = np.array([1.0, 0.68, 0.38]), np.ones(3)
_RADII_PX, _GAINS = (6, 40), (1.5, 1.1)
"""A small disc glares as the Moon does to the eye, and a large one is exposed for its face."""
_UMBRA_RADII, _PENUMBRA_RADII = 2.7, 4.7
"""The Earth's shadow at the Moon, in the Moon's radii, as in globe.frag."""


class Moon(NamedTuple):
    """Its vectors are in J2000 axes."""

    place_km: Array
    """From the Earth's centre."""
    axes: Array
    sunward: Array
    shadow: Array | None
    """From the axis of the Earth's shadow to its middle, in its own radii, if it is eclipsed."""
    lit: float
    """The share of its face that the Earth sees lit."""
    light: float
    """As a share of the full Moon's."""


@lru_cache(maxsize=4)
def moon_at(tt_days: float) -> Moon:
    """Its light follows Allen's phase law, as given by Krisciunas & Schaefer (1991)."""
    place_km, sun_km = moon_j2000_km(tt_days), sun_j2000_km(tt_days)
    sunward, behind_km = unit(sun_km - place_km), -float(place_km @ unit(sun_km))
    phase_cosine = -float(unit(place_km) @ sunward)
    phase_deg, shadow = degrees(acos(phase_cosine)), (place_km + behind_km * unit(sun_km)) / RADIUS_KM
    light = 10 ** (-0.4 * (0.026 * phase_deg + 4e-9 * phase_deg**4))
    if is_eclipsed := behind_km > 0 and norm(shadow) < _PENUMBRA_RADII + 1:
        light *= float(smoothstep(_UMBRA_RADII - 1, _PENUMBRA_RADII, norm(shadow)))
    axes = body_from_j2000("Moon", tt_days)
    return Moon(place_km, axes, sunward, shadow if is_eclipsed else None, (1 + phase_cosine) / 2, light)


def moon_now(state: State) -> Moon:
    # Within the flight it is held where it was at first light, as the stars are.
    return moon_at(state.stage.tt_days if state.event_time_s >= 0 else days_now(state))


def to_the_moon_km(state: State) -> Array:
    """From a camera in the Earth's space."""
    return space_from_j2000(state) @ moon_now(state).place_km - state.camera.position


def moonlight(state: State) -> float:
    """Its light on the sky over the camera, as a share of a high full Moon's."""
    sine = unit(to_the_moon_km(state)) @ unit(state.camera.position)
    return moon_now(state).light * float(smoothstep(*_RISEN_SINE, sine))


def near_the_earth(state: State) -> float:
    """The opacity of the Sun and the true Moon."""
    return state.opacity["stars"] * float(smoothstep(*_SHOWN_IN_KM, state.camera.distance))


@lru_cache(maxsize=2)
def true_moon(state: State, size: tuple[int, int]) -> Globe | None:
    """The Moon at its true size, if it is ahead of the camera and clear of the Earth."""
    camera = state.camera
    if camera.space != "earth":
        return None
    to_moon_km = to_the_moon_km(state)
    away, moon, turn = unit(to_moon_km), moon_now(state), space_from_j2000(state)
    if (depth := float(away @ camera.axes[2])) <= 0:
        return None
    if not (opacity := near_the_earth(state) * float(clear_of_the_earth(camera, away[None])[0]) ** 0.2):
        return None
    low = in_the_air(camera) * float(smoothstep(_WHITE_SINE, 0, away @ unit(camera.position)))
    radius_px = camera.focal * min(size) * RADIUS_KM / float(norm(to_moon_km)) / depth
    gain = np.interp(radius_px / frame_unit(size), _RADII_PX, _GAINS)
    red, green, blue = gain * (_HIGH_TINT + low * (_RISING_TINT - _HIGH_TINT))
    return Globe(
        "Moon",
        away,
        moon.axes @ turn.T,
        turn @ moon.sunward,
        radius_px,
        opacity,
        _EARTHSHINE * (1 - moon.lit) ** 2 * darkness(state),
        is_solid=False,
        tint=(red, green, blue),
        shadow=None if moon.shadow is None else turn @ moon.shadow,
    )
