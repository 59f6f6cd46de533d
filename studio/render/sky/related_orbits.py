"""Other orbits beside the meteoroid's: its shower's, its parent's, and those of other events."""

from functools import lru_cache

import numpy as np

from studio.astro.kepler import Orbit
from studio.astro.vectors import Array, norm
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import layer_hex
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.stage import station_colour
from studio.scene.state import State

_REACH_AU = 9.0
_PARENT_COLOUR = "#8fe0c8"
_OPACITY = 0.6
_LINE_PX = 1.6
_NEAREST_LABEL_AU = 2.0
_LABELS_APART_AU = 0.35
_TYPE_PX = 21
_LABEL_GAP_PX = 10


@lru_cache(maxsize=64)
def _outline(orbit: Orbit) -> Array:
    even = np.linspace(-1, 1, 601)
    return orbit.position_au((0.35 * even + 0.65 * np.sin(even * np.pi / 2)) * orbit.anomaly_within_rad(_REACH_AU))


def _orbits(state: State) -> list[tuple[str, Orbit, str]]:
    """The name, the orbit and the colour of each."""
    shower, colour, found = state.stage.solution.analysis.shower, layer_hex(state.look, "kin"), []
    if shower:
        found.append((state.say("{shower}, mean orbit", shower=shower.name), shower.orbit, colour))
    if shower and shower.parent and shower.parent_orbit:
        found.append((shower.parent, shower.parent_orbit, _PARENT_COLOUR))
    others = [(c.name, Orbit(c.q_au, c.e, c.i_deg, c.peri_deg, c.node_deg, 0)) for c in state.companions]
    return found + [(name, orbit, station_colour(index + 1)) for index, (name, orbit) in enumerate(others)]


def draw_related_orbits(ink: Ink, state: State) -> None:
    for _, orbit, colour in _orbits(state):
        points = _outline(orbit)
        opacity = _OPACITY * state.opacity["kin"] * smoothstep(_REACH_AU, 0.6 * _REACH_AU, norm(points))
        ink.line(points, rgb(colour), opacity, _LINE_PX * state.look.layer("kin").size)


def related_orbit_names(state: State, scale: float) -> list[LabelRequest]:
    """Each name is at its own distance from the Sun, on alternate legs, so that like orbits do not share a spot."""
    names = []
    for index, (text, orbit, colour) in enumerate(_orbits(state)):
        place = orbit.position_au(
            (-1) ** index * min(orbit.anomaly_within_rad(_NEAREST_LABEL_AU + _LABELS_APART_AU * (index % 4)), 2.8)
        )
        opacity = state.opacity["kin"] * state.opacity["labels"]
        names.append(
            LabelRequest(
                f"kin:{index}",
                text,
                label_style(state, "labels", _TYPE_PX * scale, colour),
                place,
                opacity,
                _LABEL_GAP_PX,
                dot=True,
            )
        )
    return names


ARTWORK = (
    Painter(draw_related_orbits, {"sun": 60}),
    Labeller(related_orbit_names, {"sun": 60}),
)
