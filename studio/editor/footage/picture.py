"""The recording's picture, and what the mouse does in it."""

from typing import Literal

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QPolygonF

from studio.editor.footage import marks, reference_drawing, spots
from studio.editor.footage.model import FootageModel
from studio.editor.footage.work import box_in_frame
from studio.editor.footage.zoom_view import REACH, USUAL_CONTRAST, ZoomView, image_of, is_daylit
from studio.scene.footage_work import Box

Tool = Literal["move", "add", "name", "hide", "clock", "body", "landmark", "horizon", "upright"]
Shown = Literal["trail", "frame", "stars"]
MARKING_TOOLS = ("body", "landmark", "horizon", "upright")
_HIDING_TOOLS = ("hide", "clock")
_SHORTEST_EDGE = 12


class Picture(ZoomView):
    star_clicked = Signal(float, float)
    spot_clicked = Signal(float, float)
    """With the tool for a body, a landmark or the horizon."""
    edge_drawn = Signal(float, float, float, float)
    mark_opened = Signal(int)

    def __init__(self, model: FootageModel) -> None:
        super().__init__()
        self.model = model
        self.tool: Tool = "move"
        self.shown: Shown = "trail"
        self.contrast, self.residuals = USUAL_CONTRAST, True
        self.selected: int | None = None
        self._drawn: tuple[np.ndarray, tuple[float, bool], QImage] | None = None
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._gesture: object = None
        self._held: tuple[int, int] | None = None
        """The mark that was pressed, and which of its ends."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Footage")
        model.changed.connect(self._follow)
        model.opened.connect(self.fit)

    def fit(self) -> None:
        self._zoom, self._pan, self.selected, self._drawn = 1.0, QPointF(), None, None
        self.update()

    def _follow(self) -> None:
        if self.model.picked is not None:
            self.selected = None
        self.update()

    @property
    def picture_size(self) -> tuple[int, int]:
        link = self.model.link
        return (link.motion or link).size if link else (16, 9)

    @property
    def _is_daylit(self) -> bool:
        """The stack decides where there is one, so that a flare does not change how its frame is shown."""
        model = self.model
        pixels = model.survey.stack.pixels if model.survey else model.frames.pixels
        return pixels is not None and model.recording is not None and is_daylit(pixels, model.recording.full_scale)

    def _image(self, by_day: bool) -> QImage | None:
        model, survey, pixels = self.model, self.model.survey, self.model.frames.pixels
        if survey and self.shown != "frame":
            pixels = survey.trail if self.shown == "trail" else survey.stack.pixels
        levels = (self.contrast, by_day)
        if pixels is not None and (not self._drawn or self._drawn[0] is not pixels or self._drawn[1] != levels):
            self._drawn = (pixels, levels, image_of(pixels, self.contrast, by_day=by_day))
        is_current = self._drawn is not None and self._drawn[2].size().toTuple() == self.picture_size
        return self._drawn[2] if self._drawn and is_current and model.recording else None

    def paintEvent(self, event: QPaintEvent) -> None:
        model, by_day = self.model, self.shown != "stars" and self._is_daylit
        drag = QLineF(self._pressed, self._last) if self._pressed is not None else None
        is_starless = by_day or bool(model.work.references) or self.tool in MARKING_TOOLS
        with QPainter(self) as painter:
            self.draw_picture(painter, self._image(by_day))
            growing = [QRectF(drag.p1(), drag.p2())] if drag and self._gesture in _HIDING_TOOLS else []
            fixed = [QPolygonF(box) for box in (*map(self.box, model.work.hidden), *growing)]
            marks.draw_hidden(painter, [*fixed, *map(self._outline_in_frame, model.work.hidden_in_frames)])
            unmatched = self.tool == "name" or not is_starless
            marks.draw_stars(painter, model, self.to_screen, residuals=self.residuals, unmatched=unmatched)
            marks.draw_asides(painter, self.asides())
            reference_drawing.draw(painter, model, self, drag if self._gesture == "upright" else None)
            marks.draw_track(painter, model, self.to_screen, self.selected)

    def _outline_in_frame(self, box: Box) -> QPolygonF:
        """Where a box of the file's own pixels lies on the screen, in the frame that is on show."""
        corners, motion = np.array(box)[[[0, 1], [2, 1], [2, 3], [0, 3]]] - 0.5, self.model.motion
        return QPolygonF(
            [self.to_screen(*at) for at in (motion.steady_px(corners, self.model.frame) if motion else corners)]
        )

    def asides(self) -> list[marks.Aside]:
        return marks.lay_out_asides(self.model, self.to_screen, QRectF(self.rect()))

    def _take_aside_at(self, point: QPointF) -> None:
        nearest = min(self.asides(), key=lambda aside: aside.distance(point), default=None)
        if nearest and nearest.distance(point) <= REACH:
            self.model.take(nearest.letter)

    def _mark_at(self, point: QPointF) -> tuple[int, int] | None:
        model = self.model
        ends = {
            (index, end): place
            for index, reference in enumerate(model.work.references)
            for end, place in enumerate(spots.ends(reference, model.motion))
        }
        near = self.nearest(np.array(list(ends.values())), point)
        return None if near is None else list(ends)[near]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = event.position()
        self._gesture, self._held, model, track = None, None, self.model, self.model.work.track
        if event.button() != Qt.MouseButton.LeftButton or model.survey is None:
            return
        if self.tool == "move":
            self.selected = self.nearest(np.array([(p.x_px, p.y_px) for p in track]), event.position())
        if self.tool in MARKING_TOOLS or (self.tool == "move" and self.selected is None):
            self._held = self._mark_at(event.position())
        model.pick(self._held[0] if self._held else None)
        if self._held:
            self._gesture = object()
        elif self.tool in (*_HIDING_TOOLS, "upright"):
            self._gesture = self.tool
        elif self.tool == "move" and self.selected is not None:
            self._gesture = object()
            model.seek(int(track[self.selected].frame))
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self._held:
            self._pressed = None
            self.mark_opened.emit(self._held[0])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or (
            self._last == self._pressed and (event.position() - self._pressed).manhattanLength() < 3
        ):
            return
        model, place = self.model, self.in_picture(event.position())
        if self._gesture is None:
            self._pan += event.position() - self._last
        elif self._held and self._held[0] < len(model.work.references):
            index, end = self._held
            moved = spots.moved(model.work.references[index], end, place, model.motion)
            model.edit("Move a mark", model.work.with_mark(index, moved), self._gesture)
        elif self.tool == "move" and self.selected is not None:
            model.edit("Move a point", model.work.moving(self.selected, *place), self._gesture)
        self._last = event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is None or event.button() != Qt.MouseButton.LeftButton or not self.model.survey or self._held:
            return
        self._click(event.position()) if self._last == pressed else self._end_drag(pressed, event.position())
        self.update()

    def _end_drag(self, start: QPointF, end: QPointF) -> None:
        work, corners = self.model.work, (self.in_picture(start), self.in_picture(end))
        if self._gesture == "clock" and (motion := self.model.motion):
            box = box_in_frame(corners, motion, self.model.frame)
            self.model.edit("Hide a clock", work.but(hidden_in_frames=(*work.hidden_in_frames, box)))
        elif self._gesture in _HIDING_TOOLS:
            (left, right), (top, bottom) = np.sort(np.round(corners).astype(int).T).tolist()
            self.model.edit("Hide a part", work.but(hidden=(*work.hidden, (left, top, right + 1, bottom + 1))))
        elif self._gesture == "upright" and np.hypot(*np.subtract(*corners)) * self.scale >= _SHORTEST_EDGE:
            self.edge_drawn.emit(*corners[0], *corners[1])

    def _show_parts_at(self, point: QPointF) -> None:
        work, rule = self.model.work, Qt.FillRule.OddEvenFill
        hidden = tuple(box for box in work.hidden if not self.box(box).contains(point))
        in_frames = tuple(b for b in work.hidden_in_frames if not self._outline_in_frame(b).containsPoint(point, rule))
        self.model.edit("Show a part", work.but(hidden=hidden, hidden_in_frames=in_frames))

    def _click(self, point: QPointF) -> None:
        model, work, (x, y) = self.model, self.model.work, self.in_picture(point)
        assert model.recording and model.survey
        if self.tool in _HIDING_TOOLS:
            self._show_parts_at(point)
        elif self.tool == "move" and self.selected is None:
            self._take_aside_at(point)
        elif self.tool == "add":
            model.edit("Add a point", work.adding(model.recording, model.frame, x, y))
            model.seek(model.frame + 1)
        elif self.tool == "name":
            near = self.nearest(model.survey.sources.pixels, point)
            self.star_clicked.emit(*((x, y) if near is None else model.survey.sources.pixels[near]))
        elif self.tool in ("body", "landmark", "horizon") and self.box().contains(point):
            self.spot_clicked.emit(x, y)

    def delete_point(self) -> None:
        """Delete the selected mark or point, or else this frame's point unless scenery is being marked."""
        model, track = self.model, self.model.work.track
        if model.picked is not None:
            model.edit("Delete a mark", model.work.with_mark(model.picked, None))
        elif self.tool not in MARKING_TOOLS:
            here = next((index for index, point in enumerate(track) if int(point.frame) == model.frame), None)
            if (index := here if self.selected is None else self.selected) is not None and index < len(track):
                self.selected = None
                model.edit("Delete a point", model.work.deleting(index))
