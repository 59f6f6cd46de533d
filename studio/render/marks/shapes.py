"""The user's marks as ink: pins, rings, arrows, measured lines and finds. Each has a dark edge."""

from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array, interpolate, norm, unit
from studio.render.ink import Ink, rgb
from studio.render.marks.plates import find_names, mark_hex, spread
from studio.render.painter import Painter
from studio.render.palette import BLACK, WHITE
from studio.render.type.label_request import Labeller
from studio.scene.marks.geometry import follows_the_ground, position_ecef_km
from studio.scene.marks.sketch import NOTE_RING_PX, PIN_HEAD_PX, PIN_HEIGHT_PX, Sketch, sketch_of
from studio.scene.state import State
from studio.scene.story.marks import Mark, PathPoint

_EDGE_OPACITY, _EDGE_PX = 0.6, 3.5
_PIN_EYE_PX, _PIN_TIP_PX = 10.5, 2.0
_NOTE_LINE_PX, _NOTE_EYE_PX = 3.5, 7
_ARROW_PX, _BARB_LENGTH_PX, _BARB_WIDTH_PX, _STAND_OFF_PX = 4.5, 26, 21, 7
_RULE_PX, _TICK_PX, _DROP_PX, _DROP_OPACITY = 3, 20, 1.6, 0.7
_FINDS_PX, _UNWEIGHED_PX, _FAR_FINDS = (9, 26), 13, 0.6
"""Finds grow with the cube roots of their masses, as stones do. From far off they shrink to this share."""
_MANY_FINDS = 100
_STEPS = np.linspace(0, 1, 16)
_CIRCLE = np.array([(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 49)])

_Stroke = tuple[Array, Array | float, Array | float]
"""Pixels, with their opacities and their widths."""


def _strokes(ink: Ink, colour: Array, *strokes: _Stroke) -> None:
    """All the edges go under all the lines, so that the parts of a shape join."""
    for shade, share, wider_px in ((BLACK, _EDGE_OPACITY, _EDGE_PX), (colour, 1, 0)):
        for pixels, opacity, width in strokes:
            usable = np.broadcast_to(np.asarray(opacity) > 0, len(pixels))
            ink.flat_line(pixels, shade, share * opacity, width + wider_px, usable=usable)


def _pin(ink: Ink, sketch: Sketch, colour: Array) -> None:
    """A cone whose sides touch a round head."""
    tip, head, opacity, scale = sketch.pixels, sketch.perch()[None], sketch.strength * sketch.visible[0], sketch.scale
    sine = PIN_HEAD_PX / 2 / PIN_HEIGHT_PX
    cone = tip + _STEPS[:, None] * (1 - sine**2) * (head - tip)
    widths = scale * (_PIN_TIP_PX + _STEPS * (PIN_HEAD_PX * np.sqrt(1 - sine**2) - _PIN_TIP_PX))
    for shade, share, wider_px in ((BLACK, _EDGE_OPACITY, _EDGE_PX), (colour, 1, 0)):
        ink.flat_dots(tip, shade, share * opacity, _PIN_TIP_PX * scale + wider_px)
        ink.flat_line(cone, shade, share * opacity, widths + wider_px)
        ink.flat_dots(head, shade, share * opacity, PIN_HEAD_PX * scale + wider_px)
    ink.flat_dots(head, WHITE, opacity, _PIN_EYE_PX * scale)


def _note(ink: Ink, sketch: Sketch, colour: Array) -> None:
    ring = sketch.pixels + _CIRCLE * NOTE_RING_PX / 2 * sketch.scale * ink.unit
    _strokes(ink, colour, (ring, sketch.strength * sketch.visible[0], _NOTE_LINE_PX * sketch.scale))
    ink.flat_dots(sketch.pixels, WHITE, sketch.strength * sketch.visible, _NOTE_EYE_PX * sketch.scale)


