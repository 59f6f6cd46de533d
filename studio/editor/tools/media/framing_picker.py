"""A photograph with a box for each end of its shot, which can be dragged and resized."""

from typing import Literal

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPen

from studio.editor.tools.media.sketch_view import SketchView
from studio.editor.tools.media.sketches import Sketch
from studio.editor.tools.media.slot import Slot
from studio.editor.widgets import theme
from studio.scene.photo_framing import Window, photo_fit, window_of
from studio.scene.story.media import MOST_ZOOM, Framing

End = Literal["start", "end"]
_COLOURS: dict[End, str] = {"start": theme.INFO, "end": theme.ACCENT}
_HEIGHT, _MARGIN, _GRIP, _TAG = 176, 5, 9, (42, 17)
_KEY_STEP = 0.02
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class FramingPicker(SketchView):
    picked = Signal()
    """The other end is now the one in hand."""

    def __init__(self, slot: Slot) -> None:
        super().__init__(slot, _HEIGHT)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.end: End = "end"
        self._held: tuple[QPointF, bool, object] | None = None
        """The pointer's offset from the middle of the box, whether it holds a corner, and the gesture."""

    def framing(self, end: End | None = None) -> Framing:
        media = self._slot.media
        return getattr(media.photo, end or self.end) if media and media.photo else Framing()

    def pick(self, end: End) -> None:
        self.end = end
        self._slot.show_end(last=end == "end")
        self.picked.emit()

    def _window(self, framing: Framing) -> Window:
        media, sketch = self._slot.media, self.sketch
        assert sketch is not None
        fit = photo_fit(media.fit if media else "auto", is_cut_out=sketch.is_cut_out)
        return window_of(framing, fit, sketch.aspect, self._slot.document.film.aspect_ratio)

    def picture(self) -> QRectF:
        """Where the photograph lies. There is room around it for a box that is larger than it."""
        assert self.sketch is not None
        widest, room = self._window(Framing()), QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        width = min(room.width() / max(widest.width, 1), room.height() * self.sketch.aspect / max(widest.height, 1))
        box = QRectF(0, 0, width, width / self.sketch.aspect)
        box.moveCenter(room.center())
        return box

    def box(self, end: End) -> QRectF:
        picture, (left, top, width, height) = self.picture(), self._window(self.framing(end))
        across, down = picture.width(), picture.height()
        return QRectF(picture.left() + left * across, picture.top() + top * down, width * across, height * down)

    def _tag(self, end: End) -> QRectF:
        """The names are on opposite edges, so that both can be seen and picked when the boxes are the same."""
        box, tag = self.box(end), QRectF(0, 0, *_TAG)
        tag.moveCenter(box.center())
        tag.moveTop(box.top()) if end == "start" else tag.moveBottom(box.bottom())
        return tag

    def _corners(self, end: End) -> tuple[QPointF, ...]:
        box = self.box(end)
        return box.topLeft(), box.bottomRight(), box.topRight(), box.bottomLeft()

    def _at(self, point: QPointF) -> tuple[End, int | None] | None:
        """The box under a point, and the number of its corner if that is where the point is."""
        if self.sketch is None:
            return None
        ends = sorted(_COLOURS, key=lambda end: end != self.end)
        corners = ((end, n) for end in ends for n, at in enumerate(self._corners(end)) if _is_near(at, point))
        bodies = ((end, None) for part in (self._tag, self.box) for end in ends if part(end).contains(point))
        return next(corners, None) or next(bodies, None)

    def reframe(self, gesture: object = None, **changes: float) -> None:
        self._slot.change_file("Reframe a photograph", gesture, **{self.end: self.framing().but(**changes)})

    def _move_to(self, middle: QPointF, gesture: object) -> None:
        picture = self.picture()
        x, y = (middle.x() - picture.left()) / picture.width(), (middle.y() - picture.top()) / picture.height()
        self.reframe(gesture, **dict(zip("xy", np.clip((x, y), 0, 1).round(4).tolist(), strict=True)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if hit := self._at(event.position()):
            self.pick(hit[0])
            self._held = (event.position() - self.box(self.end).center(), hit[1] is not None, object())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            hit, shapes = self._at(event.position()), Qt.CursorShape
            corners = (shapes.SizeFDiagCursor, shapes.SizeBDiagCursor)
            self.setCursor(
                shapes.ArrowCursor if not hit else shapes.SizeAllCursor if hit[1] is None else corners[hit[1] // 2]
            )
            return
        (offset, resizes, gesture), box = self._held, self.box(self.end)
        if resizes:
            reach = event.position() - box.center()
            scale = max(2 * abs(reach.x()) / box.width(), 2 * abs(reach.y()) / box.height(), 1e-3)
            self.reframe(gesture, zoom=round(min(max(self.framing().zoom / scale, 1), MOST_ZOOM), 3))
        else:
            self._move_to(event.position() - offset, gesture)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def event(self, event: QEvent) -> bool:
        """The arrow keys would otherwise step the film."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and event.key() in _ARROWS:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.sketch and (way := _ARROWS.get(event.key())):
            self._move_to(self.box(self.end).center() + QPointF(*way) * _KEY_STEP * self.picture().width(), None)
        else:
            super().keyPressEvent(event)

    def paint_sketch(self, painter: QPainter, sketch: Sketch) -> None:
        painter.fillRect(self.picture(), QColor(theme.FAINT))
        painter.drawImage(self.picture(), sketch.pictures[0])
        outside = QPainterPath()
        for box in (QRectF(self.rect()), self.box(self.end)):
            outside.addRect(box)
        painter.fillPath(outside, QColor(0, 0, 0, 130))
        for end in sorted(_COLOURS, key=lambda end: end == self.end):
            self._paint_box(painter, end)
        painter.setPen(QColor(theme.VOID))
        for end, colour in _COLOURS.items():
            painter.fillRect(self._tag(end), QColor(colour))
            painter.drawText(self._tag(end), Qt.AlignmentFlag.AlignCenter, end.title())
        if self.hasFocus():
            painter.setPen(QColor(theme.SOFT))
            painter.drawRect(self.rect())

    def _paint_box(self, painter: QPainter, end: End) -> None:
        painter.setPen(QPen(QColor(_COLOURS[end]), 2 if end == self.end else 1))
        painter.drawRect(self.box(end))
        for corner in self._corners(end) if end == self.end else ():
            painter.fillRect(QRectF(corner.x() - 3, corner.y() - 3, 6, 6), QColor(theme.TEXT))


def _is_near(corner: QPointF, point: QPointF) -> bool:
    return (corner - point).manhattanLength() <= _GRIP
