"""A picture that zooms and slides, and the levels at which footage is shown."""

import cv2
import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from studio.editor.widgets import theme
from studio.reduction.footage.stretch import Stretch

USUAL_CONTRAST = 0.45
REACH = 9
"""How near on the screen a click must be to what it means."""
_MOST_ZOOM = 40.0
_DAYLIT = 0.3
"""A quarter of a daylit picture is brighter than this share of white."""


def is_daylit(pixels: np.ndarray, full_scale: float) -> bool:
    return full_scale <= 255 and float(np.percentile(pixels[::8, ::8], 75)) > _DAYLIT * full_scale


def image_of(pixels: np.ndarray, contrast: float, *, by_day: bool = False) -> QImage:
    """A night's faint stars are lifted. That would wash out a day, which the usual contrast leaves as it was filmed."""

    def as_filmed(values: np.ndarray) -> np.ndarray:
        return (255.5 * np.clip(values / 255, 0, 1) ** (6 ** (USUAL_CONTRAST - contrast))).astype(np.uint8)

    curve = as_filmed if by_day else Stretch.of(pixels, contrast)
    is_counted = pixels.dtype in (np.uint8, np.uint16)  # a table is then far quicker
    levels = curve(np.arange(np.iinfo(pixels.dtype).max + 1))[pixels] if is_counted else curve(pixels)
    shown = cv2.cvtColor(levels, cv2.COLOR_GRAY2BGRA if pixels.ndim == 2 else cv2.COLOR_RGB2BGRA)
    return QImage(shown.data, shown.shape[1], shown.shape[0], QImage.Format.Format_RGB32).copy()


class ZoomView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._zoom, self._pan = 1.0, QPointF()
        self.setMinimumSize(320, 240)

    @property
    def picture_size(self) -> tuple[int, int]:
        raise NotImplementedError

    @property
    def scale(self) -> float:
        width, height = self.picture_size
        return self._zoom * min(self.width() / width, self.height() / height)

    def to_screen(self, x: float, y: float) -> QPointF:
        middle = (QPointF(*self.picture_size) - QPointF(1, 1)) / 2
        return QRectF(self.rect()).center() + self._pan + (QPointF(x, y) - middle) * self.scale

    def in_picture(self, point: QPointF) -> tuple[float, float]:
        own, (width, height) = (point - self.to_screen(0, 0)) / self.scale, self.picture_size
        return min(max(own.x(), 0), width - 1), min(max(own.y(), 0), height - 1)

    def box(self, box: tuple[int, int, int, int] | None = None) -> QRectF:
        """Where a box of pixels lies on the screen, or else the whole picture."""
        left, top, right, bottom = box or (0, 0, *self.picture_size)
        return QRectF(self.to_screen(left - 0.5, top - 0.5), self.to_screen(right - 0.5, bottom - 0.5))

    def nearest(self, places: np.ndarray, point: QPointF) -> int | None:
        """Which of some places in the picture is within reach of a point on the screen, if any is."""
        apart = np.hypot(*(places.reshape(-1, 2) - self.in_picture(point)).T) * self.scale
        return int(np.argmin(apart)) if len(apart) and apart.min() < REACH else None

    def draw_picture(self, painter: QPainter, image: QImage | None) -> None:
        painter.fillRect(self.rect(), QColor(theme.VOID))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self.scale < 3)
        painter.fillRect(self.box(), QColor(theme.BASE)) if image is None else painter.drawImage(self.box(), image)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def wheelEvent(self, event: QWheelEvent) -> None:
        before, middle = self._zoom, QRectF(self.rect()).center()
        self._zoom = min(max(before * 1.3 ** (event.angleDelta().y() / 120), 1), _MOST_ZOOM)
        kept = event.position() - middle
        self._pan = QPointF() if self._zoom == 1 else kept + (self._pan - kept) * (self._zoom / before)
        self.update()
