"""How the timeline looks."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from studio.editor.drawing.preview import Preview
from studio.editor.state.document import Document
from studio.editor.state.text_edits import shot_name
from studio.editor.state.tool import Bar
from studio.editor.timeline.geometry import GUTTER, RULER, Geometry, Item
from studio.editor.timeline.own_tracks import NO_LAYER
from studio.editor.widgets import theme
from studio.scene.director import lack_of

_TICKS_S = (0.1, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800, 7200)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_VEIL = QColor(12, 14, 18, 160)
_TEXT_PX = 20


class Sheet:
    """One painting of the timeline."""

    def __init__(self, painter: QPainter, places: Geometry, size: QSize) -> None:
        self._painter, self._places, self._width, self._height = painter, places, size.width(), size.height()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        font = painter.font()
        font.setPixelSize(11)
        painter.setFont(font)

    def _write(self, box: QRectF, text: str, colour: str = theme.TEXT) -> None:
        line = self._painter.fontMetrics().elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideRight, int(box.width())
        )
        self._painter.setPen(QColor(colour))
        self._painter.drawText(box, _LEFT, line)

    def _line(self, start: QPointF, end: QPointF, colour: str, width: float = 1) -> None:
        self._painter.setPen(QPen(QColor(colour), width))
        self._painter.drawLine(start, end)

    def paint_rows(self, document: Document, preview: Preview) -> None:
        places, which, on_show = self._places, document.selection, QRectF(0, 0, self._width, self._height)
        for name, top, height in places.bands()[2:]:
            self._line(QPointF(GUTTER, top - 0.5), QPointF(self._width, top - 0.5), theme.PANEL)
            if name == NO_LAYER:
                self._write(QRectF(GUTTER + 10, top, 500, height), "Select a layer to set when it shows", theme.FAINT)
        for item in (item for item in places.items() if item.box.intersects(on_show)):
            if item.bar:
                self._paint_bar(item, item.bar, selected=item.selection == which and item.kind != "cue")
            elif item.kind == "keyframe":
                self._paint_keyframe(item.box, selected=item.selection == which)
            elif item.kind == "transition":
                self._paint_transition(item)
            else:
                self._paint_shot(item, document, preview.thumbnail(places.film.shots[item.shot]))
        end_x = places.x(places.film.duration_s)
        self._painter.fillRect(QRectF(end_x, 0, max(self._width - end_x, 0), self._height), _VEIL)

    def _paint_shot(self, item: Item, document: Document, thumbnail: QImage | None) -> None:
        painter, shot, name = self._painter, self._places.film.shots[item.shot], shot_name(document, item.shot)
        box, outline = item.box.adjusted(1, 0, -1, 0), QPainterPath()
        outline.addRoundedRect(box, 5, 5)
        painter.save()
        painter.setClipPath(outline, Qt.ClipOperation.IntersectClip)
        painter.fillRect(box, QColor(theme.RAISED))
        width = box.height() * thumbnail.width() / thumbnail.height() if thumbnail else 0
        if thumbnail:
            painter.drawImage(QRectF(box.left(), box.top(), width, box.height()), thumbnail)
        is_left_out = bool(document.stage and lack_of(shot, document.stage.solution))
        if thumbnail and box.width() - width > 66:
            words = box.adjusted(width + 8, 0, -4, 0)
            length = ("Left out", theme.WARNING) if is_left_out else (f"{shot.duration_s:.1f} s", theme.SOFT)
            self._write(words.adjusted(0, 0, 0, -18), name)
            self._write(words.adjusted(0, 18, 0, 0), *length)
        else:
            painter.fillRect(strip := box.adjusted(0, box.height() - 18, 0, 0), _VEIL)
            self._write(strip.adjusted(6, 0, -3, -1), name, theme.WARNING if is_left_out else theme.TEXT)
        painter.restore()
        selected = item.shot in document.selection.shots
        painter.strokePath(outline, QPen(QColor(theme.INFO if selected else theme.LINE), 2 if selected else 1))
        if shot.setting != "flat":
            _, top, height = self._places.bands()[1]
            y = top + height / 2
            self._line(QPointF(box.left() + 6, y), QPointF(box.right() - 6, y), theme.LINE)

    def _paint_transition(self, item: Item) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(theme.LINE))
        self._painter.drawRoundedRect(item.box, 4, 4)
        name = "content-cut" if self._places.film.shots[item.shot].transition == "cut" else "gradient-horizontal"
        theme.icon(name).paint(self._painter, item.box.toRect().adjusted(3, 2, -3, -2))

    def _paint_keyframe(self, box: QRectF, *, selected: bool) -> None:
        centre, radius = box.center(), 6.5 if selected else 5
        self._painter.setPen(QPen(QColor(theme.BASE), 1))
        self._painter.setBrush(QColor(theme.INFO if selected else theme.WARNING))
        corners = ((0, -1), (1, 0), (0, 1), (-1, 0))
        self._painter.drawPolygon(QPolygonF([centre + QPointF(x, y) * radius for x, y in corners]))

    def _paint_bar(self, item: Item, bar: Bar, *, selected: bool) -> None:
        """A bar's sloping ends are its fades. Its text stays in view when its start is scrolled away."""
        painter, box, outline = self._painter, item.box.adjusted(1, 1, -1, -1), QPainterPath()
        rise, fall = (min(s * self._places.pixels_per_s, box.width() / 2) for s in (bar.fade_in_s, bar.fade_out_s))
        top = (box.topLeft() + QPointF(rise, 0), box.topRight() - QPointF(fall, 0))
        outline.addPolygon(QPolygonF([box.bottomLeft(), *top, box.bottomRight(), box.bottomLeft()]))
        painter.fillPath(outline, QColor(item.colour))
        if bar.paint:
            painter.save()
            painter.setClipRect(QRectF(GUTTER, RULER, self._width - GUTTER, self._height - RULER))
            painter.setClipPath(outline, Qt.ClipOperation.IntersectClip)
            bar.paint(painter, item.box.adjusted(0, 1, 0, -1))
            painter.restore()
        words = QRectF(box.left() + rise + 4, box.top(), box.width() - rise - fall - 6, min(box.height(), _TEXT_PX - 2))
        words.setLeft(max(words.left(), GUTTER + 4))
        self._write(words, bar.text)
        if selected:
            painter.strokePath(outline, QPen(QColor(theme.INFO), 1.5))

    def paint_drop(self, moved: Iterable[int], gap: int) -> None:
        for index in moved:
            self._painter.fillRect(self._places.shot_box(index), _VEIL)
        x, row = self._places.x(self._places.film.start_s(gap)), self._places.shot_box(0)
        self._painter.fillRect(QRectF(x - 2, row.top() - 2, 4, row.height() + 4), QColor(theme.INFO))

    def paint_snap(self, seconds: float) -> None:
        x = self._places.x(seconds)
        self._line(QPointF(x, RULER), QPointF(x, self._height), theme.TEXT)

    def paint_ruler(self) -> None:
        places = self._places
        step = next((step for step in _TICKS_S if step * places.pixels_per_s > 60), _TICKS_S[-1])
        self._painter.fillRect(QRectF(0, 0, self._width, RULER), QColor(theme.PANEL))
        for tick in range(max(int(places.seconds(0) / step), 0), int(places.seconds(self._width) / step) + 1):
            x = places.x(tick * step)
            self._line(QPointF(x, 10), QPointF(x, RULER), theme.LINE)
            self._write(QRectF(x + 4, 2, 60, 18), f"{tick * step:g} s", theme.SOFT)

    def paint_playhead(self, seconds: float) -> None:
        x = self._places.x(seconds)
        self._line(QPointF(x, 8), QPointF(x, self._height), theme.ACCENT, 1.5)
        self._painter.setBrush(QColor(theme.ACCENT))
        corners = ((-5, 4), (5, 4), (5, 10), (0, 16), (-5, 10))
        self._painter.drawPolygon(QPolygonF([QPointF(x + dx, y) for dx, y in corners]))

    def paint_gutter(self) -> None:
        self._painter.fillRect(QRectF(0, 0, GUTTER, self._height), QColor(theme.PANEL))
        self._painter.setClipRect(QRectF(0, RULER, GUTTER, self._height))
        for name, top, height in self._places.bands():
            self._write(QRectF(8, top, GUTTER - 10, height), name, theme.SOFT)
