"""What the mouse does in the viewport: select, drag type and marks, and move the camera."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QMouseEvent, QNativeGestureEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from studio.editor.state.mark_edits import change_mark
from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import reword_caption, reword_label, shown_text
from studio.editor.viewport.inline_text import InlineText
from studio.editor.viewport.mark_drags import Drag, mark_drag
from studio.editor.viewport.picture import Viewport
from studio.scene import edits, media_edits, navigation
from studio.scene.marks.picking import mark_under
from studio.scene.marks.sketch import sketch_of

_REACH, _MARK_REACH = 12, 9
_ZOOM_A_NOTCH = 0.85
_ALWAYS_MOVABLE = ("caption", "inset", "logo")


class Pointer(QObject):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.viewport, self._document, self._playhead = viewport, viewport.document, viewport.playhead
        self._pressed_at: QPointF | None = None
        self._last = QPointF()
        self._drag: Drag | None = None
        self._dragging = self._holds_a_mark = False
        self.inline: InlineText | None = None
        self.placing: tuple[Drag, Drag] | None = None
        """While a mark is being placed, what is told where the pointer is, and what is told where it clicks."""
        viewport.installEventFilter(self)
        self._document.opened.connect(lambda: self.finish_typing(keep=False))
        self._document.selected.connect(lambda: setattr(self, "_drag", None))  # a key may delete what is being dragged
        self._playhead.moved.connect(self.finish_typing)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            handlers = {
                QEvent.Type.MouseButtonPress: self._press,
                QEvent.Type.MouseMove: self._move,
                QEvent.Type.MouseButtonRelease: self._release,
                QEvent.Type.MouseButtonDblClick: self._double_click,
            }
            handlers.get(event.type(), lambda _: None)(event)
        elif isinstance(event, QWheelEvent):
            self._zoom(event.position(), _ZOOM_A_NOTCH ** (event.angleDelta().y() / 120))
        elif isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self._zoom(event.position(), float(np.exp(-event.value())))
        elif event.type() == QEvent.Type.Leave:
            self._hover(None)
        return False

    def _thing_at(self, point: QPointF) -> Selection | None:
        """Type, else one of the user's marks, else a marker, else a line."""
        viewport, state = self.viewport, self._playhead.state_now()
        subject = state and navigation.pick(state, viewport.in_picture(point), viewport.picture_size, _REACH)
        boxes = viewport.type_boxes()
        typed = next((which for which in reversed(boxes) if boxes[which].adjusted(0, -2, 0, 2).contains(point)), None)
        mark = mark_under(state, viewport.in_picture(point), viewport.picture_size, _MARK_REACH) if state else None
        if mark is not None and not typed:
            return Selection("mark", place=mark)
        return typed or (Selection.of_subject(subject) if subject else None)

    def _hover_at(self, point: QPointF) -> None:
        if self.placing:
            self.viewport.setCursor(Qt.CursorShape.CrossCursor)
            self.placing[0](point)
            return
        self._hover(None if self._playhead.is_playing else self._thing_at(point))
        if not self._playhead.is_playing and mark_drag(self.viewport, point, _MARK_REACH):
            self.viewport.setCursor(Qt.CursorShape.SizeAllCursor)

    def _hover(self, thing: Selection | None) -> None:
        if thing != self.viewport.hovered:
            self.viewport.hovered = thing
            self.viewport.update()
        if thing:
            shape = Qt.CursorShape.SizeAllCursor if self._is_movable(thing) else Qt.CursorShape.PointingHandCursor
        else:
            shape = Qt.CursorShape.OpenHandCursor if self._has_camera else Qt.CursorShape.ArrowCursor
        self.viewport.setCursor(shape)

    def _is_movable(self, thing: Selection) -> bool:
        """Labels lie all over the scene, where a drag is meant for the camera, so one must be selected first."""
        return thing.kind in _ALWAYS_MOVABLE or (thing.kind == "label" and thing == self._document.selection)

    @property
    def _has_camera(self) -> bool:
        state = self._playhead.state_now()
        return state is not None and state.shot.setting != "flat"

    def _press(self, event: QMouseEvent) -> None:
        self.finish_typing()
        self._pressed_at = self._last = event.position()
        self._dragging = self._holds_a_mark = False
        pans = event.button() != Qt.MouseButton.LeftButton or bool(
            event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        )
        is_free = not (pans or self.placing or self._playhead.is_playing)
        thing = self._thing_at(event.position()) if is_free else None
        if is_free and (of_a_mark := mark_drag(self.viewport, event.position(), _MARK_REACH)):
            self._drag, self._holds_a_mark = of_a_mark, True
        elif thing and self._is_movable(thing):
            self._document.select(thing)
            self._drag = self._type_drag(thing, event.position())
        elif self._has_camera:
            self._drag = lambda point: self._move_camera(point, pans=pans)
        else:
            self._drag = lambda point: None

    def _move(self, event: QMouseEvent) -> None:
        if self._pressed_at is None or self._drag is None:
            self._hover_at(event.position())
            return
        self._dragging |= (
            event.position() - self._pressed_at
        ).manhattanLength() >= QApplication.startDragDistance() / 2
        if self._dragging:
            self._drag(event.position())
            self._last = event.position()

    def _release(self, event: QMouseEvent) -> None:
        if self._pressed_at is not None and not self._dragging and event.button() == Qt.MouseButton.LeftButton:
            if self.placing:
                self.placing[1](event.position())
            elif not self._holds_a_mark:
                self._document.select(self._thing_at(event.position()) or Selection())
            self._hover_at(event.position())
        self._pressed_at = self._drag = None

    def _double_click(self, event: QMouseEvent) -> None:
        if not self.placing and (thing := self._thing_at(event.position())):
            self._pressed_at = self._drag = None
            self._document.select(thing)
            self.type_over_mark(thing) if thing.kind == "mark" else self.type_over(thing)

    def _move_camera(self, point: QPointF, *, pans: bool) -> None:
        if now := self._playhead.camera_now():
            (rig, view), viewport = now, self.viewport
            start, end = viewport.in_picture(self._last), viewport.in_picture(point)
            # From far away the two drags trade places, since a globe is expected to spin under the pointer.
            if pans != (rig.space == "earth" and view.distance > navigation.GLOBE_FROM_KM):
                self._playhead.look(navigation.pan(rig, view, start, end, viewport.picture_size))
            else:
                self._playhead.look(navigation.orbit(rig, view, end - start, viewport.picture_size))

    def _zoom(self, point: QPointF, factor: float) -> None:
        if factor != 1 and self._has_camera and (now := self._playhead.camera_now()):
            self._playhead.look(
                navigation.zoom(*now, self.viewport.in_picture(point), factor, self.viewport.picture_size)
            )

    def _type_drag(self, thing: Selection, start: QPointF) -> Drag:
        viewport, document, gesture = self.viewport, self._document, object()
        box, size, frame = viewport.type_boxes()[thing], np.array(viewport.picture_size), viewport.preview.frame
        corner, extent = viewport.in_picture(box.topLeft()), np.array([box.width(), box.height()])
        assert frame is not None
        named = viewport.in_picture(viewport.from_frame(*frame.labels.get(f"label:{thing.key}", [0, 0])[:2]))

        def drag(point: QPointF) -> None:
            edge = 0.02 * size.min() if thing.kind == "label" else 0  # a label fades out at the very edge
            to = np.clip(corner + viewport.in_picture(point) - viewport.in_picture(start), edge, size - extent - edge)
            x, y = np.clip(to / size, 0, 1).round(4).tolist()
            if thing.kind == "caption":
                if document.film.shots[thing.shot].captions[thing.place].align == "centre":
                    x, y = np.clip((to + extent / 2) / size, 0, 1).round(4).tolist()
                film = edits.with_caption(document.film, thing.shot, thing.place, x=x, y=y)
            elif thing.kind == "inset":
                film = media_edits.with_inset(document.film, thing.shot, thing.place, x=x, y=y)
            elif thing.kind == "logo" and document.film.look.logo:
                film = edits.with_look(document.film, logo=document.film.look.logo.but(x=x, y=y))
            else:
                offset = ((to + extent / 2 - named) * 1080 / size.min()).round(1)
                film = edits.with_label(document.film, thing.key, offset=tuple(offset.tolist()))
            document.edit_film("Move an inset" if thing.kind == "inset" else f"Move a {thing.kind}", film, gesture)

        return drag

    def type_over(self, thing: Selection, cancelled: Callable[[], object] | None = None) -> None:
        viewport, document, frame = self.viewport, self._document, self.viewport.preview.frame
        self._playhead.pause()
        self.finish_typing()
        box = viewport.type_boxes().get(thing)
        if thing.kind == "caption":
            caption, (width, height) = document.film.shots[thing.shot].captions[thing.place], viewport.picture_size
            over = box or viewport.picture.adjusted(caption.x * width, caption.y * height, -width, -height)

            def keep(heading: str, text: str) -> None:
                gesture = object()
                for part, words in (("heading", heading), ("text", text)):
                    if thing.exists_in(document.film):
                        reword_caption(document, thing, part, words, gesture)

            heading, text = (shown_text(document, thing, part) for part in ("heading", "text"))
            self.inline = InlineText(viewport, over.toRect(), heading, text, keep)
            if cancelled:
                self.inline.cancelled.connect(cancelled)
        elif thing.kind == "label" and box and frame:
            shown = frame.labels[f"label:{thing.key}"][2]
            self.inline = InlineText(
                viewport,
                box.toRect(),
                shown,
                None,
                lambda new, _: reword_label(document, thing.key, new) if new != shown else None,
            )
        self._forget_inline_when_gone()

    def type_over_mark(self, thing: Selection, gesture: object = None) -> None:
        """With the `gesture` that added the mark, its words undo with it, and Esc takes it away again."""
        viewport, document, state = self.viewport, self._document, self._playhead.state_now()
        self._playhead.pause()
        self.finish_typing()
        if state is None:
            return
        mark = state.look.marks[thing.place]
        perch = viewport.picture.topLeft() + QPointF(*sketch_of(mark, state, viewport.picture_size).perch())
        over = viewport.type_boxes().get(thing) if gesture is None else None

        def keep(text: str, _: str) -> None:
            if document.film.look.marks[thing.place : thing.place + 1] == (mark,):
                change_mark(document, "Edit a mark", thing.place, gesture, text=text.strip())

        over = over or QRectF(perch + QPointF(16, -12), QSizeF(0, 0))
        self.inline = InlineText(viewport, over.toRect(), mark.text, None, keep)
        if gesture is not None:
            self.inline.cancelled.connect(document.history.undo)
        self._forget_inline_when_gone()

    def _forget_inline_when_gone(self) -> None:
        if inline := self.inline:
            inline.destroyed.connect(lambda: setattr(self, "inline", None) if self.inline is inline else None)

    def finish_typing(self, *, keep: bool = True) -> None:
        inline, self.inline = self.inline, None
        if inline:
            inline.finish(keep=keep)
