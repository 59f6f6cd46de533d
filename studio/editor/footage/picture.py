"""The recording's picture, and what the mouse does in it."""

from typing import Literal

import cv2
import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from studio.editor.footage import marks
from studio.editor.footage.model import FootageModel
from studio.editor.widgets import theme
from studio.reduction.footage.stretch import Stretch

Tool = Literal["move", "add", "name", "hide"]
Shown = Literal["trail", "frame", "stars"]
_REACH = 9
_MOST_ZOOM = 40.0


def _stretched(pixels: np.ndarray, contrast: float) -> QImage:
    """Colours are stretched alike, through a table where they are whole numbers, which is far quicker."""
    stretch = Stretch.of(pixels, contrast)
    is_counted = pixels.dtype in (np.uint8, np.uint16)
    levels = stretch(np.arange(np.iinfo(pixels.dtype).max + 1))[pixels] if is_counted else stretch(pixels)
    shown = cv2.cvtColor(levels, cv2.COLOR_GRAY2BGRA if pixels.ndim == 2 else cv2.COLOR_RGB2BGRA)
    return QImage(shown.data, shown.shape[1], shown.shape[0], QImage.Format.Format_RGB32).copy()


class Picture(QWidget):
    star_clicked = Signal(float, float)

    def __init__(self, model: FootageModel) -> None:
        super().__init__()
        self.model = model
        self.tool: Tool = "move"
        self.shown: Shown = "trail"
        self.contrast, self.residuals = 0.45, True
        self.selected: int | None = None
        self._zoom, self._pan = 1.0, QPointF()
        self._drawn: tuple[np.ndarray, float, QImage] | None = None
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._gesture: object = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Footage")
        self.setMinimumSize(320, 240)
        model.changed.connect(self.update)
        model.opened.connect(self.fit)

    def fit(self) -> None:
        self._zoom, self._pan, self.selected, self._drawn = 1.0, QPointF(), None, None
        self.update()

    @property
    def _size(self) -> tuple[int, int]:
        return self.model.link.size if self.model.link else (16, 9)

    @property
    def _scale(self) -> float:
        return self._zoom * min(self.width() / self._size[0], self.height() / self._size[1])

    def to_screen(self, x: float, y: float) -> QPointF:
        middle = QPointF(self._size[0] - 1, self._size[1] - 1) / 2
        return QRectF(self.rect()).center() + self._pan + (QPointF(x, y) - middle) * self._scale

    def _in_picture(self, point: QPointF) -> tuple[float, float]:
        own = (point - self.to_screen(0, 0)) / self._scale
        return min(max(own.x(), 0), self._size[0] - 1), min(max(own.y(), 0), self._size[1] - 1)

    def _image(self) -> QImage | None:
        model, survey = self.model, self.model.survey
        pixels = model.frames.get(model.frame)
        if survey and self.shown != "frame":
            pixels = survey.trail if self.shown == "trail" else survey.stack.pixels
        if pixels is not None and (not self._drawn or self._drawn[0] is not pixels or self._drawn[1] != self.contrast):
            self._drawn = (pixels, self.contrast, _stretched(pixels, self.contrast))
        return self._drawn[2] if self._drawn and model.recording else None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.VOID))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._scale < 3)
            if (image := self._image()) is None:
                painter.fillRect(self._box((0, 0, *self._size)), QColor(theme.BASE))
            else:
                painter.drawImage(self._box((0, 0, *self._size)), image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            growing = (
                [QRectF(self._pressed, self._last).normalized()] if self._pressed and self._gesture == "hide" else []
            )
            marks.draw_hidden(painter, [self._box(box) for box in self.model.work.hidden] + growing)
            marks.draw_stars(painter, self.model, self.to_screen, residuals=self.residuals)
            marks.draw_asides(painter, self.asides())
            marks.draw_track(painter, self.model, self.to_screen, self.selected)

    def asides(self) -> list[marks.Aside]:
        return marks.lay_out_asides(self.model, self.to_screen, QRectF(self.rect()))

    def _take_aside_at(self, point: QPointF) -> None:
        nearest = min(self.asides(), key=lambda aside: aside.distance(point), default=None)
        if nearest and nearest.distance(point) <= _REACH:
            self.model.take(nearest.letter)

    def _box(self, box: tuple[int, int, int, int]) -> QRectF:
        return QRectF(self.to_screen(box[0] - 0.5, box[1] - 0.5), self.to_screen(box[2] - 0.5, box[3] - 0.5))

    def _nearest(self, places: np.ndarray, point: QPointF) -> int | None:
        apart = np.hypot(*(places.reshape(-1, 2) - self._in_picture(point)).T) * self._scale
        return int(np.argmin(apart)) if len(apart) and apart.min() < _REACH else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = event.position()
        self._gesture, work = None, self.model.work
        if event.button() != Qt.MouseButton.LeftButton or self.model.survey is None:
            return
        if self.tool == "hide":
            self._gesture = "hide"
        elif self.tool == "move":
            self.selected = self._nearest(np.array([(p.x_px, p.y_px) for p in work.track]), event.position())
            if self.selected is not None:
                self._gesture = object()
                self.model.seek(int(work.track[self.selected].frame))
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or (
            self._last == self._pressed and (event.position() - self._pressed).manhattanLength() < 3
        ):
            return
        if self._gesture is None:
            self._pan += event.position() - self._last
        elif self._gesture != "hide" and self.selected is not None:
            moved = self.model.work.moving(self.selected, *self._in_picture(event.position()))
            self.model.edit("Move a point", moved, self._gesture)
        self._last = event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed, model, work = self._pressed, None, self.model, self.model.work
        if pressed is None or event.button() != Qt.MouseButton.LeftButton or not (model.recording and model.survey):
            return
        x, y = self._in_picture(event.position())
        if self._last != pressed:
            if self._gesture == "hide":
                (left, right), (top, bottom) = np.sort(
                    np.round([self._in_picture(pressed), (x, y)]).astype(int).T
                ).tolist()
                model.edit("Hide a part", work.but(hidden=(*work.hidden, (left, top, right + 1, bottom + 1))))
        elif self.tool == "hide":
            model.edit(
                "Show a part", work.but(hidden=tuple(b for b in work.hidden if not self._box(b).contains(pressed)))
            )
        elif self.tool == "move" and self.selected is None:
            self._take_aside_at(pressed)
        elif self.tool == "add":
            model.edit("Add a point", work.adding(model.recording, model.frame, x, y))
            model.seek(model.frame + 1)
        elif self.tool == "name":
            near = self._nearest(model.survey.sources.pixels, pressed)
            self.star_clicked.emit(*((x, y) if near is None else model.survey.sources.pixels[near]))
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        before, middle = self._zoom, QRectF(self.rect()).center()
        self._zoom = min(max(before * 1.3 ** (event.angleDelta().y() / 120), 1), _MOST_ZOOM)
        kept = event.position() - middle
        self._pan = QPointF() if self._zoom == 1 else kept + (self._pan - kept) * (self._zoom / before)
        self.update()

    def delete_point(self) -> None:
        """The selected one, or else this frame's."""
        track = self.model.work.track
        here = next((index for index, point in enumerate(track) if int(point.frame) == self.model.frame), None)
        if (index := here if self.selected is None else self.selected) is not None and index < len(track):
            self.selected = None
            self.model.edit("Delete a point", self.model.work.deleting(index))
