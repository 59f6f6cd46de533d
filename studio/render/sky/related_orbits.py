"""Other orbits beside the meteoroid's: its shower's, its parent's, and those of other events."""

from functools import lru_cache

import numpy as np

from studio.astro.kepler import Orbit
from studio.astro.vectors import Array, norm
from studio.render.opengl.ink import Ink, rgb
from studio.render.palette import layer_hex
from studio.render.type.label_request import LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.stage import station_colour
from studio.scene.state import State

_REACH_AU = 9.0


@lru_cache(maxsize=64)
def _outline(orbit: Orbit) -> Array:
    even = np.linspace(-1, 1, 601)
    return orbit.position_au((0.35 * even + 0.65 * np.sin(even * np.pi / 2)) * orbit.anomaly_within_rad(_REACH_AU))


def _orbits(state: State) -> list[tuple[str, Orbit, str]]:
    """Name, orbit and colour."""
    shower, colour, found = state.stage.solution.analysis.shower, layer_hex(state.look, "kin"), []
    if shower:
        found.append((state.say("{shower}, mean orbit", shower=shower.name), shower.orbit, colour))
    if shower and shower.parent and shower.parent_orbit:
        found.append((shower.parent, shower.parent_orbit, "#8fe0c8"))
    others = [(c.name, Orbit(c.q_au, c.e, c.i_deg, c.peri_deg, c.node_deg, 0)) for c in state.companions]
    return found + [(name, orbit, station_colour(index + 1)) for index, (name, orbit) in enumerate(others)]


def draw_related_orbits(ink: Ink, state: State) -> None:
    for _, orbit, colour in _orbits(state):
        points = _outline(orbit)
        opacity = 0.6 * state.opacity["kin"] * smoothstep(_REACH_AU, 0.6 * _REACH_AU, norm(points))
        ink.line(points, rgb(colour), opacity, 1.6 * state.look.layer("kin").size)


def related_orbit_names(state: State, scale: float) -> list[LabelRequest]:
    """Each at its own distance from the Sun, on alternate legs, so that like orbits do not share a spot."""
    names = []
    for index, (text, orbit, colour) in enumerate(_orbits(state)):
        place = orbit.position_au((-1) ** index * min(orbit.anomaly_within_rad(2.0 + 0.35 * (index % 4)), 2.8))
        opacity = state.opacity["kin"] * state.opacity["labels"]
        names.append(
            LabelRequest(
                f"kin:{index}", text, label_style(state, "labels", 21 * scale, colour), place, opacity, 10, dot=True
            )
        )
    return names
