"""A whole video as a strip of frames, with handles at its in and out points."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from studio.editor.state.tool import Part
from studio.editor.tools.media.sketch_view import SketchView
from studio.editor.tools.media.sketches import Sketch
from studio.editor.tools.media.slot import Slot
from studio.editor.widgets import theme
from studio.scene import media_edits
from studio.scene.film import SHORTEST_SHOT_S
from studio.scene.shown_media import clip_time_s

_HEIGHT, _HANDLE = 52, 8


class ClipStrip(SketchView):
    def __init__(self, slot: Slot) -> None:
        super().__init__(slot, _HEIGHT)
        self._held: tuple[Part, float, tuple[float, float], object] | None = None
        """The part that is dragged, where it was taken, the points as they were then, and the gesture."""
        slot.playhead.moved.connect(self.update)

    def points_s(self) -> tuple[float, float]:
        slot = self._slot
        is_there = slot.media and slot.media.clip
        return media_edits.clip_points_s(slot.document.film, slot.index, slot.place) if is_there else (0, 0)

    def playhead_s(self) -> float | None:
        """The time in the video that the viewport shows, if it shows any."""
        slot, (in_s, out_s) = self._slot, self.points_s()
        if not (slot.media and slot.media.clip) or slot.playhead.shot_index != slot.index:
            return None
        time_s = clip_time_s(slot.media.clip, slot.shot, slot.playhead.progress, slot.inset)
        return time_s if in_s <= time_s <= out_s else None

    def set_points(self, in_s: float, out_s: float, gesture: object = None) -> None:
        """The in point stays within the video. Beyond its end, the out point holds the last frame."""
        slot = self._slot
        in_s = min(in_s, out_s - SHORTEST_SHOT_S, self.sketch.duration_s if self.sketch else in_s)
        film = media_edits.with_clip_points(slot.document.film, slot.index, slot.place, in_s, out_s)
        slot.document.edit_film("Trim a clip", film, gesture)

    def x_of(self, time_s: float) -> float:
        assert self.sketch is not None
        return _HANDLE + min(time_s / self.sketch.duration_s, 1) * (self.width() - 2 * _HANDLE)

    def _part_at(self, x: float) -> Part:
        left, right = map(self.x_of, self.points_s())
        return "start" if x < left + 2 else "end" if x > right - 2 else "body"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.sketch:
            x, (in_s, out_s) = event.position().x(), self.points_s()
            self._held = (self._part_at(x), x, (in_s, min(out_s, self.sketch.duration_s)), object())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.sketch is None:
            return
        if self._held is None:
            slides = self._part_at(event.position().x()) == "body"
            self.setCursor(Qt.CursorShape.OpenHandCursor if slides else Qt.CursorShape.SizeHorCursor)
            return
        (part, from_x, (in_s, out_s), gesture), whole_s = self._held, self.sketch.duration_s
        by_s = round((event.position().x() - from_x) / (self.width() - 2 * _HANDLE) * whole_s, 2)
        least_s = SHORTEST_SHOT_S + in_s - out_s if part == "end" else -in_s
        by_s = max(by_s, least_s) if part == "start" else min(max(by_s, least_s), whole_s - out_s)
        self.set_points(in_s + by_s * (part != "end"), out_s + by_s * (part != "start"), gesture)
        self._slot.show_end(last=part == "end")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def paint_sketch(self, painter: QPainter, sketch: Sketch) -> None:
        self._paint_frames(painter, sketch)
        left, right = map(self.x_of, self.points_s())
        for start, end in ((0.0, left), (right, self.width())):
            painter.fillRect(QRectF(start, 0, end - start, _HEIGHT), QColor(12, 14, 18, 190))
        painter.setPen(QPen(QColor(theme.INFO), 2))
        painter.drawRect(QRectF(left, 1, right - left, _HEIGHT - 2))
        for x in (left - _HANDLE, right):
            painter.fillRect(QRectF(x, 0, _HANDLE, _HEIGHT), QColor(theme.INFO))
            painter.fillRect(QRectF(x + _HANDLE / 2 - 1, 0.3 * _HEIGHT, 2, 0.4 * _HEIGHT), QColor(theme.VOID))
        if (time_s := self.playhead_s()) is not None:
            painter.setPen(QPen(QColor(theme.ACCENT), 1.5))
            painter.drawLine(QPointF(self.x_of(time_s), 0), QPointF(self.x_of(time_s), _HEIGHT))

    def _paint_frames(self, painter: QPainter, sketch: Sketch) -> None:
        width = (self.width() - 2 * _HANDLE) / len(sketch.pictures)
        for number, frame in enumerate(sketch.pictures):
            scale = min(frame.width() / width, frame.height() / _HEIGHT)
            middle = QRectF(0, 0, width * scale, _HEIGHT * scale)
            middle.moveCenter(QRectF(frame.rect()).center())
            painter.drawImage(QRectF(_HANDLE + number * width, 0, width, _HEIGHT), frame, middle)
