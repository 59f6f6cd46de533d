"""The Sun, and the planets' orbits, glows and names. Their globes are in `marks.py`."""

from functools import lru_cache

import numpy as np

from studio.astro.ephemeris import planet_orbit
from studio.astro.vectors import Array, norm
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.sky.globes import RINGS_REACH
from studio.render.sky.solar_system import PLANET_MARKS, SUN_PX, mark_diameters, mark_scale, planet_places
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import FOCAL
from studio.scene.easing import smoothstep
from studio.scene.state import State

_AROUND = np.linspace(-np.pi, np.pi, 181)
_OUTLINES_IN_AU = (0.04, 0.5)
"""The outlines appear as the camera draws back between these distances, since up close an outline misses its planet."""
_WAKE_RAD = 1.1
"""An outline is brighter for about this angle behind its planet."""
_EARTH_EMPHASIS = 1.35
_SUN_HALO_PX = 480
_SUN_GLOW_PX = 170
_COLOURS = np.array([rgb(colour) for colour, _ in PLANET_MARKS.values()])
_WEIGHTS = np.array([_EARTH_EMPHASIS if name == "Earth" else 1.0 for name in PLANET_MARKS])
_GLOW_OPACITY, _GLOW_PX = 0.3, 50
"""A glow in its own colour reaches so far beyond each planet's mark."""
_OUTLINE_MARGIN_PX = 8
_NAMED_FROM_ORBIT_PX = (95, 120)
"""A planet that whirls closer round the Sun than this would keep trading places with the Sun's label."""
_NAMED_FROM_RADII = (1.1, 1.3)
"""From fewer of its orbit's radii than this, a planet is only a dot at the frame's edge."""
_MERCURY_MEAN_AU = 0.39
_TYPE_PX, _EARTH_TYPE_PX = 21, 26
_GAP_PX, _EARTH_GAP_PX, _SUN_GAP_PX = 8.0, 13.0, 11.0


@lru_cache(maxsize=2)
def _outlines(tt_days: float) -> tuple[Array, Array]:
    """The points of every planet's orbit, as planets × points × 3, and their longitudes."""
    points = np.array([planet_orbit(name, tt_days).position_au(_AROUND) for name in PLANET_MARKS])
    return points, np.arctan2(points[..., 1], points[..., 0])


def _draw_outlines(ink: Ink, state: State, places: Array, opacity: float) -> None:
    """They are drawn as one line, of only those stretches that reach the frame."""
    points, longitudes = _outlines(state.stage.tt_days)
    pixels, visible = ink.camera.project(points.reshape(-1, 3), ink.size)
    margin = _OUTLINE_MARGIN_PX * ink.unit
    low, high = np.minimum(pixels[:-1], pixels[1:]) - margin, np.maximum(pixels[:-1], pixels[1:]) + margin
    joined = (high[:, 0] > 0) & (high[:, 1] > 0) & (low[:, 0] < ink.size[0]) & (low[:, 1] < ink.size[1])
    joined &= visible[:-1] * visible[1:] > 0
    joined[len(_AROUND) - 1 :: len(_AROUND)] = False
    if not len(kept := np.flatnonzero(np.append(joined, False) | np.append(False, joined))):
        return
    planet = kept // len(_AROUND)
    behind = (np.arctan2(places[:, 1], places[:, 0])[planet] - longitudes.take(kept)) % (2 * np.pi)
    wake, weight = np.exp(-behind / _WAKE_RAD) * smoothstep(0, 0.06, behind), _WEIGHTS[planet]
    opacities, widths = opacity * weight * (0.24 + 0.45 * wake), weight * (1.3 + 0.9 * wake)
    ink.flat_line(pixels[kept], _COLOURS[planet], opacities, widths, joined=joined[kept[:-1]])


def draw_planets(ink: Ink, state: State) -> None:
    opacity, scale, glare = state.opacity["planets"], mark_scale(state), state.look.theme == "dark"
    places = np.array(list(planet_places(state).values()))
    pixels, visible = ink.camera.project(np.vstack([np.zeros(3), places]), ink.size)
    sun, shown = pixels[:1], opacity * visible[0]
    if close := float(smoothstep(*_OUTLINES_IN_AU, ink.camera.distance)):
        _draw_outlines(ink, state, places, opacity * close)
    if glare:
        widths = np.array(list(mark_diameters(state).values())) + _GLOW_PX * scale
        ink.flat_dots(pixels[1:], _COLOURS, _GLOW_OPACITY * opacity * close * visible[1:], widths, glow=2)
        ink.flat_dots(sun, rgb("#ffb866"), shown * 0.34, _SUN_HALO_PX * scale, glow=17)
        ink.flat_dots(sun, rgb("#ffd591"), shown * 1.9, _SUN_GLOW_PX * scale, glow=14)
    ink.flat_dots(sun, rgb("#fffaf0" if glare else "#ffb000"), shown, SUN_PX * scale)


def _planet_name(state: State, scale: float, planet: str) -> LabelRequest:
    colour, place, distance = PLANET_MARKS[planet][0], planet_places(state)[planet], state.camera.distance
    reach_px = mark_diameters(state)[planet] / 2 * (RINGS_REACH if planet == "Saturn" else 1)
    opacity = state.opacity["planets"] * state.opacity["labels"]
    if planet == "Earth":
        size_px, gap_px = _EARTH_TYPE_PX, reach_px + _EARTH_GAP_PX
    else:
        size_px, gap_px = _TYPE_PX, reach_px + _GAP_PX
        orbit_px = (_MERCURY_MEAN_AU if planet == "Mercury" else norm(place)) * FOCAL * 1080 / distance
        is_close = float(
            smoothstep(1.0, 1.3, mark_diameters(state)[planet] / PLANET_MARKS[planet][1] / mark_scale(state))
        )
        opacity *= is_close + (1 - is_close) * float(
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
    sun = LabelRequest(
        "sun", state.say("Sun"), style, np.zeros(3), opacity, SUN_PX * mark_scale(state) / 2 + _SUN_GAP_PX
    )
    names.insert(0 if state.stage.orbit else 1, sun)
    return names


ARTWORK = (
    Painter(draw_planets, {"sun": 40}),
    Labeller(earth_names, {"sun": 10}, always=True),
    Labeller(other_names, {"sun": 30}, always=True),
)
