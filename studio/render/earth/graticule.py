"""Lines of latitude and longitude on the water around an event, which give open sea its depth and scale."""

from functools import lru_cache

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.gazetteer import is_land
from studio.astro.vectors import Array, norm
from studio.render.earth.region import Region, on_unit_sphere
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.scene.camera import TO_UNIT_SPHERE
from studio.scene.easing import smoothstep
from studio.scene.state import State

_REACH_DEG = 4.0
_STEPS_A_CELL = 5
_LONGITUDE_STEPS_DEG = (0.5, 1, 2, 5, 10, 30)
_OPEN_SEA = (0.55, 0.85)
"""The grid appears as the share of water around the event rises between these."""
_OPACITY = 0.2
_LINE_PX = 1.2
_FADE_IN_KM = (2500, 900)
"""It appears as the camera comes from the first of these distances to the second."""


@lru_cache(maxsize=2)
def _grid(region: Region) -> tuple[Array, np.ndarray, Array]:
    """The grid's points, which neighbours are joined, and each point's strength."""
    cosine = max(np.cos(np.radians(region.lat_deg)), 1e-6)
    step = next((step for step in _LONGITUDE_STEPS_DEG if step * cosine > 0.3), 30)
    cells = int(min(_REACH_DEG / cosine, 180) / step)
    lon = (
        round(region.lon_deg / step) + np.arange(-cells * _STEPS_A_CELL, cells * _STEPS_A_CELL + 1) / _STEPS_A_CELL
    ) * step
    lat = np.clip(
        region.lat_deg + np.linspace(-_REACH_DEG, _REACH_DEG, int(4 * _REACH_DEG * _STEPS_A_CELL) + 1), -90, 90
    )
    mesh = np.stack(np.meshgrid(lon, lat), axis=-1)
    lines = [*mesh[::_STEPS_A_CELL], *mesh.swapaxes(0, 1)[::_STEPS_A_CELL]]
    lon, lat = np.vstack(lines).T
    points = on_unit_sphere(lon, lat)
    strength = smoothstep(105 * _REACH_DEG, 80, norm(points - region.axes[2]) * EQUATOR_KM)
    water = ~is_land(points / TO_UNIT_SPHERE)
    owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    # Among coasts the grid would only be clutter.
    openness = smoothstep(*_OPEN_SEA, np.average(water, weights=strength**2))
    joined = (np.diff(owner) == 0) & water[1:] & water[:-1]
    return points / TO_UNIT_SPHERE, joined, strength * openness


def draw_graticule(ink: Ink, state: State) -> None:
    points, joined, strength = _grid(Region.around(state.stage.centre))
    opacity = _OPACITY * state.opacity["graticule"] * float(smoothstep(*_FADE_IN_KM, ink.camera.distance))
    if opacity and strength.any():
        colour, width = layer_colour(state.look, "graticule"), _LINE_PX * state.look.layer("graticule").size
        ink.line(points, colour, opacity * strength, width, joined=joined)


ARTWORK = (Painter(draw_graticule, {"earth": 50}),)
