"""What is drawn over the picture: the track, the stars and their residuals."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from studio.astro.catalogues import star_names
from studio.editor import theme
from studio.editor.footage.bench import Bench
from studio.reduction.footage.calibration import star_name

ToScreen = Callable[[float, float], QPointF]
RESIDUAL_SCALE = 25
_STAR, _POINT = "#2fd0a2", "#ff5a1f"
_MOST_NAMES, _MOST_UNMATCHED = 14, 60


def _pen(painter: QPainter, colour: str, width: float = 1.2, alpha: int = 255) -> None:
    ink = QColor(colour)
    ink.setAlpha(alpha)
    painter.setPen(QPen(ink, width))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _write(painter: QPainter, at: QPointF, text: str, colour: str, taken: list[QRectF]) -> None:
    box = QRectF(painter.fontMetrics().boundingRect(text)).translated(at + QPointF(12, 4))
    if box.right() > painter.window().width():
        box.moveRight(at.x() - 12)
    if not any(box.intersects(other) for other in taken):
        taken.append(box)
        for ink, shift in ((theme.VOID, 1), (colour, 0)):
            _pen(painter, ink)
            painter.drawText(QPointF(box.left() + shift, at.y() + 4 + shift), text)


def draw_stars(painter: QPainter, bench: Bench, to_screen: ToScreen, *, residuals: bool) -> None:
    taken: list[QRectF] = []
    for named in bench.work.named:
        _pen(painter, theme.WARNING, 1.8)
        painter.drawEllipse(at := to_screen(named.x_px, named.y_px), 9, 9)
        _write(painter, at, star_name(named.hip), theme.WARNING, taken)
    if bench.calibration and bench.calibration.stars:
        for star in sorted(bench.calibration.stars, key=lambda star: star.magnitude):
            at, radius = to_screen(star.x_px, star.y_px), max(9 - star.magnitude, 3.5)
            _pen(painter, _STAR, 1.1, int(min(max(400 - 62 * star.magnitude, 70), 230)))
            painter.drawEllipse(at, radius, radius)
            if residuals:
                painter.drawLine(at, at + QPointF(*star.miss_px) * RESIDUAL_SCALE)
            if len(taken) < _MOST_NAMES and star.hip in star_names() and not star.by_hand:
                _write(painter, at, star_names()[star.hip], _STAR, taken)
    elif bench.survey:
        _pen(painter, theme.SOFT, 1, 130)
        for x, y in bench.survey.sources.pixels[:_MOST_UNMATCHED]:
            painter.drawEllipse(to_screen(x, y), 6, 6)


def draw_track(painter: QPainter, bench: Bench, to_screen: ToScreen, selected: int | None) -> None:
    is_timed = bench.recording is not None and not bench.recording.is_still
    track = bench.work.track
    span = to_screen(track[-1].x_px, track[-1].y_px) - to_screen(track[0].x_px, track[0].y_px) if track else QPointF()
    radius = min(max(0.25 * span.manhattanLength() / max(len(track), 1), 1.1), 3) if len(track) > 1 else 3
    for index, point in enumerate(track):  # small enough to leave the meteor in sight
        at = to_screen(point.x_px, point.y_px)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(_POINT))
        painter.drawEllipse(at, radius, radius)
        if index == selected or (is_timed and int(point.frame) == bench.frame):
            _pen(painter, theme.INFO if index == selected else theme.ACCENT, 2)
            painter.drawEllipse(at, 10, 10)


def draw_hidden(painter: QPainter, boxes: list[QRectF]) -> None:
    _pen(painter, theme.WARNING, 1, 170)
    painter.setBrush(QColor(0, 0, 0, 170))
    painter.drawRects(boxes)
