"""A state in, pixels out."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import cv2
import numpy as np

from studio.render.earth.borders import draw_borders
from studio.render.earth.graticule import draw_graticule
from studio.render.earth.ground import Ground, ground_for
from studio.render.earth.region import SNAP_DEG, Region
from studio.render.earth.textures import globe_texture, region_texture, wait_for_baking
from studio.render.event.evidence import draw_bundle, draw_dark_flight, draw_fall, draw_misses, draw_picked, draw_tube
from studio.render.event.fireball import draw_fireball, draw_ground_track, draw_site
from studio.render.event.heights import draw_heights
from studio.render.event.stations import draw_sight_lines, draw_stations
from studio.render.footage.full_frame import footage_frame
from studio.render.footage.marks import footage_marks
from studio.render.opengl.canvas import Canvas
from studio.render.opengl.ink import Ink, Triangles, rgb
from studio.render.palette import BLACK
from studio.render.paper_theme import onto_paper
from studio.render.sky.approach import draw_approach
from studio.render.sky.night_sky import draw_sky
from studio.render.sky.related_orbits import draw_related_orbits
from studio.render.sky.solar_system import draw_belt, draw_orbit, draw_planets
from studio.render.sky.star_chart import draw_constellations, draw_milky_way, draw_tracks
from studio.render.sky.witness_horizon import draw_flash, draw_skyline
from studio.render.type.backing import draw_shades
from studio.render.type.layout import Layout, lay_out
from studio.render.type.sprites import paint
from studio.scene.camera import Space
from studio.scene.film import Layer
from studio.scene.state import State

_LEADER_FROM = 30
_PAINTERS: dict[Space, tuple[tuple[tuple[Layer, ...], Callable[[Ink, State], None]], ...]] = {
    "earth": (
        (("stars",), draw_sky),
        (("constellations", "approach"), draw_milky_way),
        (("constellations",), draw_constellations),
        (("horizon",), draw_flash),
        (("graticule",), draw_graticule),
        (("borders",), draw_borders),
        ((), draw_shades),
        (("site",), draw_site),
        (("heights",), draw_heights),
        (("approach",), draw_approach),
        (("dark_flight",), draw_dark_flight),
        (("ground_track",), draw_ground_track),
        (("sight_lines", "planes"), draw_sight_lines),
        (("stations",), draw_stations),
        (("fall_line",), draw_fall),
        (("tube",), draw_tube),
        (("path",), draw_fireball),
        (("horizon",), draw_skyline),
        (("misses",), draw_misses),
        ((), draw_picked),
    ),
    "sun": (
        (("stars",), draw_sky),
        (("approach",), draw_milky_way),
        (("belt",), draw_belt),
        (("planets",), draw_planets),
        (("bundle",), draw_bundle),
        (("kin",), draw_related_orbits),
        (("orbit",), draw_orbit),
        (("approach",), draw_approach),
        ((), draw_shades),
    ),
    "sky": (
        (("constellations", "approach"), draw_milky_way),
        (("constellations",), draw_constellations),
        (("stars",), draw_sky),
        (("tracks",), draw_tracks),
        ((), draw_shades),
    ),
}
"""Back to front, each with the layers that call for it; with none, it always runs."""


class Renderer:
    """Draws any state at any size, in any order. Use it from one thread."""

    def __init__(self, ground_snap_deg: float = SNAP_DEG) -> None:
        self.canvas, self._ground_snap_deg = Canvas(), ground_snap_deg
        self._region: Region | None = None
        self._held: tuple[State, tuple[int, int], np.ndarray] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.canvas.close()

    def draw(self, state: State, size: tuple[int, int], layout: Layout | None = None) -> np.ndarray:
        """Rows of RGBA, from the top. The alpha is opaque."""
        layout, before = layout or lay_out(state, size), self._fading_out(state, size)
        return self._completed(self.canvas.draw(size, *self._shapes(state, size, layout)), state, layout, before)

    def draw_each(self, states: Iterable[State], size: tuple[int, int]) -> Iterator[np.ndarray]:
        """The frames that `draw` gives, sooner: while the driver fills one, Python works on its neighbours.

        The states are of one scene. Draw nothing else until the last frame has come.
        """
        started = None
        for state in states:
            layout = lay_out(state, size)
            shapes = self._shapes(state, size, layout)
            ready = started and (self.canvas.collect(), *started)
            started = state, layout, self._fading_out(state, size)
            self.canvas.start(size, *shapes)
            if ready:
                yield self._completed(*ready)
        if started:
            yield self._completed(self.canvas.collect(), *started)

    def _fading_out(self, state: State, size: tuple[int, int]) -> np.ndarray | None:
        """The last frame of the shot before, during a dissolve."""
        if not state.fading_out:
            return None
        before = state.fading_out[0]
        if self._held is None or self._held[:2] != (before, size):
            layout = lay_out(before, size)
            frame = self.canvas.draw(size, *self._shapes(before, size, layout))
            self._held = (before, size, self._completed(frame, before, layout, None))
        return self._held[2]

    def _completed(self, frame: np.ndarray, state: State, layout: Layout, before: np.ndarray | None) -> np.ndarray:
        self.finish(frame, state, layout)
        if state.fading_out and before is not None:
            cv2.addWeighted(before, state.fading_out[1], frame, 1 - state.fading_out[1], 0, dst=frame)
        return frame

    def windows(
        self,
        state: State,
        size: tuple[int, int],
        layout: Layout | None,
        supersample: int = 1,
        unit: float | None = None,
    ) -> Callable[[tuple[int, int], tuple[int, int]], np.ndarray]:
        """A function that draws any part of a frame, given its corner and size, without the type.

        With no layout, there is also no darkening behind type.
        """
        ground, triangles = self._shapes(state, size, layout, supersample, unit)
        return lambda corner, part: self.canvas.draw(
            part, ground and ground.through(size, corner, part), triangles, corner
        )

    def _shapes(
        self,
        state: State,
        size: tuple[int, int],
        layout: Layout | None,
        supersample: int = 1,
        unit: float | None = None,
    ) -> tuple[Ground | None, Triangles]:
        ground = None
        if state.opacity["recording"] == 1:
            return ground, Ink(state.camera, size, unit).triangles()
        if state.camera.space == "earth":
            ground = ground_for(state, self._load_ground(state), size, self.canvas.has_gpu)
        ink = Ink(state.camera, size, unit)
        for layers, painter in _PAINTERS[state.camera.space]:
            if any(state.opacity[layer] for layer in layers) if layers else layout is not None:
                painter(ink, state)
        if layout:
            _draw_label_dots(ink, layout, supersample)
        return ground, ink.triangles()

    def finish(self, frame: np.ndarray, state: State, layout: Layout) -> None:
        """Paint the type, and any footage under it. Pictures keep their own colours in either theme."""
        size = (frame.shape[1], frame.shape[0])
        pictures = [piece for piece in layout.pieces if piece.sprite.is_picture]
        drawn = [
            *footage_marks(state, size, layout.panels),
            *(piece for piece in layout.pieces if not piece.sprite.is_picture),
        ]
        for piece in drawn if state.opacity["recording"] < 1 else ():
            paint(frame, piece)
        if state.look.theme == "light":
            onto_paper(frame)
        if covered := state.opacity["recording"]:
            footage = footage_frame(state, size)
            for piece in drawn:
                paint(footage, piece)
            cv2.addWeighted(footage, covered, frame, 1 - covered, 0, dst=frame)
        for piece in pictures:
            paint(frame, piece)

    def _load_ground(self, state: State) -> Region:
        region = Region.around(state.stage.centre, self._ground_snap_deg)
        if region != self._region:
            wait_for_baking()
            with ThreadPoolExecutor(1) as baker:
                sharp = baker.submit(region_texture, region)
                if self._region is None:
                    self.canvas.set_texture("globe", globe_texture(), wraps=True)
                self.canvas.set_texture("region", sharp.result(), wraps=False)
            self._region = region
        return region


def _draw_label_dots(ink: Ink, layout: Layout, supersample: int) -> None:
    for label in layout.labels:  # one that was dragged away keeps a line to what it names
        box, anchor_px = np.array(label.placed.box) * supersample, label.anchor_px * supersample
        near = np.clip(anchor_px, box[:2] - 3 * ink.unit, box[2:] + 3 * ink.unit)
        if np.hypot(*(near - anchor_px)) > _LEADER_FROM * ink.unit:
            ink.flat_line(np.array([anchor_px, near]), rgb(label.colour), 0.8 * label.placed.opacity, 1.3)
    if dotted := [label for label in layout.labels if label.dot]:
        pixels, opacity = (
            np.array([label.anchor_px * supersample for label in dotted]),
            np.array([d.placed.opacity for d in dotted]),
        )
        ink.flat_dots(pixels, BLACK, 0.75 * opacity, 10)
        ink.flat_dots(pixels, np.array([rgb(label.colour) for label in dotted]), opacity, 6)
