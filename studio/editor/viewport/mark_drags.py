"""Dragging the selected mark in the picture: one of its ends, its label, or an arrow's tail."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF

from studio.astro.vectors import Array, norm
from studio.editor.state.mark_edits import change_mark
from studio.editor.viewport.picture import Viewport
from studio.scene.marks import picking
from studio.scene.marks.showing import can_show
from studio.scene.marks.sketch import sketch_of
from studio.scene.state import State
from studio.scene.story.marks import FURTHEST_OFFSET_PX

Drag = Callable[[QPointF], None]
_HANDLE_PX = 10


def _end_drag(viewport: Viewport, state: State, field: str, grip_px: Array) -> Drag:
    """The end keeps its distance from the pointer, since a pin is held by its head."""
    document, gesture, place = viewport.document, object(), viewport.document.selection.place

    def drag(point: QPointF) -> None:
        pixel = np.clip(viewport.in_picture(point) + grip_px, 0, viewport.picture_size)
        if found := picking.point_under(state.look.marks[place].kind, state, pixel, viewport.picture_size):
            change_mark(document, "Move a mark", place, gesture, **{field: found})

    return drag


def _offset_drag(viewport: Viewport, start: QPointF, offset_px: Array, unit: float) -> Drag:
    document, gesture, place = viewport.document, object(), viewport.document.selection.place

    def drag(point: QPointF) -> None:
        moved = np.clip(viewport.in_picture(point), 0, viewport.picture_size) - viewport.in_picture(start)
        offset = np.clip((offset_px + moved) / unit, -FURTHEST_OFFSET_PX, FURTHEST_OFFSET_PX).round(1)
        change_mark(document, "Move a mark’s label", place, gesture, offset=tuple(offset.tolist()))

    return drag


def mark_drag(viewport: Viewport, start: QPointF, reach_px: float) -> Drag | None:
    """The drag that would begin at a point, if some part of the selected mark is there."""
    selection, state, size = viewport.document.selection, viewport.playhead.state_now(), viewport.picture_size
    if selection.kind != "mark" or state is None or not can_show(mark := state.look.marks[selection.place], state.shot):
        return None
    pixel, sketch = viewport.in_picture(start), sketch_of(mark, state, size)
    ends = picking.handles(mark, state, size)
    field = min(ends, key=lambda name: float(norm(ends[name] - pixel)), default=None)
    if field and norm(ends[field] - pixel) <= _HANDLE_PX:
        return _end_drag(viewport, state, field, ends[field] - pixel)
    label = viewport.type_boxes().get(selection)
    on_label = label is not None and label.contains(start)
    on_body = picking.mark_under(state, pixel, size, reach_px) == selection.place
    if mark.only_points and (on_label or on_body):
        return _offset_drag(viewport, start, sketch.tail_px, sketch.unit)
    if label and on_label:
        return _offset_drag(viewport, start, viewport.in_picture(label.center()) - sketch.perch(), sketch.unit)
    return _end_drag(viewport, state, field, ends[field] - pixel) if field and on_body and not mark.start else None
