"""The events of a night or a table, to search, sort and choose from."""

from collections.abc import Callable
from math import inf
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QLineEdit,
    QPlainTextEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from studio.astro.gazetteer import towns
from studio.astro.vectors import from_angles
from studio.editor.opening.event_size import size_of
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label, row
from studio.errors import InputError
from studio.formats import opening
from studio.formats.collection import Collection
from studio.formats.entry import Entry
from studio.scene.project import Project

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_NUMBERS = {
    "Magnitude": ("magnitude", "{:+z.1f}"),
    "Energy (kt)": ("energy_kt", "{:g}"),
    "Duration (s)": ("duration_s", "{:.1f}"),
    "Speed (km/s)": ("speed_km_s", "{:.1f}"),
    "Height (km)": ("height_km", "{:.0f}"),
    "Latitude": ("lat_deg", "{:.1f}°"),
    "Longitude": ("lon_deg", "{:.1f}°"),
}
_WIDTHS = {"Time (UTC)": 165, "Near": 230, "Shower": 75, "Cameras": 85, "Latitude": 80, "Longitude": 90}
_TIPS = {
    "Witnesses": "How many eyewitnesses reported it. With no camera, the place that is listed is in their midst.",
    "Magnitude": "Its peak brightness, as if seen from 100 km. Lower is brighter, and Venus is about −4. "
    "From camera files it is rough until the event is solved.",
    "Duration (s)": "How long it shone. From camera files, this is the longest that one camera saw it.",
}
_NEAR_KM, _SIZE = 400, QSize(1240, 660)
Listing = dict[str, tuple[Any, str]]
"""One event's row: under each heading, the value to sort by and the text to show."""


def listings(entries: list[Entry]) -> list[Listing]:
    places = from_angles([entry.lon_deg or 0 for entry in entries], [entry.lat_deg or 0 for entry in entries])
    found = []
    for entry, town in zip(entries, towns().best_known_near(places, _NEAR_KM), strict=True):
        near = f"{town.name}, {town.country}" if town and entry.lat_deg is not None else ""
        note = entry.content.cause if isinstance(entry.content, InputError) else " ".join(entry.stations)
        note = entry.project().event.name if entry.is_only_reported else note
        values = vars(entry) | dict(zip(("magnitude", "duration_s"), size_of(entry), strict=True))
        numbers = ((heading, values[field], form) for heading, (field, form) in _NUMBERS.items())
        found.append(
            {
                "Time (UTC)": (entry.time_utc, entry.stamp[:19].replace("T", " ")),
                "Near": (near, near),
                **{heading: (value, "" if value is None else form.format(value)) for heading, value, form in numbers},
                "Shower": (entry.shower, entry.shower),
                "Cameras": (len(entry.stations), str(len(entry.stations) or "")),
                "Witnesses": (entry.reports, f"{entry.reports:,}" if entry.reports else ""),
                "Notes": (note, note),
            }
        )
    return found


def _appeal(entry: Entry, listing: Listing) -> tuple[bool, float, float, float, int]:
    """The events that can be filmed sort first, and among them the most powerful, the brightest and the longest.

    Of those that only eyewitnesses saw, the most widely seen come first.
    """
    energy_kt, magnitude, duration_s = (listing[heading][0] for heading in ("Energy (kt)", "Magnitude", "Duration (s)"))
    faintness = inf if magnitude is None else magnitude
    return isinstance(entry.content, InputError), -(energy_kt or 0), faintness, -(duration_s or 0), -entry.reports


