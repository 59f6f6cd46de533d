"""The tracks of the timeline: their zoom and scroll, and what the mouse does on them."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from studio.editor.drawing.preview import Preview
from studio.editor.state.document import Document
from studio.editor.state.playhead import FPS, Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.shot_commands import ShotCommands
from studio.editor.state.tool import Tool
from studio.editor.timeline import painting
from studio.editor.timeline.dragging import Drag
from studio.editor.timeline.geometry import GUTTER, RULER, Geometry, Item, Row, stacked
from studio.editor.timeline.own_tracks import caption_track, layer_track

MOST_ZOOM = 30.0
_LEAST_HEIGHT, _MARGIN = 156, 4
_Keys = Qt.KeyboardModifier
_TIPS = {
    "shot": "Drag to reorder. Drag an edge to trim. Ctrl-click or Shift-click to select several.",
    "keyframe": "Camera keyframe. Drag it to another time.",
    "caption": "Drag to change when the caption shows.",
    "cue": "Drag to change when the layer shows.",
    "transition": "Click to switch between a cut and a dissolve.",
}


def _tip(item: Item | None) -> str:
    if item is None:
        return "Drag to scrub. Scroll to zoom."
    if item.kind in _TIPS or item.bar is None:
        return _TIPS[item.kind]
    how = "Drag it or its ends. Hold Alt to drag without snapping." if item.bar.dragged else "Click for its settings."
    return f"<p>{escape(item.bar.text[:400])}</p><p>{how}</p>"


class Timeline(QAbstractScrollArea):
    zoomed = Signal(float)
    restacked = Signal()
    """Its rows now need another height, or the picture has another shape."""
    menu_wanted = Signal(QPoint)

    def __init__(
        self, document: Document, playhead: Playhead, preview: Preview, shots: ShotCommands, tools: Sequence[Tool]
    ) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Timeline")
        self._document, self._playhead, self._preview, self._shots = document, playhead, preview, shots
        self._tools = tools
        self.zoom, self._fitted_s = 1.0, document.film.duration_s
        self.full_height, self._aspect = _LEAST_HEIGHT, document.film.aspect
        self._rows: tuple[Row, ...] = ()
        self._drag: Drag | None = None
        self._scrubbing = False
        self.setMinimumHeight(_LEAST_HEIGHT)
        self.viewport().setMouseTracking(True)
        self.verticalScrollBar().setSingleStep(20)
        for signal in (document.changed, document.selected, *(tool.redrawn for tool in tools)):
            signal.connect(self._restack)
        document.selected.connect(self._reveal_selection)
        preview.thumbnails_drawn.connect(self.viewport().update)
        playhead.moved.connect(self._follow)
        document.opened.connect(lambda: setattr(self, "_drag", None))

    @property
    def places(self) -> Geometry:
        pixels_per_s = self.zoom * max(self.width() - GUTTER - 48, 50) / self._fitted_s
        across, down = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        return Geometry(self._document.film, self._rows, pixels_per_s, across, down)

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

    def _restack(self) -> None:
        document = self._document
        of_tools = [track for tool in self._tools if document.is_open for track in tool.tracks() if track.bars]
        self._rows = stacked([caption_track(document), layer_track(document), *of_tools])
        self._refit()

    def _refit(self) -> None:
        if self._drag is None and self._rows:  # the scale and the height hold still under a drag
            self._fitted_s, room = self._document.film.duration_s, self.width() - GUTTER - 48
            self.horizontalScrollBar().setRange(0, round(room * (self.zoom - 1)))
            self.horizontalScrollBar().setPageStep(room)
            bottom = self._rows[-1].top + self._rows[-1].height
            needs = (max(bottom + _MARGIN, _LEAST_HEIGHT), self._document.film.aspect)
            if needs != (self.full_height, self._aspect):
                self.full_height, self._aspect = needs
                self.restacked.emit()
            self.verticalScrollBar().setRange(0, max(bottom - self.viewport().height(), 0))
            self.verticalScrollBar().setPageStep(self.viewport().height())
        self.viewport().update()

    def reveal(self, item: Item) -> None:
        """Scroll up or down as little as brings an item into view."""
        below, above = item.box.bottom() - self.viewport().height(), item.box.top() - RULER - 2
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + round(min(max(below, 0), above)))

    def _reveal_selection(self) -> None:
        which = self._document.selection
        if item := next((item for item in self.places.items() if item.selection == which), None):
            self.reveal(item)

    def _follow(self) -> None:
        x, bar = self.places.x(self._playhead.seconds), self.horizontalScrollBar()
        if not (self._drag or self._scrubbing or GUTTER <= x <= self.viewport().width()):
            bar.setValue(round(bar.value() + x - GUTTER - 40))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refit()

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(0, self, self.restacked.emit)  # its height is known only once the window is laid out

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, across, down = event.angleDelta(), self.horizontalScrollBar(), self.verticalScrollBar()
        if turn.x() or event.modifiers() & _Keys.ShiftModifier:
            across.setValue(across.value() - (turn.x() or turn.y()))
        elif event.position().x() < GUTTER:
            down.setValue(down.value() - turn.y() // 4)
        else:
            self.set_zoom(self.zoom * 1.25 ** (turn.y() / 120), event.position().x())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            sheet = painting.Sheet(painter, self.places, self.viewport().size())
            sheet.paint_rows(self._document, self._preview)
            if self._drag and self._drag.gap is not None:
                sheet.paint_drop(self._shots.in_hand, self._drag.gap)
            sheet.paint_ruler()
            if self._drag and self._drag.snapped_s is not None:
                sheet.paint_snap(self._drag.snapped_s)
            sheet.paint_playhead(self._playhead.seconds)
            sheet.paint_gutter()

    def _seek(self, point: QPointF) -> None:
        self._playhead.pause()
        self._playhead.seek(round(self.places.seconds(max(point.x(), GUTTER)) * FPS) / FPS)

    def _scrub(self, point: QPointF) -> None:
        self._seek(point)
        if self._document.selection.kind == "shot":  # so that the inspector is about the shot on show
            self._document.select(Selection("shot", shot=self._playhead.shot_index))

    def _select(self, item: Item) -> None:
        """A press on one of several selected shots keeps them all, so that they can be dragged together."""
        if item.selection.kind != "shot" or item.shot not in self._document.selection.shots:
            self._document.select(item.selection)

    def _select_more(self, index: int, *, as_a_run: bool) -> None:
        chosen = set(self._shots.in_hand if as_a_run else self._document.selection.shots)
        run = range(min(index, *chosen, index), max(index, *chosen, index) + 1)
        self._document.select(Selection.of_shots(run if as_a_run else chosen ^ {index}))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, places, keys = event.position(), self.places, event.modifiers()
        if event.button() != Qt.MouseButton.LeftButton or point.x() < GUTTER:
            return
        if (item := places.hit(point)) is None:
            self._scrubbing = True
            self._scrub(point)
        elif item.selection.kind == "shot" and keys & (_Keys.ControlModifier | _Keys.ShiftModifier):
            self._select_more(item.shot, as_a_run=bool(keys & _Keys.ShiftModifier))
        elif item.kind == "transition":
            self._select(item)
            self._shots.begin_with("cut" if places.film.shots[item.shot].transition == "dissolve" else "dissolve")
        else:
            self._drag = Drag(self._document, self._playhead, places, item, point.x())
            self._select(item)
            if item.kind == "keyframe":
                self._playhead.pause()
                self._playhead.seek_in_shot(item.shot, places.film.shots[item.shot].keyframes[item.place].at)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._scrubbing:
            self._scrub(point)
        elif self._drag:
            self._drag.to(point.x(), snaps=not event.modifiers() & _Keys.AltModifier)
            self.viewport().update()
        else:
            item = self.places.hit(point)
            edge = item is not None and item.part_at(point.x()) != "body"
            self.viewport().setCursor(Qt.CursorShape.SizeHorCursor if edge else Qt.CursorShape.ArrowCursor)
            self.viewport().setToolTip(_tip(item))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag, self._scrubbing = self._drag, None, False
        if drag and drag.gap is not None:
            self._shots.move(drag.gap - sum(index < drag.gap for index in self._shots.in_hand))
        elif drag and not drag.has_moved and drag.part == "body":
            self._click(drag.item, event.position())
        self._refit()

    def _click(self, item: Item, point: QPointF) -> None:
        """Bring the item on show. A bar that is on show already leaves the playhead, and playback, alone."""
        bar, now_s = item.bar, self._playhead.seconds
        if item.kind == "shot":
            self._document.select(item.selection)
            self._seek(point)
        elif bar and not bar.start_s + bar.fade_in_s <= now_s < bar.end_s - bar.fade_out_s:
            self._seek(point)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._drag or self._scrubbing:
            return
        point, places = QPointF(event.pos()), self.places
        if event.reason() == QContextMenuEvent.Reason.Mouse and point.x() >= GUTTER:
            item, index = places.hit(point), places.film.locate(places.seconds(point.x()))[0]
            if index != self._playhead.shot_index:
                self._seek(point)
            self._select(item) if item else self._document.select(Selection("shot", shot=index))
        self.menu_wanted.emit(event.globalPos())
