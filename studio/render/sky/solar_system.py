"""The Sun, the planets, the asteroids and the meteoroid's orbit."""

from functools import lru_cache

import numpy as np

from studio.astro.catalogues import asteroids
from studio.astro.ephemeris import planet_orbit, planet_state
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, interpolate, norm
from studio.render.opengl.ink import Ink, rgb
from studio.render.palette import WHITE, layer_colour
from studio.scene.easing import smoothstep
from studio.scene.state import State

PLANET_MARKS = {
    "Earth": ("#6cb8ff", 17.0),
    "Jupiter": ("#e6c8a0", 22.0),
    "Mars": ("#ee8a6c", 12.0),
    "Venus": ("#efdfb4", 14.0),
    "Mercury": ("#b9b4ae", 9.0),
    "Saturn": ("#e3d3a4", 19.0),
    "Uranus": ("#a6dde4", 15.0),
    "Neptune": ("#7f9cf0", 15.0),
}
"""Colour and diameter, in the order in which their labels take precedence."""
_AROUND = np.linspace(-np.pi, np.pi, 241)


def _now_days(state: State) -> float:
    return state.stage.tt_days + state.event_time_s / DAY_S


@lru_cache(maxsize=16)
def _planet_places(tt_days: float) -> dict[str, Array]:
    return {name: planet_state(name, tt_days)[0] for name in PLANET_MARKS}


def planet_places(state: State) -> dict[str, Array]:
    return _planet_places(_now_days(state))


def meteoroid_place(state: State) -> Array | None:
    track = state.stage.orbit
    return None if track is None else interpolate(state.event_time_s / DAY_S, track.run_in_days, track.run_in_au)


@lru_cache(maxsize=16)
def _planet_outline(name: str, tt_days: float) -> Array:
    return planet_orbit(name, tt_days).position_au(_AROUND)


def draw_belt(ink: Ink, state: State) -> None:
    belt = asteroids()
    bright = np.clip((12.3 - belt.absolute_magnitude) / 5, 0, 1)
    opacity, size = state.opacity["belt"] * (0.42 + 0.45 * bright), state.look.layer("belt").size * (2.0 + 1.3 * bright)
    ink.dots(belt.positions_au(_now_days(state)), layer_colour(state.look, "belt"), opacity, size)


def draw_planets(ink: Ink, state: State) -> None:
    opacity, size, places = state.opacity["planets"], state.look.layer("planets").size, planet_places(state)
    sun, close = (
        np.zeros(3),
        float(smoothstep(0.04, 0.5, ink.camera.distance)),
    )  # up close, an outline misses its planet
    glare = state.look.theme == "dark"
    ink.dots(sun, rgb("#ffb866"), opacity * 0.34 * glare, 760 * size, glow=50)
    for name, (colour, _) in PLANET_MARKS.items():
        outline, place = _planet_outline(name, state.stage.tt_days), places[name]
        behind = (np.arctan2(place[1], place[0]) - np.arctan2(outline[:, 1], outline[:, 0])) % (2 * np.pi)
        wake = np.exp(-behind / 1.1) * smoothstep(0, 0.06, behind)
        weight = 1.35 if name == "Earth" else 1.0
        ink.line(outline, rgb(colour), opacity * close * weight * (0.24 + 0.45 * wake), weight * (1.3 + 0.9 * wake))
    ink.dots(sun, rgb("#ffd591"), opacity * 1.5 * glare, 130 * size, glow=18)
    ink.dots(sun, rgb("#fffaf0" if glare else "#ffb000"), opacity, 22 * size)
    for name, (colour, diameter) in PLANET_MARKS.items():
        _draw_planet(ink, places[name], rgb(colour), opacity, diameter * size)


def _draw_planet(ink: Ink, place: Array, colour: Array, opacity: float, diameter: float) -> None:
    """A small ball, lit on the side that faces the Sun."""
    (pixel, sun), visible = ink.camera.project(np.array([place, np.zeros(3)]), ink.size)
    sunward = (sun - pixel) / max(float(norm(sun - pixel)), 1e-9) * diameter * ink.unit
    alpha = opacity * visible[0]
    ink.flat_dots(pixel[None], colour, alpha * 0.35, 3.4 * diameter, glow=8)
    ink.flat_dots(pixel[None], colour * 0.62, alpha, diameter)
    ink.flat_dots((pixel + 0.17 * sunward)[None], colour, alpha * 0.85, 1.05 * diameter, glow=0.3)


def draw_orbit(ink: Ink, state: State) -> None:
    track, head = state.stage.orbit, meteoroid_place(state)
    if track is None or head is None:
        return
    opacity, size, colour = state.opacity["orbit"], state.look.layer("orbit").size, layer_colour(state.look, "orbit")
    outline = track.outline_au
    reach = smoothstep(40, 12, norm(outline))
    if not track.orbit.is_open:
        ink.sheet(outline, np.zeros(3), colour, opacity * reach[:, None] * [0.06, 0.0])
    near = outline[::6][norm(outline[::6]) < 8]
    ink.segments(near, near * [1, 1, 0], colour, opacity * np.array([0.3, 0.05]), size)
    ink.line(outline, colour, opacity * 0.6 * reach, 1.8 * size)

    now_days = state.event_time_s / DAY_S
    stride = len(track.run_in_days) // 300 + 1
    trail = np.vstack([track.run_in_au[::stride][track.run_in_days[::stride] < now_days], head])
    behind_au = np.r_[np.cumsum(norm(np.diff(trail, axis=0))[::-1])[::-1], 0]
    heat = np.exp(-behind_au / 1.3) * smoothstep(behind_au[0] + 1e-9, 0.6 * behind_au[0], behind_au)
    ink.line(trail, colour, opacity * heat * 0.9, size * (8 + 18 * heat), glow=9)
    ink.line(trail, colour + (WHITE - colour) * heat[:, None] ** 3, opacity * heat**0.5, size * (1.8 + 2 * heat))
    apart_au = float(norm(head - planet_places(state)["Earth"]))
    arrived = float(smoothstep(0.04, 0.0, apart_au))
    ink.dots(head, colour, opacity * (1.1 - 0.75 * arrived), 84 * size, glow=18)
    ink.dots(head, WHITE, opacity * (1 - arrived), 7.5 * size)
    ink.ring(head, colour, opacity * arrived, (20 + 22 * arrived) * size, 2)
