"""The Sun, the planets and their orbits."""

from functools import lru_cache

import numpy as np

from studio.astro.ephemeris import planet_orbit
from studio.astro.vectors import Array, norm
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.sky.solar_system import PLANET_MARKS, planet_places
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import FOCAL
from studio.scene.easing import smoothstep
from studio.scene.state import State

_AROUND = np.linspace(-np.pi, np.pi, 241)
_OUTLINES_IN_AU = (0.04, 0.5)
"""The outlines appear as the camera draws back between these distances, since up close an outline misses its planet."""
_WAKE_RAD = 1.1
"""An outline is brighter for about this angle behind its planet."""
_EARTH_EMPHASIS = 1.35
_SUN_HALO_PX = 760
_SUN_GLOW_PX = 130
_SUN_PX = 22
_NAMED_FROM_ORBIT_PX = (95, 120)
"""A planet that whirls closer round the Sun than this would keep trading places with the Sun's label."""
_NAMED_FROM_RADII = (1.1, 1.3)
"""From fewer of its orbit's radii than this, a planet is only a dot at the frame's edge."""
_MERCURY_MEAN_AU = 0.39
_TYPE_PX, _EARTH_TYPE_PX = 21, 26
_GAP_PX, _EARTH_GAP_PX, _SUN_GAP_PX = 8.0, 27.0, 20.0


@lru_cache(maxsize=16)
def _planet_outline(name: str, tt_days: float) -> Array:
    return planet_orbit(name, tt_days).position_au(_AROUND)


def draw_planets(ink: Ink, state: State) -> None:
    opacity, size, places = state.opacity["planets"], state.look.layer("planets").size, planet_places(state)
    sun, close = np.zeros(3), float(smoothstep(*_OUTLINES_IN_AU, ink.camera.distance))
    glare = state.look.theme == "dark"
    ink.dots(sun, rgb("#ffb866"), opacity * 0.34 * glare, _SUN_HALO_PX * size, glow=50)
    for name, (colour, _) in PLANET_MARKS.items():
        outline, place = _planet_outline(name, state.stage.tt_days), places[name]
        behind = (np.arctan2(place[1], place[0]) - np.arctan2(outline[:, 1], outline[:, 0])) % (2 * np.pi)
        wake = np.exp(-behind / _WAKE_RAD) * smoothstep(0, 0.06, behind)
        weight = _EARTH_EMPHASIS if name == "Earth" else 1.0
        ink.line(outline, rgb(colour), opacity * close * weight * (0.24 + 0.45 * wake), weight * (1.3 + 0.9 * wake))
    ink.dots(sun, rgb("#ffd591"), opacity * 1.5 * glare, _SUN_GLOW_PX * size, glow=18)
    ink.dots(sun, rgb("#fffaf0" if glare else "#ffb000"), opacity, _SUN_PX * size)
    for name, (colour, diameter) in PLANET_MARKS.items():
        _draw_planet(ink, places[name], rgb(colour), opacity, diameter * size)


def _draw_planet(ink: Ink, place: Array, colour: Array, opacity: float, diameter: float) -> None:
    """Draw a small ball, lit on the side that faces the Sun."""
    (pixel, sun), visible = ink.camera.project(np.array([place, np.zeros(3)]), ink.size)
    sunward = (sun - pixel) / max(float(norm(sun - pixel)), 1e-9) * diameter * ink.unit
    alpha = opacity * visible[0]
    ink.flat_dots(pixel[None], colour, alpha * 0.35, 3.4 * diameter, glow=8)
    ink.flat_dots(pixel[None], colour * 0.62, alpha, diameter)
    ink.flat_dots((pixel + 0.17 * sunward)[None], colour, alpha * 0.85, 1.05 * diameter, glow=0.3)


def _planet_name(state: State, scale: float, planet: str) -> LabelRequest:
    (colour, diameter), place, distance = PLANET_MARKS[planet], planet_places(state)[planet], state.camera.distance
    opacity = state.opacity["planets"] * state.opacity["labels"]
    if planet == "Earth":
        size_px, gap_px = _EARTH_TYPE_PX, _EARTH_GAP_PX
    else:
        size_px, gap_px = _TYPE_PX, diameter / 2 + _GAP_PX
        orbit_px = (_MERCURY_MEAN_AU if planet == "Mercury" else norm(place)) * FOCAL * 1080 / distance
        opacity *= float(
            smoothstep(*_NAMED_FROM_ORBIT_PX, orbit_px) * smoothstep(*_NAMED_FROM_RADII, distance / norm(place))
        )
    style = label_style(state, "labels", size_px * scale, colour)
    return LabelRequest(f"planet:{planet}", state.say(planet), style, place, opacity, gap_px)


def earth_names(state: State, scale: float) -> list[LabelRequest]:
    """The Earth's label is asked for apart from the rest, since it alone comes before the meteoroid's."""
    return [_planet_name(state, scale, "Earth")]


def other_names(state: State, scale: float) -> list[LabelRequest]:
    """The Sun's label is the third in the frame, whether or not the meteoroid has one."""
    names = [_planet_name(state, scale, planet) for planet in PLANET_MARKS if planet != "Earth"]
    style = label_style(state, "labels", _TYPE_PX * scale, "#ffe2ae")
    opacity = state.opacity["planets"] * state.opacity["labels"]
    sun = LabelRequest("sun", state.say("Sun"), style, np.zeros(3), opacity, _SUN_GAP_PX)
    names.insert(0 if state.stage.orbit else 1, sun)
    return names


ARTWORK = (
    Painter(draw_planets, {"sun": 40}),
    Labeller(earth_names, {"sun": 10}, always=True),
    Labeller(other_names, {"sun": 30}, always=True),
)
