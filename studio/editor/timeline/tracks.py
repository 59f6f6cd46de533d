"""The tracks of the timeline: scrubbing, and dragging shots, keyframes, captions and fades."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from studio.editor.drawing.preview import Preview
from studio.editor.state.document import Document
from studio.editor.state.playhead import FPS, Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import shown_text
from studio.editor.state.tool import Tool
from studio.editor.timeline import painting
from studio.editor.timeline.geometry import GUTTER, HEIGHT, ROWS, Geometry, Item, Part
from studio.editor.vocabulary import LAYER_NAMES
from studio.editor.widgets import theme
from studio.scene import edits
from studio.scene.film import Film, Timing

MOST_ZOOM = 30.0
_TIPS = {
    "shot": "Drag to reorder. Drag an edge to trim.",
    "keyframe": "Camera keyframe. Drag it to another time.",
    "caption": "Drag to change when the caption shows.",
    "cue": "Drag to change when the layer shows.",
    "transition": "Click to switch between a cut and a dissolve.",
}


class Timeline(QAbstractScrollArea):
    zoomed = Signal(float)

    def __init__(self, document: Document, playhead: Playhead, preview: Preview, tools: Sequence[Tool]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Timeline")
        self._document, self._playhead, self._preview = document, playhead, preview
        self._tools = tools
        self.zoom = 1.0
        self._fitted_s = document.film.duration_s
        self._drag: Callable[[QPointF], None] | None = None
        self._pressed_x: float | None = None
        self._drop: tuple[int, int] | None = None
        self.setMinimumHeight(HEIGHT + 12)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setMouseTracking(True)
        for signal in (document.selected, preview.thumbnails_drawn):
            signal.connect(self.viewport().update)
        document.changed.connect(self._refit)
        playhead.moved.connect(self._follow)

    @property
    def places(self) -> Geometry:
        selection = self._document.selection
        layer = next((layer for layer in LAYER_NAMES if selection == Selection("layer", layer)), None)
        pixels_per_s = self.zoom * max(self.viewport().width() - GUTTER - 48, 50) / self._fitted_s
        return Geometry(self._document.film, layer, pixels_per_s, self.horizontalScrollBar().value())

    def set_zoom(self, zoom: float, about_x: float | None = None) -> None:
        """Set the zoom, of which 1 shows the whole film.

        The time at `about_x`, or else the playhead, stays where it is.
        """
        x = self.places.x(self._playhead.seconds) if about_x is None else about_x
        seconds, self.zoom = self.places.seconds(x), min(max(zoom, 1.0), MOST_ZOOM)
        self._refit()
        bar = self.horizontalScrollBar()
        bar.setValue(round(bar.value() + self.places.x(seconds) - x))
        self.zoomed.emit(self.zoom)

    def _refit(self) -> None:
        if self._drag is None:  # the scale holds still under a drag
            self._fitted_s = self._document.film.duration_s
            room = self.viewport().width() - GUTTER - 48
            self.horizontalScrollBar().setRange(0, round(room * (self.zoom - 1)))
            self.horizontalScrollBar().setPageStep(room)
        self.viewport().update()

    def _follow(self) -> None:
        x, bar = self.places.x(self._playhead.seconds), self.horizontalScrollBar()
        if self._drag is None and not GUTTER <= x <= self.viewport().width():
            bar.setValue(round(bar.value() + x - GUTTER - 40))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.angleDelta().x() or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            bar = self.horizontalScrollBar()
            bar.setValue(bar.value() - (event.angleDelta().x() or event.angleDelta().y()))
        else:
            self.set_zoom(self.zoom * 1.25 ** (event.angleDelta().y() / 120), event.position().x())

    def _timing(self, film: Film, item: Item) -> Timing:
        shot, layer = film.shots[item.shot], self.places.layer
        return (
            shot.captions[item.place].timing if item.kind == "caption" else (layer and shot.timing(layer)) or Timing()
        )

    def _selection(self, item: Item) -> Selection:
        if item.kind == "keyframe" or item.kind == "caption":
            return Selection(item.kind, shot=item.shot, place=item.place)
        return self._document.selection if item.kind == "cue" else Selection("shot", shot=item.shot)

    def paintEvent(self, event: QPaintEvent) -> None:
        places, film, width = self.places, self._document.film, self.viewport().width()
        with QPainter(self.viewport()) as painter:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            font = painter.font()
            font.setPixelSize(11)
            painter.setFont(font)
            painting.paint_ruler(painter, places, width)
            for item in (item for item in places.items() if item.box.right() > 0 and item.box.left() < width):
                shot, chosen = film.shots[item.shot], self._selection(item)
                selected = chosen == self._document.selection and item.kind != "cue"
                if item.kind == "shot":
                    painting.paint_shot(painter, item.box, shot, self._preview.thumbnail(shot), selected=selected)
                elif item.kind == "transition":
                    painting.paint_transition(painter, item.box, shot)
                elif item.kind == "keyframe":
                    painting.paint_keyframe(painter, item.box, selected=selected)
                else:
                    text = shown_text(self._document, chosen, "heading") if item.kind == "caption" else ""
                    painting.paint_span(
                        painter, item, self._timing(film, item), places.pixels_per_s, text, selected=selected
                    )
            if self._drop:
                painter.fillRect(places.shot_box(self._drop[0]), QColor(12, 14, 18, 160))
                gap = places.x(film.start_s(self._drop[1] + (self._drop[1] > self._drop[0])))
                painter.fillRect(QRectF(gap - 2, ROWS["shots"][0] - 2, 4, ROWS["shots"][1] + 4), QColor(theme.INFO))
            painting.paint_playhead(painter, places.x(self._playhead.seconds))
            painting.paint_gutter(painter, places, self.viewport().height())

    def _scrub(self, point: QPointF) -> None:
        self._playhead.pause()
        self._playhead.seek(round(self.places.seconds(max(point.x(), GUTTER)) * FPS) / FPS)
        if self._document.selection.kind == "shot":  # so that the inspector is about the shot on show
            self._document.select(Selection("shot", shot=self._playhead.shot_index))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, hit, left = (
            event.position(),
            self.places.hit(event.position()),
            event.button() == Qt.MouseButton.LeftButton,
        )
        if hit is None:
            if left and point.x() >= GUTTER:
                self._drag = self._scrub
                self._scrub(point)
            return
        item, part = hit
        self._document.select(self._selection(item))
        shot = self._document.film.shots[item.shot]
        if item.kind == "keyframe":
            self._playhead.pause()
            self._playhead.seek_in_shot(item.shot, shot.keyframes[item.place].at)
        elif item.kind == "transition" and left:
            other = "cut" if shot.transition == "dissolve" else "dissolve"
            self._document.edit_film(
                "Change a transition", edits.with_shot(self._document.film, item.shot, transition=other)
            )
            return
        elif part == "body":
            self._scrub(point)
        if left:
            self._pressed_x, self._drag = point.x(), self._dragger(item, part, point.x())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._drag is None:
            hit = self.places.hit(point)
            edge = hit is not None and hit[1] != "body"
            self.viewport().setCursor(Qt.CursorShape.SizeHorCursor if edge else Qt.CursorShape.ArrowCursor)
            self.viewport().setToolTip(_TIPS[hit[0].kind] if hit else "Drag to scrub. Scroll to zoom.")
        elif self._pressed_x is None or abs(point.x() - self._pressed_x) > 3:
            self._pressed_x = None
            self._drag(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drop, self._drag, self._drop, self._pressed_x = self._drop, None, None, None
        if drop and drop[0] != drop[1] and max(drop) < len(self._document.film.shots):
            self._document.edit_film("Move a shot", edits.move_shot(self._document.film, *drop))
            self._document.select(Selection("shot", shot=drop[1]))
            self._playhead.seek_in_shot(drop[1], 0.5)
        self._refit()

    def _dragger(self, item: Item, part: Part, start_x: float) -> Callable[[QPointF], None]:
        """Each step edits the film as it was at the press, so a drag back undoes itself."""
        document, places, gesture = self._document, self.places, object()
        film, index = places.film, item.shot
        shot = film.shots[index]

        def drag(point: QPointF) -> None:
            by_s = round((point.x() - start_x) / places.pixels_per_s * FPS) / FPS
            if item.kind == "shot" and part == "body":
                others = (places.shot_box(other) for other in range(len(film.shots)) if other != index)
                self._drop = (index, sum(box.center().x() < point.x() for box in others))
                self.viewport().update()
            elif item.kind == "shot":
                trimmed = edits.trim_start(film, index, by_s) if part == "start" else edits.trim_end(film, index, -by_s)
                document.edit_film("Trim a shot", trimmed, gesture)
                self._playhead.seek_in_shot(index, float(part == "end"))
            elif item.kind == "keyframe":
                at = shot.progress((shot.keyframes[item.place].at * shot.length_s - shot.trim_s[0]) + by_s)
                document.edit_film("Move a keyframe", edits.move_keyframe(film, index, item.place, at), gesture)
                self._playhead.seek_in_shot(index, document.film.shots[index].keyframes[item.place].at)
            else:
                timing = _dragged(self._timing(film, item), part, by_s / shot.length_s)
                if item.kind == "caption":
                    document.edit_film(
                        "Retime a caption", edits.with_caption(film, index, item.place, timing=timing), gesture
                    )
                elif places.layer:
                    document.edit_film("Retime a layer", edits.with_cue(film, index, places.layer, timing), gesture)

        return drag


def _dragged(timing: Timing, part: Part, by: float) -> Timing:
    if part == "start":
        return edits.spanning(timing, start=timing.start + by)
    if part == "end":
        return edits.spanning(timing, end=timing.end + by)
    by = min(max(by, -timing.start), 1 - timing.end)
    return timing.but(start=max(timing.start + by, 0), end=min(timing.end + by, 1))
