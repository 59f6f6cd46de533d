"""How squarely places on the ground face the camera."""

from studio.astro.vectors import Array, dot, unit
from studio.scene.state import State


def facing(state: State, places: Array) -> Array:
    """The sine of the camera's altitude, seen from places on the ground."""
    return dot(unit(state.camera.position - places), unit(places))
