"""The consistency checks, and the switches that show their evidence in the viewport."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from studio.editor.drawing.preview import Preview
from studio.editor.exporting.reports import SideExports
from studio.editor.panels.footage_check import FootageCheck
from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.widgets import theme
from studio.editor.widgets.basics import label
from studio.editor.widgets.forms import Form
from studio.formats.summary import verdict
from studio.reduction.checks import Check
from studio.scene.film import Layer

_MARKS = {"fail": ("close-circle", "#ff7a6b"), "warn": ("alert", theme.WARNING), "pass": ("check", "#2fd0a2")}
_EVIDENCE: dict[Layer, str] = {
    "misses": "Each sight-line’s miss",
    "tube": "The path’s uncertainty",
    "bundle": "Other possible orbits",
    "fall_line": "The fall line",
}
_MARK_AND_MARGINS_PX, _PADDING_PX = 48, 8


class _Wrapped(QStyledItemDelegate):
    """Qt measures a row as if it had no padding, and so cuts off the last line of a long remedy."""

    def __init__(self, checks: QListWidget) -> None:
        super().__init__(checks)
        self._checks = checks

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        usual, width = super().sizeHint(option, index), self._checks.viewport().width() - _MARK_AND_MARGINS_PX
        text = self._checks.fontMetrics().boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(usual.width(), max(usual.height(), text.height() + _PADDING_PX))


class ChecksPanel(QWidget):
    def __init__(
        self, document: Document, playhead: Playhead, preview: Preview, commands: FilmCommands, exports: SideExports
    ) -> None:
        super().__init__()
        self.over_footage = FootageCheck(self, document, preview, exports)
        self._document, self._playhead, self._commands, self._exports = document, playhead, commands, exports
        self._built_for: object = None
        self.verdict, self.form = label("", "heading"), Form("")
        self.verdict.setContentsMargins(12, 8, 12, 4)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setItemDelegate(_Wrapped(self.list))
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.list.setSpacing(3)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        for part in (self.verdict, self.list, self.form):
            self._column.addWidget(part, int(part is self.list))
        document.changed.connect(self._refresh)
        playhead.inspected.connect(lambda: self.form.refresh())

    def _refresh(self) -> None:
        document = self._document
        if (document.stage, document.problem) == self._built_for:
            return
        self._built_for = (document.stage, document.problem)
        solved = document.stage.solution.analysis.checks if document.stage else []
        checks = [Check("solution", "fail", None, document.problem)] if document.problem else solved
        names = document.stage.station_names if document.stage else {}
        self.verdict.setText(f"Checks: {verdict(checks)}")
        self.list.clear()
        for check in checks:
            name = names.get(check.station or "", check.station)
            text = check.message if name == check.station else f"{name}: {check.message}"
            QListWidgetItem(theme.icon(*_MARKS[check.status]), text, self.list)
        old, self.form = self.form, self._build()
        self._column.replaceWidget(old, self.form)
        old.hide()
        old.deleteLater()
        self.form.refresh()

    def _has(self, layer: Layer) -> bool:
        """Eyewitnesses give only a path with its uncertainty, and one camera does not give even that."""
        return self._document.is_measured or (layer == "tube" and self._document.basis == "eyewitnesses")

    def _build(self) -> Form:
        playhead, stage = self._playhead, self._document.stage
        form = Form("Show in the viewport" if self._has("tube") else "Evidence")
        form.rows.setVerticalSpacing(3)

        def switch(layer: Layer) -> None:
            form.check(
                _EVIDENCE[layer],
                lambda: layer in playhead.inspection.layers,
                lambda on: self._commands.show_evidence(layer, on),
            )

        for layer in _EVIDENCE:
            switch(layer)
            form.rows.setRowVisible(form.controls[_EVIDENCE[layer]], self._has(layer))
        form.enable([_EVIDENCE["fall_line"]], lambda: stage and stage.solution.analysis.fall)
        form.controls[_EVIDENCE["fall_line"]].setToolTip("For a dropper, once dark flight is turned on under Results")
        scales = {float(times): f"{times}×" if times > 1 else "To scale" for times in (1, 3, 10, 30, 100)}
        form.choice(
            "Exaggerate",
            scales,
            lambda: playhead.inspection.exaggeration,
            lambda times: playhead.inspect(exaggeration=times),
        )
        places: dict[str | None, str] = {None: "The film’s camera"}
        places |= {mark.id: mark.name for mark in (stage.stations if stage else ())}
        form.choice(
            "View from",
            places,
            lambda: playhead.inspection.from_station,
            lambda station: playhead.inspect(from_station=station),
        )
        form.rows.setRowVisible(form.controls["Exaggerate"], self._document.is_measured)
        form.rows.setRowVisible(form.controls["View from"], len(places) > 1 and self._has("tube"))
        if any(sighting.footage for sighting in self._document.project.event.sightings):
            form.buttons({"Over the footage…": self.over_footage.show})
            form.enable(["Over the footage…"], lambda: stage and not self._document.problem)
        form.buttons({"Save report…": self._exports.report})
        form.enable(["Save report…"], lambda: stage and not self._document.problem)
        return form
