"""A state in, pixels out."""

from collections.abc import Callable
from typing import Self

import cv2
import numpy as np

from studio.render.borders import draw_borders
from studio.render.canvas import Canvas
from studio.render.evidence import draw_bundle, draw_fall, draw_misses, draw_picked, draw_tube
from studio.render.fireball import draw_fireball, draw_ground_track, draw_site
from studio.render.graticule import draw_graticule
from studio.render.ground import ground_for
from studio.render.ink import Ink, rgb
from studio.render.layout import Layout, lay_out
from studio.render.palette import BLACK
from studio.render.region import Region
from studio.render.shades import draw_shades
from studio.render.sky import draw_sky
from studio.render.solar_system import draw_belt, draw_orbit, draw_planets
from studio.render.sprites import paint
from studio.render.stations import draw_sight_lines, draw_stations
from studio.render.textures import globe_texture, region_texture
from studio.scene.camera import Space
from studio.scene.film import Layer
from studio.scene.state import State

_LEADER_FROM = 30
_PAINTERS: dict[Space, tuple[tuple[tuple[Layer, ...], Callable[[Ink, State], None]], ...]] = {
    "earth": (
        (("stars",), draw_sky),
        (("graticule",), draw_graticule),
        (("borders",), draw_borders),
        ((), draw_shades),
        (("site",), draw_site),
        (("ground_track",), draw_ground_track),
        (("sight_lines", "planes"), draw_sight_lines),
        (("stations",), draw_stations),
        (("fall_line",), draw_fall),
        (("tube",), draw_tube),
        (("path",), draw_fireball),
        (("misses",), draw_misses),
        ((), draw_picked),
    ),
    "sun": (
        (("stars",), draw_sky),
        (("belt",), draw_belt),
        (("planets",), draw_planets),
        (("bundle",), draw_bundle),
        (("orbit",), draw_orbit),
        ((), draw_shades),
    ),
}
"""Back to front, each with the layers that call for it; with none, it always runs."""


class Renderer:
    """Draws any state at any size, in any order. Use it from one thread."""

    def __init__(self) -> None:
        self.canvas = Canvas()
        self._region: Region | None = None
        self._held: tuple[State, tuple[int, int], np.ndarray] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.canvas.close()

    def draw(self, state: State, size: tuple[int, int], layout: Layout | None = None) -> np.ndarray:
        """Rows of RGBA, from the top. The alpha is opaque."""
        frame = self._draw_one(state, size, layout or lay_out(state, size))
        if state.fading_out:
            before, share = state.fading_out
            if self._held is None or self._held[:2] != (before, size):
                self._held = (before, size, self._draw_one(before, size, lay_out(before, size)))
            cv2.addWeighted(self._held[2], share, frame, 1 - share, 0, dst=frame)
        return frame

    def _draw_one(self, state: State, size: tuple[int, int], layout: Layout) -> np.ndarray:
        ground = None
        if state.camera.space == "earth":
            ground = ground_for(state, self._load_ground(state), size, self.canvas.has_gpu)
        ink = Ink(state.camera, size)
        for layers, painter in _PAINTERS[state.camera.space]:
            if not layers or any(state.opacity[layer] for layer in layers):
                painter(ink, state)
        _draw_label_dots(ink, layout)
        frame = self.canvas.draw(size, ground, ink.triangles())
        for piece in layout.pieces:
            paint(frame, piece)
        return frame

    def _load_ground(self, state: State) -> Region:
        region = Region.around(state.stage.centre)
        if self._region is None:
            self.canvas.set_texture("globe", globe_texture(), wraps=True)
        if region != self._region:
            self.canvas.set_texture("region", region_texture(region), wraps=False)
            self._region = region
        return region


def _draw_label_dots(ink: Ink, layout: Layout) -> None:
    for label in layout.labels:  # one that was dragged away keeps a line to what it names
        box = np.array(label.placed.box)
        near = np.clip(label.anchor_px, box[:2] - 3 * ink.unit, box[2:] + 3 * ink.unit)
        if np.hypot(*(near - label.anchor_px)) > _LEADER_FROM * ink.unit:
            ink.flat_line(np.array([label.anchor_px, near]), rgb(label.colour), 0.8 * label.placed.opacity, 1.3)
    if dotted := [label for label in layout.labels if label.dot]:
        pixels, opacity = np.array([label.anchor_px for label in dotted]), np.array([d.placed.opacity for d in dotted])
        ink.flat_dots(pixels, BLACK, 0.75 * opacity, 10)
        ink.flat_dots(pixels, np.array([rgb(label.colour) for label in dotted]), opacity, 6)
