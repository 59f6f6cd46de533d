"""Where marks fall in a frame. The painter, the placing of labels and the editor's pointer all work from this."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.astro.vectors import Array, interpolate, norm
from studio.scene.easing import smoothstep
from studio.scene.marks.geometry import outline_ecef_km
from studio.scene.marks.showing import strength
from studio.scene.state import State
from studio.scene.story.marks import GroundPoint, Mark

# In pixels of a 1080-line frame.
PIN_HEIGHT_PX, PIN_HEAD_PX = 34.0, 28.0
"""The height of the middle of a pin's head above its point, and the head's diameter."""
NOTE_RING_PX = 26.0
_TAIL_FROM_BELOW_PX, _TAIL_FROM_ABOVE_PX = (110.0, 80.0), (110.0, -80.0)
_LEAVING_PX, _SOFT_EDGE_PX = 24.0, 25.0


@dataclass(frozen=True, eq=False)
class Sketch:
    mark: Mark
    strength: float
    pixels: Array
    """Its one point, the points of its line, or its finds."""
    visible: Array
    """How clear of the Earth each of those is."""
    size: tuple[float, float]
    unit: float
    """The size in this frame of one pixel of a 1080-line frame."""
    scale: float
    """The mark's size, with its layer's."""

    @cached_property
    def _in_view(self) -> Array:
        inset = np.minimum(self.pixels, np.subtract(self.size, self.pixels)).min(axis=1)
        return self.visible * smoothstep(-_LEAVING_PX * self.unit, 0, inset)

    @property
    def shown(self) -> float:
        """How well the mark can be seen, from 0 to 1."""
        return self.strength * float(self._in_view.max())

    @property
    def tail_px(self) -> Array:
        """The way from the tip of an arrow that only points to its tail. At first it keeps clear of the path."""
        usual = _TAIL_FROM_BELOW_PX if isinstance(self.mark.at, GroundPoint) else _TAIL_FROM_ABOVE_PX
        return np.array(self.mark.offset or usual) * self.unit

    def perch(self, side: Array | None = None) -> Array:
        """The pixel by which its label stands. For finds it is their middle, or their edge toward a side."""
        if self.mark.kind == "pin":
            return self.pixels[0] - (0, PIN_HEIGHT_PX * self.scale * self.unit)
        if self.mark.only_points:
            return self.pixels[0] + self.tail_px
        weights = self._in_view + 1e-12
        if not self.mark.finds:  # the middle of as much of a line as is in view
            steps = np.arange(len(weights), dtype=float)
            return interpolate(np.average(steps, weights=weights), steps, self.pixels)
        pixels = np.clip(self.pixels, 0, self.size)
        if side is not None:  # a soft maximum, so that it glides as another find becomes the outermost
            reach = np.where(self._in_view > 0, pixels @ side / norm(side), -1e6)
            weights = weights * np.exp((reach - reach.max()) / (_SOFT_EDGE_PX * self.unit / 4))
        return np.average(pixels, axis=0, weights=weights)

    @property
    def body(self) -> Array:
        """Pixels all over what is drawn of it."""
        if self.mark.kind == "pin" or self.mark.only_points:
            return np.linspace(self.pixels[0], self.perch(), 3 if self.mark.kind == "pin" else 12)
        return self.pixels[self.visible > 0]


def sketch_of(mark: Mark, state: State, size: tuple[float, float], unit: float | None = None) -> Sketch:
    pixels, visible = state.camera.project(outline_ecef_km(mark, state.stage), size)
    scale = mark.size * state.look.layer("marks").size
    return Sketch(mark, strength(mark, state), pixels, visible, size, unit or min(size) / 1080, scale)
