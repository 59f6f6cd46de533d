"""The stars and planets where they were, the Sun, and the glow around the Moon."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from studio.astro.catalogues import stars
from studio.astro.planet_light import bright_planets
from studio.astro.vectors import Array, interpolate, norm
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.sky.moon import moon_now, near_the_earth, true_moon
from studio.render.sky.seeing import darkness, frame_reach, in_the_sky, space_from_j2000, starriness
from studio.scene.state import State

__all__ = ["ARTWORK", "darkness", "draw_sky"]
_FAINTEST = 6.5
_COLOUR_INDEX = np.array([-0.3, 0.0, 0.6, 1.0, 1.6])
_TINTS = np.array([rgb(colour) for colour in ("#a9bfff", "#d2ddff", "#fff6ec", "#ffe2b8", "#ffc48c")])
_PLANETS_COLOUR_INDEX = np.array([0.9, 0.6, 1.6, 0.7, 1.0])
_BRIGHTEST_DRAWN = -2.0
_FRAME_MARGIN = 0.01
_SUN_HALO_PX = 560
_SUN_PX = 50
_MOON_HALO_PX, _MOON_HALO_RADII = 170, 9
_MOON_HALO_OPACITY = 0.22


class _Points(NamedTuple):
    direction_j2000: Array
    tint: Array
    opacity: Array
    width_px: Array


def _points(directions: Array, magnitude: Array, b_minus_v: Array) -> _Points:
    light = 10 ** (-0.17 * (np.maximum(magnitude, _BRIGHTEST_DRAWN) - 2.5))
    return _Points(directions, interpolate(b_minus_v, _COLOUR_INDEX, _TINTS), np.minimum(light, 1.4), 3.2 + 2.4 * light)


@cache
def _stars() -> _Points:
    catalogue = stars(_FAINTEST)
    return _points(catalogue.direction_j2000, catalogue.magnitude, catalogue.b_minus_v)


@lru_cache(maxsize=2)
def _stars_and_planets(tt_days: float) -> _Points:
    planets = _points(*bright_planets(tt_days), _PLANETS_COLOUR_INDEX)
    return _Points(*(np.concatenate(pair) for pair in zip(_stars(), planets, strict=True)))


def _draw_points(ink: Ink, state: State, points: _Points, opacity: float, size: float) -> None:
    camera, turn = ink.camera, space_from_j2000(state)
    depth = points.direction_j2000 @ (camera.axes[2] @ turn)
    ahead = np.flatnonzero(depth > frame_reach(camera, ink.size) - _FRAME_MARGIN)
    pixels, clear = in_the_sky(camera, ink.size, points.direction_j2000.take(ahead, axis=0) @ turn.T)
    if moon := true_moon(state, ink.size):
        clear *= norm(pixels - camera.own_to_px(camera.axes @ moon.away, ink.size)) > moon.radius_px
    if clear.any():
        opacities, widths = opacity * clear * points.opacity[ahead], size * points.width_px[ahead]
        ink.flat_dots(pixels, points.tint.take(ahead, axis=0), opacities, widths, glow=2)


def draw_sky(ink: Ink, state: State) -> None:
    camera, size, strength = ink.camera, state.look.layer("stars").size, starriness(state)
    if camera.space == "sun":  # behind the planets the stars are dimmed, so that they are not taken for asteroids
        strength = float(np.interp(camera.distance, [0.02, 1], [1, 0.45]))
    if state.cued & {"constellations", "approach"}:  # here the sky is the scenery
        strength, size = 1.5 * strength, 1.25 * size
    if strength:
        points = _stars_and_planets(state.stage.tt_days) if camera.space == "earth" else _stars()
        _draw_points(ink, state, points, state.opacity["stars"] * strength, size)
    if camera.space == "earth":
        _draw_sun(ink, state)
        _draw_moons_glow(ink, state)


def _draw_sun(ink: Ink, state: State) -> None:
    pixels, clear = in_the_sky(ink.camera, ink.size, state.sun_direction[None])
    if opacity := near_the_earth(state) * clear[0]:
        ink.flat_dots(pixels, rgb("#ffe9c4"), opacity, _SUN_HALO_PX, glow=38)
        ink.flat_dots(pixels, rgb("#ffffff"), opacity * 3, _SUN_PX, glow=6)


def _draw_moons_glow(ink: Ink, state: State) -> None:
    if moon := true_moon(state, ink.size):
        pixel = ink.camera.own_to_px(ink.camera.axes @ moon.away, ink.size)
        opacity = _MOON_HALO_OPACITY * moon.opacity * moon_now(state).light ** 0.5 * darkness(state)
        width = max(_MOON_HALO_PX, _MOON_HALO_RADII * moon.radius_px / ink.unit)
        ink.flat_dots(pixel[None], rgb("#c4c8cc") * moon.tint, opacity, width, glow=12)


ARTWORK = (Painter(draw_sky, {"earth": 10, "sun": 10, "sky": 30}),)