def _arrow(ink: Ink, sketch: Sketch, colour: Array) -> None:
    """It stops just short of what it points at. A short one has a smaller head."""
    pixels, opacity = sketch.pixels, sketch.strength * sketch.visible
    if sketch.mark.only_points:
        pixels, opacity = np.array([sketch.perch(), pixels[0]]), opacity.repeat(2)
    seen = opacity > 0
    along = np.r_[0, (norm(np.diff(pixels, axis=0)) * (seen[:-1] & seen[1:])).cumsum()]
    scale = min(sketch.scale, along[-1] / ink.unit / (2 * _BARB_LENGTH_PX))
    if not seen[-1] or not scale:
        _strokes(ink, colour, (pixels, opacity, _ARROW_PX * sketch.scale))
        return
    tip_at = along[-1] - _STAND_OFF_PX * scale * ink.unit
    neck_at = tip_at - _BARB_LENGTH_PX * scale * ink.unit
    neck, tip = interpolate([neck_at, tip_at], along, pixels)
    shaft = along < neck_at
    _strokes(
        ink,
        colour,
        (np.vstack([pixels[shaft], neck + 0.1 * (tip - neck)]), np.r_[opacity[shaft], opacity[-1]], _ARROW_PX * scale),
        (neck + _STEPS[:, None] * (tip - neck), opacity[-1], _BARB_WIDTH_PX * scale * (1 - _STEPS)),
    )


def _distance(ink: Ink, sketch: Sketch, colour: Array) -> None:
    """A line with a tick across each end."""
    pixels, opacity, width = sketch.pixels, sketch.strength * sketch.visible, _RULE_PX * sketch.scale
    reach = _TICK_PX / 2 * sketch.scale * ink.unit * np.array([[-1], [1]])
    ticks = [
        (pixels[end] + reach * unit(pixels[end] - pixels[inner])[::-1] * [-1, 1], opacity[end], width)
        for end, inner in ((0, 1), (-1, -2))
    ]
    _strokes(ink, colour, (pixels, opacity, width), *ticks)


def _drops(ink: Ink, state: State, sketch: Sketch, colour: Array) -> None:
    """Dashes lead down from any point of the path to where a distance over the ground is taken from."""
    for point, foot, visible in zip(sketch.mark.points, sketch.pixels[[0, -1]], sketch.visible[[0, -1]], strict=True):
        top, top_visible = ink.camera.project(position_ecef_km(point, state.stage), ink.size)
        if isinstance(point, PathPoint) and visible and top_visible:
            opacity, joined = _DROP_OPACITY * sketch.strength, np.arange(31) % 2 == 0
            ink.flat_line(np.linspace(top, foot, 32), colour, opacity, _DROP_PX * sketch.scale, joined=joined)


@lru_cache(maxsize=8)
def _dots_px(mark: Mark) -> Array:
    """The diameter of each find's dot. The more finds there are, the smaller they all are."""
    roots = np.cbrt([find.mass_kg or np.nan for find in mark.finds])
    crowding = min(1, (_MANY_FINDS / len(roots)) ** 0.2)
    if np.isnan(roots).all():
        return np.full(len(roots), _UNWEIGHED_PX * crowding)
    return crowding * np.fmax(_FINDS_PX[1] * roots / np.nanmax(roots), _FINDS_PX[0])


def _finds(ink: Ink, state: State, sketch: Sketch, colour: Array) -> None:
    """The small ones lie over the large, and each has its own edge, so that all can be told apart."""
    widths = (
        _dots_px(sketch.mark) * sketch.scale * (_FAR_FINDS + (1 - _FAR_FINDS) * (near := spread(sketch.mark, state)))
    )
    order = np.argsort(-widths, kind="stable").repeat(2)
    is_edge, opacity = np.arange(len(order)) % 2 == 0, sketch.strength * sketch.visible
    ink.flat_dots(sketch.pixels, BLACK, _EDGE_OPACITY * (1 - near) * opacity, widths + _EDGE_PX)
    ink.flat_dots(
        sketch.pixels[order],
        np.where(is_edge[:, None], BLACK, colour),
        np.where(is_edge, 0.8 * near, 1) * opacity[order],
        widths[order] + is_edge * _EDGE_PX,
    )


def draw_marks(ink: Ink, state: State) -> None:
    """Finds lie lowest and pins on top."""
    for mark in sorted(state.look.marks, key=lambda mark: (mark.kind != "finds", mark.kind == "pin")):
        sketch, colour = sketch_of(mark, state, ink.size, ink.unit), rgb(mark_hex(mark, state.look))
        if not (sketch.strength and sketch.visible.any()):
            continue
        if mark.kind == "distance" and follows_the_ground(mark):
            _drops(ink, state, sketch, colour)
        if mark.finds:
            _finds(ink, state, sketch, colour)
        else:
            {"pin": _pin, "note": _note, "arrow": _arrow, "distance": _distance}[mark.kind](ink, sketch, colour)


ARTWORK = (Painter(draw_marks, {"earth": 175}), Labeller(find_names, {"earth": 85}, always=True))
