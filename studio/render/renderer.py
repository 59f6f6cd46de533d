"""The renderer, which turns the state of a frame into pixels."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import Self

import cv2
import numpy as np

from studio.render.artwork import artwork
from studio.render.batch import Batch
from studio.render.earth.ground import ground_batches
from studio.render.earth.region import SNAP_DEG
from studio.render.earth.store import GroundStore
from studio.render.earth.surroundings import surroundings_batches
from studio.render.event.misses import draw_picked
from studio.render.footage.full_frame import footage_frame
from studio.render.footage.marks import footage_marks
from studio.render.ink import Ink, rgb
from studio.render.layout.backing import back_the_panels, draw_backing, draw_day_band
from studio.render.layout.card import fill_card
from studio.render.layout.lines import overlap
from studio.render.layout.whole_frame import Layout, lay_out
from studio.render.opengl.canvas import Canvas, Shapes
from studio.render.painter import Painter
from studio.render.palette import BLACK
from studio.render.paper_theme import onto_paper
from studio.render.sky.backdrop import backdrop_for
from studio.render.type.sprites import Box, Placed, paint
from studio.scene.camera import Space
from studio.scene.film import Layer
from studio.scene.shown_media import is_a_picture
from studio.scene.state import State

_LEADER_FROM_PX = 30
"""A label that is further than this from its point gets a line to it."""
_LEADER_GAP_PX, _LEADER_PX, _LEADER_OPACITY = 3, 1.3, 0.8
_DOT_PX, _DOT_EDGE_PX, _DOT_EDGE_OPACITY = 6, 10, 0.75
_CUT_ROOM = 0.15
"""The card that shows above and below its type through an inset, as a share of the line's height."""
_OVER_THE_LOGO = ("notes", "map_credit")
_WITH_THE_TYPE = (
    Painter(draw_day_band, {"earth": 70}),
    Painter(draw_backing, {"earth": 115, "sun": 1000, "sky": 1000}, over_land=True),
    Painter(draw_picked, {"earth": 1000}, over_land=True),
)
"""These belong to no layer, and run in any frame that has its type laid out."""


@cache
def _painters(space: Space) -> list[tuple[tuple[Layer, ...], Painter]]:
    """The painters of a space from back to front, each after the layers that call for it."""
    every = list(artwork(Painter))
    every += [((), painter) for painter in _WITH_THE_TYPE]
    return sorted((pair for pair in every if space in pair[1].order), key=lambda pair: pair[1].order[space])


class Renderer:
    """Draws any state at any size, in any order. Use it from one thread."""

    def __init__(self, ground_snap_deg: float = SNAP_DEG) -> None:
        self.canvas, self._ground = Canvas(), GroundStore(ground_snap_deg)
        self._held: tuple[State, tuple[int, int], np.ndarray] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.canvas.close()

    def draw(self, state: State, size: tuple[int, int], layout: Layout | None = None) -> np.ndarray:
        """The frame as rows of RGBA, from the top. The alpha is opaque."""
        layout, before = layout or lay_out(state, size), self._fading_out(state, size)
        return self._completed(self._scenery(state, size, layout), state, layout, before)

    def _scenery(self, state: State, size: tuple[int, int], layout: Layout) -> np.ndarray:
        return (
            _blank(size) if state.shot.setting == "flat" else self.canvas.draw(size, self._shapes(state, size, layout))
        )

    def draw_each(self, states: Iterable[State], size: tuple[int, int]) -> Iterator[np.ndarray]:
        """The frames that `draw` gives, sooner: while the driver fills one, Python works on its neighbours.

        The states are of one scene. Draw nothing else until the last frame has come.
        """
        for is_flat, run in groupby(states, lambda state: state.shot.setting == "flat"):
            yield from (self._one_by_one if is_flat else self._overlapped)(run, size)

    def _one_by_one(self, states: Iterable[State], size: tuple[int, int]) -> Iterator[np.ndarray]:
        return (self.draw(state, size) for state in states)

    def _overlapped(self, states: Iterable[State], size: tuple[int, int]) -> Iterator[np.ndarray]:
        started = None
        for state in states:
            layout = lay_out(state, size)
            shapes = self._shapes(state, size, layout)
            ready = started and (self.canvas.collect(), *started)
            started = state, layout, self._fading_out(state, size)
            self.canvas.start(size, shapes)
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
            self._held = (before, size, self._completed(self._scenery(before, size, layout), before, layout, None))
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
        if state.shot.setting == "flat":
            return lambda corner, part: _blank(part)
        shapes = self._shapes(state, size, layout, supersample, unit)

        def draw(corner: tuple[int, int], part: tuple[int, int]) -> np.ndarray:
            batches = [batch.through(size, corner, part) for batch in shapes.batches]
            return self.canvas.draw(part, replace(shapes, batches=batches), corner)

        return draw

    def _shapes(
        self,
        state: State,
        size: tuple[int, int],
        layout: Layout | None,
        supersample: int = 1,
        unit: float | None = None,
    ) -> Shapes:
        batches, ink = list[Batch](), Ink(state.camera, size, unit)
        if state.opacity["recording"] == 1:
            return Shapes(batches, ink.triangles())
        standing = state.opacity["horizon"] * (state.camera.space == "earth")
        if state.camera.space == "earth" and standing < 1:
            batches += ground_batches(state, size, self._ground, self.canvas.has_gpu)
        if standing:
            batches += surroundings_batches(state, size, self._ground.land_around(state))
        front = Ink(state.camera, size, unit) if standing else ink
        for layers, painter in _painters(state.camera.space):
            if any(state.opacity[layer] for layer in layers) if layers else layout is not None:
                painter.paint(front if painter.over_land else ink, state)
        if layout:
            _draw_label_dots(front, layout, supersample)
        return Shapes(
            batches, ink.triangles(), backdrop_for(state, size, unit), front.triangles() if standing else None
        )

    def finish(self, frame: np.ndarray, state: State, layout: Layout) -> None:
        """Paint the type, and any footage under it. Pictures keep their own colours in either theme."""
        size = (frame.shape[1], frame.shape[0])
        pictures = [piece for piece in layout.pieces if piece.sprite.is_picture]
        drawn = [
            *footage_marks(state, size, layout.panels),
            *(piece for piece in layout.pieces if not piece.sprite.is_picture),
        ]
        if state.shot.setting == "flat":
            _fill_flat(frame, state, layout.panels)
        back_the_panels(frame, state)
        for piece in drawn if state.opacity["recording"] < 1 else ():
            paint(frame, piece)
        if state.look.theme == "light" and not is_a_picture(state.shot):
            onto_paper(frame)
        if covered := state.opacity["recording"]:
            footage = footage_frame(state, size)
            for piece in drawn:
                paint(footage, piece)
            cv2.addWeighted(footage, covered, frame, 1 - covered, 0, dst=frame)
        for piece in pictures:
            paint(frame, _under_the_type(piece, drawn, state))


