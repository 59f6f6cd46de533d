"""The solution over each station's own footage, in a window that stays open while the event is changed."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QDialog, QSlider, QVBoxLayout, QWidget

from studio.editor import messages
from studio.editor.drawing.preview import Preview
from studio.editor.exporting.reports import SideExports
from studio.editor.panels.figures import Chart
from studio.editor.state.document import Document
from studio.editor.widgets.basics import button, label, row
from studio.scene.overlay import Overlay, why_no_overlay
from studio.scene.words import footage_figures

_SIZE, _INCHES_ACROSS, _SETTLE_MS = (1180, 640), 11.0, 60
_STACK = -1
"""The slider's first place. The others are the rows of the sighting."""


class FootageCheck(QDialog):
    def __init__(self, parent: QWidget, document: Document, preview: Preview, exports: SideExports) -> None:
        super().__init__(parent)
        self._document, self._preview = document, preview
        self._asked_for: object = None
        self.setWindowTitle("The solution over the footage")
        self.resize(*_SIZE)
        self.station, self.moment = QComboBox(), QSlider(Qt.Orientation.Horizontal)
        self.station.setAccessibleName("Station")
        self.station.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.moment.setAccessibleName("Frame")
        self.moment.setToolTip("The stack of all the meteor’s frames, and then the frame of each measured point")
        self.moment.setRange(_STACK, _STACK)
        self.chart, self.about, self.why_not = Chart(), label(wraps=False), label()
        self.chart.setEnabled(False)
        self.about.setMinimumWidth(120)
        self.why_not.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.save = button("Save figure…", lambda: exports.figure(self._figure()[0]))
        column = QVBoxLayout(self)
        column.addWidget(row(self.station, self.moment, self.about, self.save))
        for part in (self.chart, self.why_not):
            column.addWidget(part, 1)
        self._soon = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._soon.timeout.connect(self._redraw)
        for signal in (self.chart.resized, self.station.activated, self.moment.valueChanged):
            signal.connect(self._describe)
        document.changed.connect(self._list_stations)
        document.opened.connect(self.hide)

    def _figure(self) -> tuple[str, Overlay | None]:
        figures = footage_figures(self._document.stage).items() if self._document.stage else ()
        return next((pair for pair in figures if pair[1].id == self.station.currentData()), ("", None))

    def _list_stations(self) -> None:
        stage, chosen = self._document.stage, self.station.currentData()
        self.station.clear()
        for sighting in self._document.project.event.sightings:
            name = stage.station_names.get(sighting.id, sighting.id) if stage else sighting.id
            if sighting.footage:
                self.station.addItem(name if name == sighting.id else f"{name} ({sighting.id})", sighting.id)
        self.station.setCurrentIndex(max(self.station.findData(chosen), 0))
        self._describe()

    def _describe(self) -> None:
        document, overlay = self._document, None if self._document.problem else self._figure()[1]
        sighting = next((s for s in document.project.event.sightings if s.id == self.station.currentData()), None)
        rows = len(overlay.link.x_px) if overlay and overlay.is_timed else 0
        self.moment.setMaximum(rows - 1)
        self.moment.setEnabled(rows > 0)
        at = self.moment.value()
        self.about.setText("" if not rows else "Stack" if at == _STACK else f"Point {at + 1} of {rows}")
        why = why_no_overlay(sighting) if sighting else "No station was measured from footage here."
        self.why_not.setText(why or document.problem or "Solving the path…")
        self.why_not.setVisible(overlay is None)
        self.chart.setVisible(overlay is not None)
        self.save.setEnabled(overlay is not None and document.film.look.audience.stations == "exact")
        self._soon.start()

    def _redraw(self) -> None:
        document, (name, overlay), ratio = self._document, self._figure(), self.devicePixelRatioF()
        size, at = (round(self.chart.width() * ratio), round(self.chart.height() * ratio)), self.moment.value()
        wanted = (document.stage, document.film.look.stations, name, size, at, overlay and overlay.is_at_hand)
        if overlay and self.chart.isVisible() and not document.solver.busy and wanted != self._asked_for:
            self._asked_for = wanted
            request: messages.Message = {
                "figure": name,
                "size": size,
                "dpi": size[0] / _INCHES_ACROSS,
                "unveiled": True,
            }
            self._preview.request(request | {"row": None if at == _STACK else at}, self.chart.take)