class _Model(QAbstractTableModel):
    """It sorts and filters by itself, since a proxy would call into Python for every comparison."""

    def __init__(self, parent: QWidget, entries: list[Entry], rows: list[Listing]) -> None:
        super().__init__(parent)
        self.entries, self._rows = entries, rows
        self.headings = [heading for heading in rows[0] if any(listing[heading][1] for listing in rows)]
        self._words = [" ".join(text for _, text in listing.values()).casefold() for listing in rows]
        self._order = self.shown = sorted(range(len(rows)), key=lambda n: _appeal(entries[n], rows[n]))
        self._wanted: tuple[list[str], bool] = ([], False)

    def search(self, text: str, *, filmable_only: bool) -> None:
        self._wanted = (text.casefold().split(), filmable_only)
        self._show()

    def _show(self) -> None:
        words, filmable_only = self._wanted
        self.beginResetModel()
        self.shown = [
            number
            for number in self._order
            if all(word in self._words[number] for word in words)
            and not (filmable_only and isinstance(self.entries[number].content, InputError))
        ]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Sort the events by a column. Blank cells come last in either order."""
        if column < 0:  # no heading has been clicked yet
            return
        cells = [listing[self.headings[column]] for listing in self._rows]
        filled = [number for number, (_, text) in enumerate(cells) if text]
        filled.sort(key=lambda number: cells[number][0], reverse=order == Qt.SortOrder.DescendingOrder)
        self._order = filled + [number for number, (_, text) in enumerate(cells) if not text]
        self._show()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.shown)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        heading = self.headings[section]
        return heading if role == Role.DisplayRole else _TIPS.get(heading) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        number = self.shown[index.row()]
        if role == Role.ForegroundRole and isinstance(self.entries[number].content, InputError):
            return QColor(theme.FAINT)
        return self._rows[number][self.headings[index.column()]][1] if role == Role.DisplayRole else None


def show_notes(parent: QWidget, notes: list[str]) -> None:
    dialog = QDialog(parent.window())
    dialog.setWindowTitle("About the files")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    column = QVBoxLayout(dialog)
    column.addWidget(text := QPlainTextEdit(readOnly=True))
    text.setPlainText("\n".join(notes))
    column.addWidget(row(None, button("Close", dialog.accept)))
    dialog.resize(820, 380)
    dialog.open()


class EventList(QDialog):
    def __init__(
        self, parent: QWidget, collection: Collection, rows: list[Listing], chosen: Callable[[Project], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose an event")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._chosen, self._model = chosen, _Model(self, collection.entries, rows)
        self.search = QLineEdit(placeholderText="Search by date, place, shower or camera", clearButtonEnabled=True)
        self.filmable, self.status = QCheckBox("Only those with a path"), label("", "hint")
        self.filmable.setVisible(any(isinstance(entry.content, InputError) for entry in collection.entries))
        self.table = self._table()
        self.open_button = button("Open", self._open, primary=True)
        self.open_button.setDefault(True)
        extras = []
        if notes := collection.notes(None):
            extras.append(button(f"Notes on the files ({len(notes)})…", lambda: show_notes(self, notes)))
        if whole := opening.as_one_event(collection):
            extras.append(button("Open all as one event", lambda: self._take(whole)))
        column = QVBoxLayout(self)
        column.addWidget(label(f"{len(rows):,} events", "heading"))
        are_reported = all(entry.is_only_reported for entry in collection.entries)
        first = "most widely seen" if are_reported else "brightest that can be filmed"
        column.addWidget(label(f"The {first} come first. Click a heading to sort by it.", "hint"))
        column.addWidget(row(self.search, self.filmable))
        column.addWidget(self.table, 1)
        column.addWidget(self.status)
        column.addWidget(row(*extras, None, button("Cancel", self.reject), self.open_button))
        for signal in (self.search.textChanged, self.filmable.toggled):
            signal.connect(lambda: self._model.search(self.search.text(), filmable_only=self.filmable.isChecked()))
        self._model.modelReset.connect(self._select_first)
        self.table.selectionModel().selectionChanged.connect(self._describe)
        self._select_first()
        self.resize(parent.size().boundedTo(_SIZE))
        self.search.setFocus()

    def _table(self) -> QTableView:
        table = QTableView(showGrid=False, wordWrap=False)
        table.setModel(self._model)
        table.setAccessibleName("Events")
        table.setAlternatingRowColors(True)
        table.setTabKeyNavigation(False)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(26)
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        for section, heading in enumerate(self._model.headings):
            header.resizeSection(section, _WIDTHS.get(heading, 105))
        table.setSortingEnabled(True)
        table.doubleClicked.connect(self._open)
        return table

    @property
    def _entry(self) -> Entry | None:
        rows = self.table.selectionModel().selectedRows()
        return self._model.entries[self._model.shown[rows[0].row()]] if rows else None

    def _select_first(self) -> None:
        self.table.selectRow(0)
        self._describe()

    def _describe(self) -> None:
        content = self._entry.content if self._entry else None
        self.open_button.setEnabled(isinstance(content, Project))
        self.status.setText(
            f"{len(self._model.shown):,} shown." + (f" {content}" if isinstance(content, InputError) else "")
        )

    def _open(self) -> None:
        if self._entry and isinstance(self._entry.content, Project):
            self._take(self._entry.content)

    def _take(self, project: Project) -> None:
        self.accept()
        self._chosen(project)