def _blank(size: tuple[int, int]) -> np.ndarray:
    return np.zeros((size[1], size[0], 4), np.uint8)


def _fill_flat(frame: np.ndarray, state: State, panels: list[Placed]) -> None:
    """Paint what lies under the type of a shot that has no scene."""
    if state.shot.kind == "card":
        fill_card(frame, state)
        return
    from studio.render.media.full_frame import fill_with_media  # its decoders are slow to load

    fill_with_media(frame, state, panels)


def _reach(piece: Placed) -> Box:
    """Its box with the shadow or the plate around it."""
    (left, top, right, foot), margin = piece.box, piece.sprite.margin
    return left - margin, top - margin, right + margin, foot + margin


def _under_the_type(picture: Placed, drawn: list[Placed], state: State) -> Placed:
    """An inset that hides no type, or a logo that hides no notice and no credit that a licence requires.

    Type is painted again over an inset. A card's type has no shadow, and reads only on the card's own ground, so there
    the inset is cut away from it instead. So is a logo, which may be of the type's own colour.
    """
    is_logo, sprite = picture.key == "logo", picture.sprite
    if not (is_logo or picture.key.startswith("inset:")):
        return picture
    on_top = [piece for piece in drawn if piece.key in _OVER_THE_LOGO] if is_logo else drawn
    if not (covered := [piece for piece in on_top if overlap(_reach(piece), _reach(picture))]):
        return picture
    pixels, (left, top, _, _) = sprite.pixels.copy(), _reach(picture) if is_logo else picture.box
    inside = pixels if is_logo else pixels[sprite.margin :, sprite.margin :][: int(sprite.height), : int(sprite.width)]
    for piece in covered:
        own = replace(piece, x=piece.x - left, y=piece.y - top)
        (_cut_away if is_logo or state.shot.kind == "card" else paint)(inside, own)
    return replace(picture, sprite=replace(sprite, pixels=pixels))


def _cut_away(pixels: np.ndarray, piece: Placed) -> None:
    room = _CUT_ROOM * piece.sprite.height * np.array([-2, -1, 2, 1])
    left, top, right, foot = np.maximum(piece.box + room, 0).round().astype(int)
    pixels[top:foot, left:right] = pixels[top:foot, left:right] * (1 - piece.opacity)


def _draw_label_dots(ink: Ink, layout: Layout, supersample: int) -> None:
    for label in layout.labels:  # one that was dragged away keeps a line to what it names
        box, anchor_px = np.array(label.placed.box) * supersample, label.anchor_px * supersample
        near = np.clip(anchor_px, box[:2] - _LEADER_GAP_PX * ink.unit, box[2:] + _LEADER_GAP_PX * ink.unit)
        if np.hypot(*(near - anchor_px)) > _LEADER_FROM_PX * ink.unit:
            ink.flat_line(
                np.array([anchor_px, near]), rgb(label.colour), _LEADER_OPACITY * label.placed.opacity, _LEADER_PX
            )
    if dotted := [label for label in layout.labels if label.dot]:
        pixels, opacity = (
            np.array([label.anchor_px * supersample for label in dotted]),
            np.array([d.placed.opacity for d in dotted]),
        )
        ink.flat_dots(pixels, BLACK, _DOT_EDGE_OPACITY * opacity, _DOT_EDGE_PX)
        ink.flat_dots(pixels, np.array([rgb(label.colour) for label in dotted]), opacity, _DOT_PX)
