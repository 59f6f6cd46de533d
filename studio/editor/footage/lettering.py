"""Lines and labels that read on a bright sky as well as on a black one."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from studio.editor.widgets import theme

_GAP = 9


def stroke(painter: QPainter, path: QPainterPath, colour: str, width: float = 1.6, *, dashed: bool = False) -> None:
    """Draw a line over a dark edge."""
    edge = QColor(theme.VOID)
    edge.setAlpha(90 if dashed else 170)
    painter.strokePath(path, QPen(edge, width + 2, c=Qt.PenCapStyle.RoundCap))
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    painter.strokePath(path, QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap))


def line(*points: QPointF) -> QPainterPath:
    path = QPainterPath(points[0])
    for point in points[1:]:
        path.lineTo(point)
    return path


def ring(at: QPointF, radius: float) -> QPainterPath:
    path = QPainterPath()
    path.addEllipse(at, radius, radius)
    return path


def around(at: QPointF, radius: float) -> QRectF:
    return QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius)


class Tags:
    """Labels on dark plates. Each takes the first free side of its point, and is left out if there is none."""

    def __init__(self, painter: QPainter, view: QRectF) -> None:
        self._painter, self._view = painter, view
        self.taken: list[QRectF] = []

    def beside(self, at: QPointF, text: str, colour: str, gap: float = _GAP) -> None:
        size = self._size(text)
        across, down = gap + size.width() / 2, gap + size.height() / 2
        sides = ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.4), (0, 1.4), (1, 0), (-1, 0))
        self.on_first((at + QPointF(x * across, y * down) for x, y in sides), text, colour)

    def on_first(self, centres: Iterable[QPointF], text: str, colour: str) -> None:
        size, painter = self._size(text), self._painter
        boxes = (QRectF(centre - QPointF(size.width(), size.height()) / 2, size) for centre in centres)
        free = (box for box in boxes if self._view.contains(box) and not any(map(box.intersects, self.taken)))
        if (box := next(free, None)) is None:
            return
        self.taken.append(box.adjusted(-2, -2, 2, 2))
        plate = QColor(theme.VOID)
        plate.setAlpha(200)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(plate)
        painter.drawRoundedRect(box, 5, 5)
        painter.setPen(QColor(colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _size(self, text: str) -> QSizeF:
        metrics = self._painter.fontMetrics()
        return QSizeF(metrics.horizontalAdvance(text) + 10, metrics.height() + 3)
