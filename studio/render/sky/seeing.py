"""What stands between a camera and the sky: the Earth, its haze, and daylight."""

from functools import lru_cache
from math import sqrt

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.vectors import Array, norm, unit
from studio.render.earth.flash import in_a_dark_sky
from studio.render.earth.surroundings import flash_lux
from studio.scene.camera import TO_UNIT_SPHERE, Camera
from studio.scene.easing import smoothstep
from studio.scene.state import State

_THICK_AIR_KM = 60.0
"""A star is dimmed if its light passes lower than this."""
_HAZE_SINE = 0.14
"""From the ground, a star is clear of the haze above this sine of its altitude."""
_IN_THE_AIR_KM = (15, 6)
"""A camera is above the bright and hazy air at the first of these heights, and within it at the second."""
_TWILIGHT_SINE = (-0.03, -0.2)
"""The stars come out as the sine of the Sun's altitude falls between these."""
_DROWNING_GLOW = 0.05
_CORNERS = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
_ROUND_REACH, _FLAT_REACH = -0.6, 0.1
"""Nothing is drawn where the cosine of its angle from the lens's axis is less than this."""


@lru_cache(maxsize=2)
def space_from_j2000(state: State) -> Array:
    """The rotation from equatorial axes into those of the frame's space."""
    return ECLIPTIC_FROM_J2000 if state.camera.space == "sun" else state.in_earth_axes(np.eye(3)).T


def height_km(camera: Camera) -> float:
    return (float(norm(camera.position * TO_UNIT_SPHERE)) - 1) * EQUATOR_KM


@lru_cache(maxsize=2)
def in_the_air(camera: Camera) -> float:
    """1 for a camera on the ground, and 0 for one in space."""
    return float(smoothstep(*_IN_THE_AIR_KM, height_km(camera))) if camera.space == "earth" else 0.0


def sun_sine(state: State) -> float:
    """The sine of the Sun's altitude at the camera."""
    return float(unit(state.camera.position) @ state.sun_direction)


def darkness(state: State) -> float:
    """How dark the sky is: 1 where stars show, and 0 on the ground by day."""
    low = in_the_air(state.camera)
    return 1 - low * (1 - float(smoothstep(*_TWILIGHT_SINE, sun_sine(state)))) if low else 1.0


@lru_cache(maxsize=2)
def starriness(state: State) -> float:
    """How far the stars show: the darkness, less what a bright fireball takes from it by lighting the air."""
    glow = in_a_dark_sky(flash_lux(state)[0]) if state.opacity["horizon"] else 0
    return darkness(state) / (1 + (glow / _DROWNING_GLOW) ** 2)


def limb_cosines(camera: Camera, air_km: float = _THICK_AIR_KM, haze_sine: float = _HAZE_SINE) -> tuple[float, float]:
    """The cosines of the angles from the nadir at which the Earth ends, and at which its air does.

    They hold in axes that make the Earth a sphere.
    """
    radius_km = EQUATOR_KM + height_km(camera)
    ground, air = (sqrt(max(1 - ((EQUATOR_KM + above) / radius_km) ** 2, 0)) for above in (0, air_km))
    return ground, air - haze_sine * in_the_air(camera)


def clear_of_the_earth(camera: Camera, directions: Array) -> Array:
    """How clear each direction is of the Earth and its thick air."""
    if camera.space != "earth":
        return np.ones(len(directions))
    down = -unit(camera.position * TO_UNIT_SPHERE)
    return smoothstep(*limb_cosines(camera), unit(directions * TO_UNIT_SPHERE) @ down)


def lens_reach(camera: Camera) -> float:
    return _ROUND_REACH if camera.is_round else _FLAT_REACH


@lru_cache(maxsize=2)
def frame_reach(camera: Camera, size: tuple[int, int]) -> float:
    """The cosine of the angle from the lens's axis to the frame's furthest corner."""
    return float((unit(camera.ray(_CORNERS * size, size)) @ camera.axes[2]).min())


def in_the_sky(camera: Camera, size: tuple[int, int], directions: Array) -> tuple[Array, Array]:
    """The pixel of each direction, and how clear it is of the Earth and its thick air."""
    own = directions @ camera.axes.T
    return camera.own_to_px(own, size), (own[:, 2] > lens_reach(camera)) * clear_of_the_earth(camera, directions)
