"""What the viewport draws over the picture while a mark is placed or selected. None of it is in the film."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from studio.editor.widgets import theme
from studio.scene.marks import picking
from studio.scene.marks.geometry import position_ecef_km
from studio.scene.marks.showing import can_show
from studio.scene.state import State
from studio.scene.story.marks import Mark, MarkKind, Point

_HANDLE_PX = 4


@dataclass(frozen=True)
class Draft:
    """A mark that is being placed: the end that it has so far, and the point that a click would give it."""

    kind: MarkKind
    start: Point | None = None
    aim: Point | None = None


def _paint_path(painter: QPainter, state: State, picture: QRectF) -> None:
    """A mark can go on any part of the path, even one that the fireball has not yet flown."""
    pixels, visible = picking.path_pixels(state, (picture.width(), picture.height()))
    painter.setPen(QPen(QColor(108, 184, 255, 170), 1.2, Qt.PenStyle.DashLine))
    painter.drawPolyline(QPolygonF([picture.topLeft() + QPointF(x, y) for x, y in pixels[::50][visible[::50] > 0]]))


def _paint_handles(painter: QPainter, points: list[QPointF]) -> None:
    painter.setPen(QPen(QColor(theme.INFO), 1.5))
    painter.setBrush(QColor(108, 184, 255, 70))
    for point in points:
        painter.drawEllipse(point, _HANDLE_PX, _HANDLE_PX)


def paint_selected(painter: QPainter, mark: Mark, state: State, picture: QRectF) -> None:
    if state.camera.space != "earth" or not can_show(mark, state.shot):
        return
    if mark.kind not in ("pin", "finds"):
        _paint_path(painter, state, picture)
    ends = picking.handles(mark, state, (picture.width(), picture.height()))
    _paint_handles(painter, [picture.topLeft() + QPointF(*pixel) for pixel in ends.values()])


def paint_draft(painter: QPainter, draft: Draft, state: State, picture: QRectF) -> None:
    if state.camera.space != "earth":
        return
    if draft.kind != "pin":
        _paint_path(painter, state, picture)
    size, points = (picture.width(), picture.height()), filter(None, (draft.start, draft.aim))
    seen = (state.camera.project(position_ecef_km(point, state.stage), size) for point in points)
    ends = [picture.topLeft() + QPointF(*pixel) for pixel, visible in seen if visible > 0]
    _paint_handles(painter, ends)
    painter.drawPolyline(QPolygonF(ends))
