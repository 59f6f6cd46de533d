"""Stars, planets, Sun and Moon, where they were."""

from functools import cache, lru_cache

import numpy as np

from studio.astro.catalogues import stars
from studio.astro.earth import EQUATOR_KM
from studio.astro.ephemeris import moon_j2000_km, planet_state
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, interpolate, norm, unit
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.scene.camera import TO_UNIT_SPHERE
from studio.scene.easing import smoothstep
from studio.scene.state import State

_FAINTEST = 6.5
_MOON_RADIUS_KM = 1737.4
_TYPICAL_MAGNITUDE = {"Mercury": 0.0, "Venus": -4.0, "Mars": 0.7, "Jupiter": -2.2, "Saturn": 0.6}
_COLOUR_INDEX = np.array([-0.3, 0.0, 0.6, 1.0, 1.6])
_TINTS = np.array([rgb(colour) for colour in ("#a9bfff", "#d2ddff", "#fff6ec", "#ffe2b8", "#ffc48c")])
_THICK_AIR_KM = 60
"""A star is dimmed if its light passes lower than this."""
_HAZE_SINE = (-0.03, 0.16)
"""From the ground, stars come out of the haze between these sines of their altitude."""
_DAY_SKY_BELOW_KM = 15
_TWILIGHT_SINE = (-0.03, -0.2)
"""The stars come out as the sine of the Sun's altitude falls between these."""
_SUN_AND_MOON_IN_KM = (1.2e6, 3e5)
_SUN_HALO_PX = 700
_SUN_PX = 50
_MOON_HALO_PX = 110


@cache
def _star_tints() -> Array:
    return interpolate(stars(_FAINTEST).b_minus_v, _COLOUR_INDEX, _TINTS)


@lru_cache(maxsize=2)
def _planets_j2000(tt_days: float) -> Array:
    earth_au = planet_state("Earth", tt_days)[0]
    return (
        unit(np.array([planet_state(name, tt_days)[0] - earth_au for name in _TYPICAL_MAGNITUDE])) @ ECLIPTIC_FROM_J2000
    )


def in_the_sky(ink: Ink, directions: Array) -> tuple[Array, Array]:
    """The pixel of each direction, and how clear it is of the Earth and its thick air."""
    camera = ink.camera
    own = directions @ camera.axes.T
    clear = (own[:, 2] > (-0.6 if camera.is_round else 0.1)).astype(float)
    if camera.space == "earth":
        eye, rays = camera.position * TO_UNIT_SPHERE, unit(directions * TO_UNIT_SPHERE)
        lowest_km = (norm(eye + rays * np.maximum(-rays @ eye, 0)[:, None]) - 1) * EQUATOR_KM
        height_km = (float(norm(eye)) - 1) * EQUATOR_KM
        clear *= smoothstep(0, min(_THICK_AIR_KM, height_km), lowest_km)
        clear *= smoothstep(*_HAZE_SINE, rays @ unit(eye)) if height_km < 1 else 1
    return camera.own_to_px(own, ink.size), clear


def darkness(state: State) -> float:
    """How dark the sky is: 1 where stars show, and 0 on the ground by day."""
    camera = state.camera
    if camera.space != "earth" or norm(camera.position * TO_UNIT_SPHERE) > 1 + _DAY_SKY_BELOW_KM / EQUATOR_KM:
        return 1.0
    return float(smoothstep(*_TWILIGHT_SINE, unit(camera.position) @ state.sun_direction))


def _draw_points(ink: Ink, directions: Array, magnitude: Array, tints: Array, opacity: float, size: float) -> None:
    corners = unit(ink.camera.ray(np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * ink.size, ink.size))
    ahead = directions @ ink.camera.axes[2] > (corners @ ink.camera.axes[2]).min() - 0.01
    pixels, clear = in_the_sky(ink, directions[ahead])
    light = 10 ** (-0.17 * (np.maximum(magnitude[ahead], -2) - 2.5))
    ink.flat_dots(pixels, tints[ahead], opacity * clear * np.minimum(light, 1.4), size * (3.2 + 2.4 * light), glow=2)


def draw_sky(ink: Ink, state: State) -> None:
    camera, opacity, size = ink.camera, state.opacity["stars"], state.look.layer("stars").size
    catalogue = stars(_FAINTEST)
    if camera.space == "sun":  # behind the planets the stars are dimmed, so that they are not taken for asteroids
        directions, strength = (
            catalogue.direction_j2000 @ ECLIPTIC_FROM_J2000.T,
            float(np.interp(camera.distance, [0.02, 1], [1, 0.45])),
        )
    else:
        directions, strength = state.in_earth_axes(catalogue.direction_j2000), darkness(state)
    if state.cued & {"constellations", "approach"}:  # here the sky is the scenery
        strength, size = 1.5 * strength, 1.25 * size
    _draw_points(ink, directions, catalogue.magnitude, _star_tints(), opacity * strength, size)
    if camera.space == "earth":
        magnitudes, planets = np.array(list(_TYPICAL_MAGNITUDE.values())), _planets_j2000(state.stage.tt_days)
        _draw_points(
            ink, state.in_earth_axes(planets), magnitudes, np.tile(_TINTS[2], (5, 1)), opacity * strength, size
        )
        _draw_sun_and_moon(ink, state, opacity * float(smoothstep(*_SUN_AND_MOON_IN_KM, camera.distance)))


def _draw_sun_and_moon(ink: Ink, state: State, opacity: float) -> None:
    sun = state.sun_direction
    to_moon = state.in_earth_axes(moon_j2000_km(state.stage.tt_days + state.event_time_s / DAY_S)) - ink.camera.position
    moon = unit(to_moon)
    pixels, clear = in_the_sky(ink, np.array([sun, moon]))
    ink.flat_dots(pixels[:1], rgb("#ffe9c4"), opacity * clear[0], _SUN_HALO_PX, glow=60)
    ink.flat_dots(pixels[:1], rgb("#ffffff"), opacity * clear[0] * 3, _SUN_PX, glow=6)
    if not clear[1]:
        return
    radius_px, lit = ink.camera.focal * min(ink.size) * _MOON_RADIUS_KM / float(norm(to_moon)), (1 - moon @ sun) / 2
    sunward = unit(ink.camera.axes[:2] @ (sun - (sun @ moon) * moon))
    angle = np.linspace(0, np.pi, 25)[:, None]
    spine, bulge = pixels[1] + radius_px * np.cos(angle) * sunward[::-1] * [-1, 1], radius_px * np.sin(angle) * sunward
    colour, alpha = rgb("#ece8de"), opacity * clear[1]
    ink.flat_dots(pixels[1:], colour, alpha * 0.25 * lit, _MOON_HALO_PX, glow=12)
    ink.flat_dots(pixels[1:], rgb("#141821"), alpha, 2 * radius_px / ink.unit)
    limb, terminator = spine + bulge, spine + (1 - 2 * lit) * bulge
    ink.flat_sheet(np.stack([limb, terminator], axis=1), colour, alpha)
    ink.flat_line(np.vstack([limb, terminator[::-1]]), colour, alpha * min(8 * lit, 1), 1.0)


ARTWORK = (Painter(draw_sky, {"earth": 10, "sun": 10, "sky": 30}),)
