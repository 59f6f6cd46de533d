"""Where the planets and the meteoroid are in a frame. Several layers draw from these."""

from functools import lru_cache

from studio.astro.ephemeris import planet_state
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, interpolate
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
"""Each planet's colour and its diameter in pixels, in the order in which their labels take precedence."""


def days_now(state: State) -> float:
    return state.stage.tt_days + state.event_time_s / DAY_S


@lru_cache(maxsize=16)
def _planet_places(tt_days: float) -> dict[str, Array]:
    return {name: planet_state(name, tt_days)[0] for name in PLANET_MARKS}


def planet_places(state: State) -> dict[str, Array]:
    return _planet_places(days_now(state))


def meteoroid_place(state: State) -> Array | None:
    track = state.stage.orbit
    return None if track is None else interpolate(state.event_time_s / DAY_S, track.run_in_days, track.run_in_au)
