"""Triangles that are drawn with shaders of their own, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from studio.astro.vectors import Array
from studio.scene.camera import Camera


@dataclass(frozen=True, eq=False)
class Texture:
    rgba: np.ndarray
    """Row 0 is at v = 0."""
    wraps: bool = False
    has_mipmaps: bool = True


@dataclass(frozen=True, eq=False)
class Batch:
    name: str
    """The name of the canvas's pass that draws it."""
    variant: str
    """The words that are defined for the fragment shader."""
    points: np.ndarray
    sites: np.ndarray
    """Where each point lies on the ground or in a picture."""
    corners: np.ndarray
    vertex: dict[str, Any]
    fragment: dict[str, Any]
    textures: Mapping[str, Texture] = field(default_factory=dict)

    def through(self, size: tuple[int, int], corner: tuple[int, int], window: tuple[int, int]) -> "Batch":
        """The batch as a window on part of the frame shows it."""
        clip = {
            name: (self.vertex[name] * whole + self.vertex["clipW"] * (whole - 2 * start - part)) / part
            for name, whole, start, part in zip(("clipX", "clipY"), size, corner, window, strict=True)
        }
        return replace(self, vertex={**self.vertex, **clip})


def clip_uniforms(camera: Camera, size: tuple[int, int], axes: Array) -> dict[str, Array]:
    """What takes a vector from the eye onto the frame. `axes` are the camera's, in the vector's own coordinates."""
    (right, below, forward), focal_px = axes, camera.focal * min(size)
    return {
        "clipX": 2 * (right * focal_px / size[0] + forward * camera.shift[0]),
        "clipY": 2 * (below * focal_px / size[1] + forward * camera.shift[1]),
        "clipW": forward,
    }
