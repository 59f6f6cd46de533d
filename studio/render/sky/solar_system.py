"""Where the planets and the meteoroid are in a frame. Several layers draw from these."""

from functools import lru_cache

import numpy as np

from studio.astro.ephemeris import planet_state
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, interpolate, norm
from studio.scene.state import State

PLANET_MARKS = {
    "Earth": ("#6cb8ff", 28.0),
    "Jupiter": ("#e6c8a0", 35.0),
    "Mars": ("#ee8a6c", 21.0),
    "Venus": ("#efdfb4", 25.0),
    "Mercury": ("#b9b4ae", 15.0),
    "Saturn": ("#e3d3a4", 30.0),
    "Uranus": ("#a6dde4", 27.0),
    "Neptune": ("#7f9cf0", 27.0),
}
"""Each planet's colour and its diameter in pixels, in the order in which their labels take precedence."""
SUN_PX = 36.0
_GROWS_WITHIN_RADII, _GROWTH, _LARGEST_PX = 2.5, 0.8, 560.0
"""From within so many of its orbit's radii, a planet's mark grows by this power of its nearness, up to a limit."""
_SHRINKS_BEYOND_AU, _SMALLEST_SHARE = 9.0, 0.4
"""From further off the marks shrink, or those of the inner planets would cover one another."""


def days_now(state: State) -> float:
    return state.stage.tt_days + state.event_time_s / DAY_S


@lru_cache(maxsize=16)
def _planet_places(tt_days: float) -> dict[str, Array]:
    return {name: planet_state(name, tt_days)[0] for name in PLANET_MARKS}


def planet_places(state: State) -> dict[str, Array]:
    return _planet_places(days_now(state))


def mark_scale(state: State) -> float:
    shrunk = (_SHRINKS_BEYOND_AU / state.camera.distance) ** 0.5
    return state.look.layer("planets").size * min(max(shrunk, _SMALLEST_SHARE), 1)


@lru_cache(maxsize=2)
def mark_diameters(state: State) -> dict[str, float]:
    """In pixels of a 1080-line frame. On a journey none grows, since the true Earth is to take over from its mark."""
    diameters = np.array([diameter for _, diameter in PLANET_MARKS.values()]) * mark_scale(state)
    if "approach" not in state.cued:
        places = np.array(list(planet_places(state).values()))
        distances = np.maximum(norm(places - state.camera.position), state.camera.distance)
        # A planet grows as the camera makes for it, and not when the camera merely stands inside its orbit.
        aside = norm(places - state.camera.position - state.camera.distance * state.camera.axes[2])
        nearness = _GROWS_WITHIN_RADII / (distances / norm(places) + _GROWS_WITHIN_RADII * aside / norm(places))
        diameters = np.minimum(diameters * np.maximum(nearness, 1) ** _GROWTH, _LARGEST_PX)
    return dict(zip(PLANET_MARKS, diameters.tolist(), strict=True))


def meteoroid_place(state: State) -> Array | None:
    track = state.stage.orbit
    return None if track is None else interpolate(state.event_time_s / DAY_S, track.run_in_days, track.run_in_au)
