"""How the timeline looks."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from studio.editor.timeline.geometry import GUTTER, HEIGHT, ROWS, Geometry, Item
from studio.editor.vocabulary import LAYER_NAMES, SHOTS
from studio.editor.widgets import theme
from studio.scene.film import Shot, Timing

_TICKS_S = (0.1, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800, 7200)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def _elided(painter: QPainter, box: QRectF, text: str) -> None:
    painter.drawText(box, _LEFT, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width())))


def paint_ruler(painter: QPainter, geometry: Geometry, width: int) -> None:
    step = next((step for step in _TICKS_S if step * geometry.pixels_per_s > 60), _TICKS_S[-1])
    painter.fillRect(QRectF(0, 0, width, ROWS["ruler"][1]), QColor(theme.PANEL))
    for tick in range(max(int(geometry.seconds(0) / step), 0), int(geometry.seconds(width) / step) + 1):
        x = geometry.x(tick * step)
        painter.setPen(QColor(theme.LINE))
        painter.drawLine(QPointF(x, 10), QPointF(x, 22))
        painter.setPen(QColor(theme.SOFT))
        painter.drawText(QRectF(x + 4, 2, 60, 18), _LEFT, f"{tick * step:g} s")


def paint_gutter(painter: QPainter, geometry: Geometry, height: int) -> None:
    painter.fillRect(QRectF(0, 0, GUTTER, height), QColor(theme.PANEL))
    painter.setPen(QColor(theme.SOFT))
    names = {"shots": "Shots", "camera": "Camera", "text": "Captions"}
    for row, name in (names | {"layer": LAYER_NAMES[geometry.layer] if geometry.layer else "Layer"}).items():
        _elided(painter, QRectF(8, ROWS[row][0], GUTTER - 10, ROWS[row][1]), name)
    if geometry.layer is None:
        painter.setPen(QColor(theme.FAINT))
        painter.drawText(QRectF(GUTTER + 10, ROWS["layer"][0], 500, 18), _LEFT, "Select a layer to set when it shows")


def paint_shot(painter: QPainter, box: QRectF, shot: Shot, thumbnail: QImage | None, *, selected: bool) -> None:
    box, outline = box.adjusted(1, 0, -1, 0), QPainterPath()
    outline.addRoundedRect(box, 5, 5)
    painter.save()
    painter.setClipPath(outline, Qt.ClipOperation.IntersectClip)
    painter.fillRect(box, QColor(theme.RAISED))
    width = box.height() * thumbnail.width() / thumbnail.height() if thumbnail else 0
    if thumbnail:
        painter.drawImage(QRectF(box.left(), box.top(), width, box.height()), thumbnail)
    words = box.adjusted(width + 8 if box.width() - width > 66 else 7, 0, -4, 0)
    painter.setPen(QColor(theme.TEXT))
    if words.left() > box.left() + 8:
        _elided(painter, words.adjusted(0, 0, 0, -18), SHOTS[shot.kind][0])
        painter.setPen(QColor(theme.SOFT))
        _elided(painter, words.adjusted(0, 18, 0, 0), f"{shot.duration_s:.1f} s")
    else:
        _elided(painter, words.adjusted(0, 32, 0, 0), SHOTS[shot.kind][0])
    painter.restore()
    painter.strokePath(outline, QPen(QColor(theme.INFO if selected else theme.LINE), 2 if selected else 1))
    camera_y = ROWS["camera"][0] + ROWS["camera"][1] / 2
    painter.setPen(QColor(theme.LINE))
    painter.drawLine(QPointF(box.left() + 6, camera_y), QPointF(box.right() - 6, camera_y))


def paint_transition(painter: QPainter, box: QRectF, shot: Shot) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.LINE))
    painter.drawRoundedRect(box, 4, 4)
    theme.icon("content-cut" if shot.transition == "cut" else "gradient-horizontal").paint(
        painter, box.toRect().adjusted(3, 2, -3, -2)
    )


def paint_keyframe(painter: QPainter, box: QRectF, *, selected: bool) -> None:
    centre, radius = box.center(), 6.5 if selected else 5
    painter.setPen(QPen(QColor(theme.BASE), 1))
    painter.setBrush(QColor(theme.INFO if selected else theme.WARNING))
    painter.drawPolygon(QPolygonF([centre + QPointF(x, y) * radius for x, y in ((0, -1), (1, 0), (0, 1), (-1, 0))]))


def paint_span(
    painter: QPainter, item: Item, timing: Timing, pixels_per_s: float, text: str, *, selected: bool
) -> None:
    """A bar whose sloping ends are its fades."""
    box = item.box.adjusted(1, 0.5, -1, -0.5)
    if box.width() <= 0:
        return
    rise, fall = (min(fade * pixels_per_s, box.width() / 2) for fade in (timing.fade_in_s, timing.fade_out_s))
    painter.setPen(QPen(QColor(theme.INFO), 1) if selected else Qt.PenStyle.NoPen)
    painter.setBrush(QColor("#3b3566" if item.kind == "caption" else "#27574b"))
    corners = [box.bottomLeft(), box.topLeft() + QPointF(rise, 0), box.topRight() - QPointF(fall, 0), box.bottomRight()]
    painter.drawPolygon(QPolygonF(corners))
    if box.height() > 7:
        painter.setPen(QColor(theme.TEXT))
        _elided(painter, box.adjusted(rise + 4, 0, -fall - 2, 0), text)


def paint_playhead(painter: QPainter, x: float) -> None:
    painter.setPen(QPen(QColor(theme.ACCENT), 1.5))
    painter.drawLine(QPointF(x, 8), QPointF(x, HEIGHT))
    painter.setBrush(QColor(theme.ACCENT))
    painter.drawPolygon(
        QPolygonF([QPointF(x - 5, 4), QPointF(x + 5, 4), QPointF(x + 5, 10), QPointF(x, 16), QPointF(x - 5, 10)])
    )
