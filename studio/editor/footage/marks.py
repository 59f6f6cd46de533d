"""What is drawn over the picture: the track, what was set aside, the stars and their residuals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from studio.astro.catalogues import star_names
from studio.editor.footage.model import FootageModel
from studio.editor.widgets import theme
from studio.reduction.footage.calibration import star_name

ToScreen = Callable[[float, float], QPointF]
RESIDUAL_SCALE = 25
_STAR, _POINT, _ROUGH, _ASIDE = "#2fd0a2", "#ff5a1f", "#ffc21f", "#9db4e8"
LETTER_RADIUS = 9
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


def draw_stars(
    painter: QPainter, model: FootageModel, to_screen: ToScreen, *, residuals: bool, unmatched: bool
) -> None:
    """With `unmatched`, the points of light are ringed while they match no stars."""
    taken: list[QRectF] = []
    for named in model.work.named:
        _pen(painter, theme.WARNING, 1.8)
        painter.drawEllipse(at := to_screen(named.x_px, named.y_px), 9, 9)
        _write(painter, at, star_name(named.hip), theme.WARNING, taken)
    if model.calibration and model.calibration.stars:
        for star in sorted(model.calibration.stars, key=lambda star: star.magnitude):
            at, radius = to_screen(star.x_px, star.y_px), max(9 - star.magnitude, 3.5)
            _pen(painter, _STAR, 1.1, int(min(max(400 - 62 * star.magnitude, 70), 230)))
            painter.drawEllipse(at, radius, radius)
            if residuals:
                painter.drawLine(at, at + QPointF(*star.miss_px) * RESIDUAL_SCALE)
            if len(taken) < _MOST_NAMES and star.hip in star_names() and not star.by_hand:
                _write(painter, at, star_names()[star.hip], _STAR, taken)
    elif model.survey and unmatched:
        _pen(painter, theme.SOFT, 1, 130)
        for x, y in model.survey.sources.pixels[:_MOST_UNMATCHED]:
            painter.drawEllipse(to_screen(x, y), 6, 6)


def draw_track(painter: QPainter, model: FootageModel, to_screen: ToScreen, selected: int | None) -> None:
    is_timed = model.recording is not None and not model.recording.is_still
    track = model.work.track
    span = to_screen(track[-1].x_px, track[-1].y_px) - to_screen(track[0].x_px, track[0].y_px) if track else QPointF()
    radius = min(max(0.25 * span.manhattanLength() / max(len(track), 1), 1.1), 3) if len(track) > 1 else 3
    for index, point in enumerate(track):  # small enough to leave the meteor in sight
        at = to_screen(point.x_px, point.y_px)
        if point.rough_px > 0:
            _pen(painter, _ROUGH)
            painter.drawEllipse(at, radius + 1.5, radius + 1.5)
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(_POINT))
            painter.drawEllipse(at, radius, radius)
        if index == selected or (is_timed and int(point.frame) == model.frame):
            _pen(painter, theme.INFO if index == selected else theme.ACCENT, 2)
            painter.drawEllipse(at, 10, 10)


@dataclass(frozen=True)
class Aside:
    """A candidate that was set aside, as it lies on the screen."""

    letter: str
    line: list[QPointF]
    letter_at: QPointF

    def distance(self, point: QPointF) -> float:
        """How far a point on the screen is from its line, or from the middle of its letter."""
        corners = np.array([(corner - point).toTuple() for corner in (*self.line, self.line[-1])])
        starts, steps = corners[:-1], np.diff(corners, axis=0)
        shares = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
        to_line = np.hypot(*(starts + shares[:, None] * steps).T).min()
        return float(min(to_line, QLineF(point, self.letter_at).length()))


def _letter_place(line: list[QPointF], view: QRectF, taken: list[QPointF]) -> QPointF:
    """Off an end of the line, where it is in view and clear of the other letters."""
    run = QLineF(line[0], line[-1])
    step = (line[-1] - line[0]) / run.length() * 16 if run.length() else QPointF(16, 0)
    across = QPointF(step.y(), -step.x())
    places = [line[0] - step, line[-1] + step, line[0] + across, line[0] - across]
    inside = view.adjusted(LETTER_RADIUS, LETTER_RADIUS, -LETTER_RADIUS, -LETTER_RADIUS)
    clear = (at for at in places if all(QLineF(at, other).length() > 2 * LETTER_RADIUS for other in taken))
    return next((at for at in clear if inside.contains(at)), places[0])


def lay_out_asides(model: FootageModel, to_screen: ToScreen, view: QRectF) -> list[Aside]:
    """One that has been taken is left out while it is the chosen track."""
    asides: list[Aside] = []
    for letter, candidate in model.set_aside.items():
        if model.work.index_of(candidate) != model.work.chosen:
            line = [to_screen(point.x_px, point.y_px) for point in candidate.track]
            asides.append(Aside(letter, line, _letter_place(line, view, [other.letter_at for other in asides])))
    return asides


def draw_asides(painter: QPainter, asides: list[Aside]) -> None:
    for aside in asides:
        _pen(painter, theme.VOID, 3, 110)  # so that it shows on a bright trail too
        painter.drawPolyline(line := QPolygonF(aside.line))
        painter.setPen(QPen(QColor(_ASIDE), 1.3, Qt.PenStyle.DashLine))
        painter.drawPolyline(line)
        _pen(painter, _ASIDE, 1)
        painter.setBrush(QColor(theme.VOID))
        painter.drawEllipse(aside.letter_at, LETTER_RADIUS, LETTER_RADIUS)
        box = QRectF(0, 0, 2 * LETTER_RADIUS, 2 * LETTER_RADIUS)
        box.moveCenter(aside.letter_at)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, aside.letter)


def draw_hidden(painter: QPainter, outlines: list[QPolygonF]) -> None:
    _pen(painter, theme.WARNING, 1, 170)
    painter.setBrush(QColor(0, 0, 0, 170))
    for outline in outlines:
        painter.drawPolygon(outline)
