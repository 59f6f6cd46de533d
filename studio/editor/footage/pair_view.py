"""One of two pictures in which the same things are clicked."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent

from studio.editor.footage.lettering import Tags, around, stroke
from studio.editor.footage.reference_drawing import COLOURS, sight
from studio.editor.footage.spots import Place
from studio.editor.footage.zoom_view import ZoomView


class PairView(ZoomView):
    clicked = Signal(float, float)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.image: QImage | None = None
        self.places: list[Place] = []
        self._pressed, self._last = QPointF(), QPointF()
        self._has_slid = False
        self.setAccessibleName(name)
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def picture_size(self) -> tuple[int, int]:
        return (16, 9) if self.image is None else (self.image.width(), self.image.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.draw_picture(painter, self.image)
            tags = Tags(painter, QRectF(self.rect()))
            points = [self.to_screen(*place) for place in self.places]
            for at in points:
                stroke(painter, sight(at), COLOURS["direction"])
                tags.taken.append(around(at, 8))
            for number, at in enumerate(points, 1):
                tags.beside(at, str(number), COLOURS["direction"])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._last, self._has_slid = event.position(), event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._has_slid |= (event.position() - self._pressed).manhattanLength() >= 3
        if self._has_slid:
            self._pan, self._last = self._pan + event.position() - self._last, event.position()
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = event.button() == Qt.MouseButton.LeftButton and not self._has_slid
        if is_click and self.image is not None and self.box().contains(event.position()):
            self.clicked.emit(*self.in_picture(event.position()))
