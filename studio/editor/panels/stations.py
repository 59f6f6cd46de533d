"""The table of stations."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from studio.editor.panels.witness_rows import witness_words
from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.editor.state.station_facts import CLOCK, POSITION, StationFacts, position_box
from studio.editor.widgets import theme
from studio.editor.widgets.basics import NumberBox
from studio.reduction.site_height import TerrainHeight, terrain_height

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
COLUMNS = {
    "used": ("Use", "Untick to solve without this station"),
    "name": ("Name", "As shown in the film. Double-click to change it."),
    "id": ("Camera", "As in its file"),
    **{field: (name, f"{tip}. Double-click to correct it.") for field, (name, tip, _) in POSITION.items()},
    "points": ("Points", "Measured sight-lines, and how many of them were strays"),
    "clock": ("Add to clock", "Found by the solver. Double-click to type and pin your own."),
    "pinned": ("Pinned", "A pinned offset is never changed by solving"),
    "scatter": ("Scatter", "Of its sight-lines across the path"),
}
KEYS = list(COLUMNS)
_CHECKS, _NUMBERS = ("used", "pinned"), (*POSITION, "clock")


def _terrain(facts: StationFacts) -> TerrainHeight:
    return terrain_height(facts.site.lat_deg, facts.site.lon_deg, facts.document.project.event.maps)


def _text(facts: StationFacts, key: str) -> str | None:
    fit = facts.fit if facts.choice.used else None
    if key in POSITION:
        _, _, decimals, unit, _ = POSITION[key][2]
        return f"{getattr(facts.site, key):.{decimals}f}{unit}"
    if key == "points":
        strays = int((~fit.inliers).sum()) if fit and fit.inliers is not None else 0
        return f"{len(facts.sighting.time_s)}" + (f" ({strays} stray)" if strays else "")
    if key == "clock":
        return (
            ("–" if facts.sighting.is_timed else "untimed")
            if facts.clock_offset_s is None
            else f"{facts.clock_offset_s:+.3f} s"
        )
    if key == "scatter":
        return f"{fit.scatter_arcmin:.1f}′" if fit and fit.used else "left out" if fit else "–"
    return {"name": facts.name, "id": facts.id}.get(key)


class _Model(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.stations: list[StationFacts] = []
        document.opened.connect(self._reset)
        document.restationed.connect(self._reset)
        document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        if self.stations:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, len(KEYS) - 1))

    def _reset(self) -> None:
        self.beginResetModel()
        self.stations = [
            StationFacts(self._document, sighting.id) for sighting in self._document.project.event.sightings
        ]
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.stations)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(KEYS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role in (Role.DisplayRole, Role.ToolTipRole):
            return COLUMNS[KEYS[section]][role == Role.ToolTipRole]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        key, flags = KEYS[index.column()], Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if key in _CHECKS:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags | Qt.ItemFlag.ItemIsEditable if key in ("name", *_NUMBERS) else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        facts, key = self.stations[index.row()], KEYS[index.column()]
        if role == Role.DisplayRole:
            return _text(facts, key)
        if role == Role.EditRole:
            return (
                getattr(facts.site, key)
                if key in POSITION
                else (facts.clock_offset_s or 0.0)
                if key == "clock"
                else facts.name
            )
        if role == Role.CheckStateRole and key in _CHECKS:
            return (
                Qt.CheckState.Checked
                if (facts.choice.used if key == "used" else facts.is_pinned)
                else Qt.CheckState.Unchecked
            )
        if role == Role.DecorationRole and key == "name":
            return theme.icon("circle", facts.colour)
        if role == Role.ForegroundRole:
            corrected = key in POSITION and getattr(facts.site, key) != getattr(facts.sighting.site, key)
            return QColor(theme.FAINT if not facts.choice.used else theme.WARNING if corrected else theme.TEXT)
        if role == Role.ToolTipRole and key == "height_msl_m":
            return f"{COLUMNS[key][1]} {_terrain(facts).offer}. Right-click to take that."
        return COLUMNS[key][1] if role == Role.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        facts, key = self.stations[index.row()], KEYS[index.column()]
        if key in _CHECKS:
            (facts.use if key == "used" else facts.pin)(Qt.CheckState(value) == Qt.CheckState.Checked)
        elif key in POSITION:
            facts.place(key, value)
        else:
            facts.set_clock(value) if key == "clock" else facts.rename(value)
        return True


class _Numbers(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        key = KEYS[index.column()]
        box = position_box(key) if key in POSITION else NumberBox(*CLOCK)
        box.setParent(parent)
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Opening a cell and leaving it must not round its value, or pin a clock."""
        if isinstance(editor, NumberBox):
            editor.interpretText()
            if abs(editor.value() - index.data(Role.EditRole)) > 0.51 * 10 ** -editor.decimals():
                model.setData(index, editor.value())


class StationsPanel(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Stations")
        self._document, self._model = document, _Model(document)
        self.setModel(self._model)
        numbers = _Numbers(self)
        for key in _NUMBERS:
            self.setItemDelegateForColumn(KEYS.index(key), numbers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked | QAbstractItemView.EditTrigger.EditKeyPressed)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(26)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for key in _CHECKS:
            header.setSectionResizeMode(KEYS.index(key), QHeaderView.ResizeMode.Fixed)
            header.resizeSection(KEYS.index(key), 46 if key == "used" else 70)
        for key in ("name", "id"):
            header.setSectionResizeMode(KEYS.index(key), QHeaderView.ResizeMode.Interactive)
            header.resizeSection(KEYS.index(key), 150 if key == "name" else 120)
        self.selectionModel().selectionChanged.connect(self._choose)
        document.selected.connect(self._show_selection)
        document.changed.connect(self._refresh)

    @property
    def notice(self) -> str:
        """What stands in place of the table where eyewitnesses are all that the event has."""
        if self._model.stations or self._document.basis != "eyewitnesses":
            return ""
        return (
            f"This event has no camera files, so its path comes from eyewitnesses.\n{witness_words(self._document)}\n"
            "Drop a camera file here, or measure some footage, to narrow the path."
        )

    def _refresh(self) -> None:
        self.horizontalHeader().setVisible(not self.notice)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if notice := self.notice:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.SOFT))
                box = self.viewport().rect().adjusted(24, 0, -24, 0)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, notice)

    def _terrain_menu(self, row: int) -> QMenu:
        """The menu that offers a station the terrain's height."""
        facts, menu = self._model.stations[row], QMenu(self)
        terrain = _terrain(facts)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(
            f"Use the terrain’s height: {terrain}", lambda: facts.place("height_msl_m", terrain.height_msl_m)
        )
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        is_by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        if (index := self.currentIndex() if is_by_key else self.indexAt(event.pos())).isValid():
            self._terrain_menu(index.row()).popup(event.globalPos())

    def _choose(self) -> None:
        for index in self.selectionModel().selectedRows():
            self._document.select(Selection("station", self._model.stations[index.row()].id))

    def _show_selection(self) -> None:
        rows = [
            row
            for row, facts in enumerate(self._model.stations)
            if self._document.selection == Selection("station", facts.id)
        ]
        if rows != [index.row() for index in self.selectionModel().selectedRows()]:
            self.selectRow(rows[0]) if rows else self.clearSelection()
