"""The path's error, as a tube around it."""

from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array, perpendiculars
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.scene.stage import Stage
from studio.scene.state import State

_RING = np.linspace(0, 2 * np.pi, 17)
_RINGS = slice(None, None, 15)
"""The points of the path that get a ring."""
_WALL_OPACITY = 0.14
_RING_OPACITY = 0.6


@lru_cache(maxsize=2)
def _error_rings(stage: Stage) -> Array:
    """The offsets from the path to the 2σ ellipse across it, or to the paper's maximum: rings × points × 3."""
    across = perpendiculars(stage.path.entry_velocity_ecef_km_s)
    errors = stage.solution.errors(lambda version: version.trajectory.position_ecef_km[_RINGS]) @ across.T
    covariance = np.einsum("cri,crj->rij", errors, errors) * (2 / len(errors) if stage.solution.has_worst_cases else 4)
    roots = np.linalg.cholesky(covariance + 1e-12 * np.eye(2))
    return np.einsum("rij,pj->rpi", roots, np.c_[np.cos(_RING), np.sin(_RING)]) @ across


def draw_tube(ink: Ink, state: State) -> None:
    opacity, colour, size = state.opacity["tube"], layer_colour(state.look, "tube"), state.look.layer("tube").size
    rings = state.stage.path.position_ecef_km[_RINGS, None] + state.exaggeration * _error_rings(state.stage)
    for side in range(0, len(_RING) - 1, 2):
        ink.sheet(rings[:, side], rings[:, side + 2], colour, _WALL_OPACITY * opacity)
    ink.line(
        rings.reshape(-1, 3),
        colour,
        _RING_OPACITY * opacity,
        size,
        joined=np.arange(1, rings[..., 0].size) % len(_RING) > 0,
    )


ARTWORK = (Painter(draw_tube, {"earth": 160}),)
