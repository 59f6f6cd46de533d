"""What is drawn for footage without stars: the marks, where each should lie, the horizon and the track's error."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath

from studio.editor.footage import spots
from studio.editor.footage.lettering import Tags, around, line, ring, stroke
from studio.editor.footage.model import FootageModel
from studio.editor.footage.sky_grid import SkyGrid
from studio.editor.footage.zoom_view import ZoomView
from studio.editor.widgets import theme
from studio.reduction.plate import Plate
from studio.reduction.references import Reference

COLOURS = {"body": "#ffe45e", "landmark": "#5fe0ff", "direction": "#5fe0ff", "horizon": "#8df0b0", "upright": "#dcb4ff"}
SUSPECT = "#ff7b86"
_ERROR = "#ffb58a"
_RADIUS = 7
_MOST_NAMED = 12
"""Beyond so many marks, their names would hide the picture."""


def degrees(angle_deg: float) -> str:
    return f"{angle_deg:.2f}°" if angle_deg < 1 else f"{angle_deg:.1f}°"


def sight(at: QPointF) -> QPainterPath:
    """A ring with four ticks, which leaves the thing itself in view."""
    path = ring(at, _RADIUS)
    for step in (QPointF(1, 0), QPointF(0, 1), QPointF(-1, 0), QPointF(0, -1)):
        path.addPath(line(at + step * (_RADIUS - 3), at + step * (_RADIUS + 3)))
    return path


def _edge(start: QPointF, end: QPointF) -> QPainterPath:
    path = line(start, end)
    for at in (start, end):
        path.addRect(around(at, 3.5))
    return path


def _shape(reference: Reference, ends: list[QPointF]) -> QPainterPath:
    at = ends[0]
    if reference.kind == "upright":
        return _edge(*ends)
    if reference.kind == "horizon":
        return line(*(at + QPointF(x, y) for x, y in ((-7, 0), (0, -6), (7, 0), (0, 6), (-7, 0))))
    return ring(at, _RADIUS + 4) if reference.kind == "body" else sight(at)


def _draw_grid(painter: QPainter, grid: SkyGrid, view: ZoomView) -> None:
    for altitude_deg, runs in grid.levels.items():
        painter.setOpacity(0.4 if altitude_deg else 0.9)
        for run in runs:
            stroke(painter, line(*(view.to_screen(*at) for at in run)), theme.TEXT, 1, dashed=altitude_deg > 0)
    painter.setOpacity(1)
    for place in grid.bearings.values():
        stroke(painter, line(at := view.to_screen(*place), at + QPointF(0, 7)), theme.TEXT, 1.2)


def _name_grid(tags: Tags, grid: SkyGrid, view: ZoomView) -> None:
    for name, place in sorted(grid.bearings.items(), key=lambda item: not item[0].isalpha()):
        at, colour = view.to_screen(*place), theme.ACCENT if name.isalpha() else theme.TEXT
        tags.on_first((at + QPointF(0, down) for down in (19, -16, 40)), name, colour)
    for altitude_deg, runs in grid.levels.items():
        places = sorted((view.to_screen(*at) for at in np.vstack(runs)), key=QPointF.x)
        tags.on_first(places, f"{altitude_deg}° up" if altitude_deg else "Horizon", theme.SOFT)


def _draw_error(painter: QPainter, tags: Tags, model: FootageModel, plate: Plate, view: ZoomView) -> None:
    """Rings of one standard deviation at the track's ends and its middle."""
    track = model.work.track
    places = np.array([(track[n].x_px, track[n].y_px) for n in sorted({0, len(track) // 2, len(track) - 1})])
    errors_deg = plate.errors_arcmin(places) / 60
    radii = errors_deg / np.degrees(np.linalg.norm(plate.slopes(places), axis=2).mean(axis=1)) * view.scale
    tags.taken += [around(view.to_screen(point.x_px, point.y_px), 4) for point in track]
    for place, radius in zip(places, radii, strict=True):
        stroke(painter, ring(view.to_screen(*place), radius), _ERROR, 1.2, dashed=True)
    worst = int(np.argmax(errors_deg))
    tags.beside(
        view.to_screen(*places[worst]), f"±{degrees(errors_deg[worst])}", _ERROR, min(0.7 * radii[worst] + 6, 60)
    )


def _draw_mark(painter: QPainter, model: FootageModel, index: int, view: ZoomView) -> None:
    reference = model.work.references[index]
    ends = [view.to_screen(*end) for end in spots.ends(reference, model.motion)]
    miss, is_picked = model.match.misses.get(reference), index == model.picked
    colour = SUSPECT if miss and miss.left_out else COLOURS[reference.kind]
    is_elsewhere = model.motion is not None and model.motion.is_travelling and reference.frame != model.frame
    painter.setOpacity(0.45 if is_elsewhere else 1)
    if miss and miss.expected_px is not None:
        due = view.to_screen(*miss.expected_px)
        if QLineF(ends[-1], due).length() > _RADIUS:
            stroke(painter, line(ends[0], due), colour, 1.2, dashed=True)
        stroke(painter, ring(due, 1), theme.TEXT, 2.4)
    stroke(painter, _shape(reference, ends), colour, 2.6 if is_picked else 1.6)
    if is_picked:
        for end in ends:
            stroke(painter, ring(end, _RADIUS + 8), theme.TEXT, 1.2)
    painter.setOpacity(1)


def _name_marks(tags: Tags, model: FootageModel, view: ZoomView) -> None:
    references = model.work.references
    for index, (reference, title) in enumerate(zip(references, spots.titles(references), strict=True)):
        at, miss = view.to_screen(*spots.ends(reference, model.motion)[0]), model.match.misses.get(reference)
        if miss and miss.left_out:
            tags.beside(at, f"{title[:24]}: {degrees(miss.miss_deg)} out", SUSPECT, _RADIUS + 3)
        elif index == model.picked or len(references) <= _MOST_NAMED:
            tags.beside(at, title[:24], COLOURS[reference.kind], _RADIUS + 3)


def draw(painter: QPainter, model: FootageModel, view: ZoomView, growing: QLineF | None) -> None:
    """`growing` is the edge that is being dragged out."""
    match, references = model.match, model.work.references
    tags = Tags(painter, view.box().intersected(QRectF(view.rect())).adjusted(2, 2, -2, -2))
    tags.taken += [around(view.to_screen(*at), _RADIUS) for mark in references for at in spots.ends(mark, model.motion)]
    if match.grid and match.calibration:
        _draw_grid(painter, match.grid, view)
        if model.work.track:
            _draw_error(painter, tags, model, match.calibration.plate, view)
    for index in range(len(references)):
        _draw_mark(painter, model, index, view)
    _name_marks(tags, model, view)
    if match.grid:
        _name_grid(tags, match.grid, view)
    if growing:
        stroke(painter, _edge(growing.p1(), growing.p2()), COLOURS["upright"])
