"""The solution's figures, in which points can be picked and excluded."""

from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from studio.editor import messages
from studio.editor.drawing.preview import Frame, Preview
from studio.editor.exporting.reports import SideExports
from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label
from studio.scene.words import FIGURE_TITLES, figures_of

Point = tuple[str, int]
"""A station, and a row of its sighting."""
_REACH = 9
_DOTS_AN_INCH = 84


class Chart(QWidget):
    """A picture from the drawing process. A click picks the nearest point, and a drag all those in a box."""

    picked = Signal()
    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.frame: Frame | None = None
        self.chosen: list[Point] = []
        self._points: list[list[Any]] = []
        self._box: QRectF | None = None
        self.setMinimumSize(300, 120)
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def places(self) -> dict[Point, QPointF]:
        return {(station, row): QPointF(x * self.width(), y * self.height()) for x, y, station, row in self._points}

    def take(self, reply: messages.Message) -> None:
        self.frame, self._points = Frame(reply["pixels"], 0), reply["points"]
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BASE))
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            if self.frame:
                painter.drawImage(QRectF(self.rect()), self.frame.image)
            painter.setPen(QPen(QColor("white"), 1.4))
            places = self.places
            for point in (point for point in self.chosen if point in places):
                painter.drawEllipse(places[point], 5, 5)
            if self._box:
                painter.fillRect(self._box.normalized(), QColor(108, 184, 255, 50))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._box = QRectF(event.position(), event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._box is not None:
            self._box.setBottomRight(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._box is None:
            return
        box, self._box, places = self._box.normalized(), None, self.places
        if max(box.width(), box.height()) > _REACH:
            self.chosen = [point for point, at in places.items() if box.contains(at)]
        else:
            away = {point: (at - event.position()).manhattanLength() for point, at in places.items()}
            self.chosen = sorted((point for point in away if away[point] <= _REACH), key=away.__getitem__)[:1]
        self.update()
        self.picked.emit()


class FiguresPanel(QWidget):
    def __init__(
        self, document: Document, playhead: Playhead, preview: Preview, commands: FilmCommands, exports: SideExports
    ) -> None:
        super().__init__()
        self._document, self._playhead, self._preview, self._commands = document, playhead, preview, commands
        self._drawn_for: object = None
        self.chart, self.which, self.about = Chart(), QComboBox(maxVisibleItems=20), label("", "hint")
        self._list_figures()
        document.changed.connect(self._list_figures)
        self.exclude, self.restore = button("Exclude", self._exclude), button("Restore all", self._restore)
        side, layout = QVBoxLayout(), QHBoxLayout(self)
        self.which.setFixedWidth(200)
        self.about.setFixedWidth(200)
        side.addWidget(self.which)
        side.addWidget(self.about, 1, Qt.AlignmentFlag.AlignTop)
        for part in (
            self.exclude,
            self.restore,
            button("Save figure…", lambda: exports.figure(self.which.currentData())),
        ):
            side.addWidget(part)
        side.setContentsMargins(8, 6, 2, 6)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(side)
        layout.addWidget(self.chart, 1)
        self._soon = QTimer(self, singleShot=True, interval=120)
        self._soon.timeout.connect(self._redraw)
        for signal in (self.chart.resized, self.which.activated, document.changed):
            signal.connect(self._describe)
        self.chart.picked.connect(self._pick)
        document.opened.connect(self._forget)

    def _list_figures(self) -> None:
        """List the figures that this event has, which include one for each station with footage."""
        stage, which = self._document.stage, self.which
        own = figures_of(stage.veiled(self._document.film.look.audience.stations)) if stage else {}
        titles = own if stage and not self._document.is_measured else FIGURE_TITLES | own
        if titles != {which.itemData(n): which.itemText(n) for n in range(which.count())}:
            chosen = which.currentData()
            which.clear()
            for name, title in titles.items():
                which.addItem(title, name)
            which.setCurrentIndex(max(which.findData(chosen), 0))

    def _forget(self) -> None:
        self.chart.frame, self.chart.chosen, self._drawn_for = None, [], None

    def _describe(self) -> None:
        chosen, excluded = (
            self.chart.chosen,
            sum(len(choice.excluded) for choice in self._document.project.event.choices),
        )
        picked = f"{chosen[0][0]}, point {chosen[0][1] + 1}" if len(chosen) == 1 else f"{len(chosen)} points"
        has_points = bool(self._document.project.event.sightings)
        hint = "Click a point to see its sight-line, or drag a box round several." * has_points
        self.about.setText(picked if chosen else hint)
        for command in (self.exclude, self.restore):
            command.setVisible(has_points)
        self.exclude.setEnabled(bool(chosen))
        self.restore.setEnabled(excluded > 0)
        self.restore.setText(f"Restore {excluded} excluded" if excluded else "None excluded")
        self._soon.start()

    def _redraw(self) -> None:
        document, ratio = self._document, self.devicePixelRatioF()
        size = (round(self.chart.width() * ratio), round(self.chart.height() * ratio))
        wanted = (document.stage, document.film.look.stations, self.which.currentData(), size)
        if (
            document.stage
            and not document.solver.busy
            and wanted != self._drawn_for
            and not self.chart.visibleRegion().isEmpty()
        ):
            self._drawn_for = wanted
            self._preview.request(
                {"figure": self.which.currentData(), "size": size, "dpi": _DOTS_AN_INCH * ratio}, self.chart.take
            )

    def _pick(self) -> None:
        if self.chart.chosen and self._document.basis != "one_camera":
            self._commands.go_to_evidence("earth")
        self._playhead.inspect(picked=next(iter(self.chart.chosen), None))
        self._describe()

    def _exclude(self) -> None:
        event = self._document.project.event
        for station in {station for station, _ in self.chart.chosen}:
            rows = {*event.choice(station).excluded, *(row for owner, row in self.chart.chosen if owner == station)}
            event = event.choosing(station, excluded=tuple(sorted(rows)))
        self.chart.chosen = []
        self._playhead.inspect(picked=None)
        self._document.edit("Exclude points", self._document.project.but(event=event))

    def _restore(self) -> None:
        event = self._document.project.event
        for choice in event.choices:
            event = event.choosing(choice.id, excluded=())
        self._document.edit("Restore excluded points", self._document.project.but(event=event))
