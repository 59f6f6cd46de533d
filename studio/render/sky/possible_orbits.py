"""A bundle of the other orbits that the solution's errors allow."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.solution import Version
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.scene.easing import smoothstep
from studio.scene.stage import OrbitTrack, Stage
from studio.scene.state import State

_ORBITS = 40
_OPACITY = 0.22
_FAMILY_GLOW, _FAMILY_GLOW_PX = 0.5, 22
_FADE_IN_AU = (40, 12)
"""An outline is gone at the first of these distances from the Sun, and whole within the second."""


@lru_cache(maxsize=2)
def _possible_orbits(stage: Stage) -> list[Array]:
    solution = stage.solution
    velocities = solution.draws(lambda version: version.trajectory.entry_velocity_ecef_km_s, _ORBITS)
    path = solution.trajectory
    versions = (Version(solution.time_utc, replace(path, entry_velocity_ecef_km_s=v), {}) for v in velocities)
    return [OrbitTrack.of(version.origin.orbit).outline_au[::4] for version in versions if version.origin.orbit]


def draw_bundle(ink: Ink, state: State) -> None:
    if outlines := _possible_orbits(state.stage):
        points = np.vstack(outlines)
        opacity = _OPACITY * state.opacity["bundle"] * smoothstep(*_FADE_IN_AU, norm(points))
        joined = np.arange(1, len(points)) % len(outlines[0]) > 0
        size = state.look.layer("bundle").size
        if state.stage.is_rough:  # the family is then the orbit itself, and has its colour
            glow_px, colour = _FAMILY_GLOW_PX * size, layer_colour(state.look, "orbit")
            ink.line(points, colour, _FAMILY_GLOW * opacity, glow_px, glow=3, joined=joined)
        ink.line(points, layer_colour(state.look, "bundle"), opacity, size, joined=joined)


ARTWORK = (Painter(draw_bundle, {"sun": 50}),)
