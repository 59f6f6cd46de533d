"""The picture, exactly as it will be exported, with the marks that belong to editing drawn over it."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QWidget

from studio.astro.vectors import Array
from studio.editor.drawing.preview import Preview, exact_size
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Kind, Selection
from studio.editor.viewport.mark_guides import Draft, paint_draft, paint_selected
from studio.editor.widgets import theme
from studio.scene.navigation import pickable

_MARGIN = 8
_SAFE_AREAS = ((0.93, "action safe"), (0.9, "title safe"))
"""Each safe area's share of the frame's width and height, and its name (EBU R 95)."""
_PANEL_LAYERS = ("readouts", "figures", "credits")
_IN_A_SHOT: dict[str, Kind] = {"caption": "caption", "inset": "inset"}


class Viewport(QWidget):
    def __init__(self, document: Document, playhead: Playhead, preview: Preview) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.StrongFocus, accessibleName="Viewport")
        self.document, self.playhead, self.preview = document, playhead, preview
        self.shows_safe_areas = False
        self.hovered: Selection | None = None
        self.draft: Draft | None = None
        self.setMinimumSize(320, 180)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (preview.drawn, document.selected, document.changed):
            signal.connect(self.update)

    def show_safe_areas(self, on: bool) -> None:
        self.shows_safe_areas = on
        self.update()

    def _room_px(self) -> tuple[float, float]:
        ratio = self.devicePixelRatioF()
        return (self.width() - 2 * _MARGIN) * ratio, (self.height() - 2 * _MARGIN) * ratio

    @property
    def picture(self) -> QRectF:
        """Where the frame lies in the widget. It starts on a whole device pixel, so that it is shown unscaled."""
        ratio, origin = self.devicePixelRatioF(), self.mapTo(self.window(), QPointF(0, 0))
        width, height = exact_size(self.document.film, *self._room_px(), most_pixels=10**9)
        left = round((origin.x() + self.width() / 2) * ratio - width / 2) / ratio - origin.x()
        top = round((origin.y() + self.height() / 2) * ratio - height / 2) / ratio - origin.y()
        return QRectF(left, top, width / ratio, height / ratio)

    @property
    def picture_size(self) -> tuple[float, float]:
        return self.picture.width(), self.picture.height()

    def in_picture(self, point: QPointF) -> Array:
        return np.array([point.x() - self.picture.left(), point.y() - self.picture.top()])

    def from_frame(self, x: float, y: float) -> QPointF:
        """The place in the widget of a pixel of the last frame that was drawn."""
        assert self.preview.frame is not None
        return self.picture.topLeft() + QPointF(x, y) * (self.picture.width() / self.preview.frame.size[0])

    def type_boxes(self) -> dict[Selection, QRectF]:
        """The captions, insets, labels, panels and logo on show."""
        frame, film, boxes = self.preview.frame, self.document.film, {}
        for name, (left, top, right, bottom) in frame.boxes.items() if frame else ():
            kind, _, key = name.partition(":")
            if kind in _IN_A_SHOT and frame:
                selection = Selection(_IN_A_SHOT[kind], shot=film.locate(frame.seconds)[0], place=int(key))
            elif kind in ("label", "logo"):
                selection = Selection("label", key) if key else Selection("logo")
            elif kind == "mark":
                selection = Selection("mark", place=int(key))
            elif kind == "media_credit" and frame:
                selection = Selection("shot", shot=film.locate(frame.seconds)[0])
            elif kind in _PANEL_LAYERS:
                selection = Selection("layer", kind)
            else:
                continue
            if selection.exists_in(film):
                boxes[selection] = QRectF(self.from_frame(left, top), self.from_frame(right, bottom))
        return boxes

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.preview.fit(*self._room_px())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self.preview.fit(*self._room_px())
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            frame, picture = self.preview.frame, self.picture
            painter.fillRect(self.rect(), QColor(theme.VOID))
            if frame is None:
                painter.fillRect(picture, QColor("black"))
                painter.setPen(QColor(theme.SOFT))
                painter.drawText(picture, Qt.AlignmentFlag.AlignCenter, self._waiting_words())
            else:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, not self.playhead.is_playing)
                painter.drawImage(picture, frame.image)
            painter.setPen(QPen(QColor(theme.INFO if self.playhead.free_view else theme.RAISED), 1))
            painter.drawRect(picture.adjusted(-1.5, -1.5, 1, 1))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(picture)
            if self.shows_safe_areas:
                self._paint_safe_areas(painter)
            if frame and not self.playhead.is_playing:
                self._paint_marks(painter)
                self._paint_guides(painter)

    def _waiting_words(self) -> str:
        if self.document.problem:
            return "There is no picture until the path can be solved.\nThe Stations panel shows each camera’s position."
        return "Solving the path…" if self.document.solver.busy else "Preparing the ground…"

    def _paint_safe_areas(self, painter: QPainter) -> None:
        painter.setPen(QPen(QColor(255, 255, 255, 120), 1, Qt.PenStyle.DashLine))
        for index, (share, name) in enumerate(_SAFE_AREAS):
            dx, dy = (side * (1 - share) / 2 for side in self.picture_size)
            area = self.picture.adjusted(dx, dy, -dx, -dy)
            painter.drawRect(area)
            painter.drawText(area.adjusted(4, -16 * (1 - index), -4, 0), Qt.AlignmentFlag.AlignRight, name)

    def _paint_guides(self, painter: QPainter) -> None:
        selection = self.document.selection
        state = self.playhead.state_now() if self.draft or selection.kind == "mark" else None
        if state and self.draft:
            paint_draft(painter, self.draft, state, self.picture)
        elif state and selection.exists_in(self.document.film):
            paint_selected(painter, state.look.marks[selection.place], state, self.picture)

    def _paint_marks(self, painter: QPainter) -> None:
        boxes, selection = self.type_boxes(), self.document.selection
        for which, colour in ((self.hovered, QColor(255, 255, 255, 90)), (selection, QColor(theme.INFO))):
            if which in boxes:
                painter.setPen(QPen(colour, 1))
                painter.drawRoundedRect(boxes[which].adjusted(-4, -3, 4, 3), 3, 3)
        state = self.playhead.state_now() if selection.subject and self.preview.is_current else None
        if state is None or Selection.of_subject(selection.subject or "") != selection:
            return
        if (points := pickable(state).get(selection.subject or "")) is not None:
            pixels, visible = state.camera.project(points, self.picture_size)
            shown = [self.picture.topLeft() + QPointF(x, y) for x, y in pixels[visible > 0]]
            if len(shown) == 1:
                painter.setPen(QPen(QColor(theme.INFO), 1.5))
                painter.drawEllipse(shown[0], 11, 11)
            elif len(shown) == len(points):
                painter.setPen(QPen(QColor(108, 184, 255, 70), 9, c=Qt.PenCapStyle.RoundCap))
                painter.drawPolyline(QPolygonF(shown))
