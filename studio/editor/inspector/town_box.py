"""A line of text that suggests towns as one types, and tells namesakes apart."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from studio.astro import earth
from studio.astro.gazetteer import Town, towns
from studio.astro.vectors import Array
from studio.editor.state.document import Document
from studio.editor.widgets import theme
from studio.editor.widgets.forms import Form
from studio.formats import places
from studio.scene.places import compass
from studio.scene.speaker import ENGLISH

_FEWEST_LETTERS = 2
_ROW = QSize(345, 42)
_DETAILS = Qt.ItemDataRole.UserRole
_CHOOSING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
_Index = QModelIndex | QPersistentModelIndex


def details(town: Town, event_ecef_km: Array | None) -> str:
    """What tells a town from its namesakes: its size, and where it lies from the event."""
    parts = [f"{float(f'{town.population:.2g}'):,.0f} people"] if town.population else []
    if event_ecef_km is not None:
        away = earth.to_ecef_km(town.lat_deg, town.lon_deg) - event_ecef_km
        bearing_deg = float(earth.to_azimuth_altitude(away, earth.horizon_axes_at(event_ecef_km))[0])
        parts.append(f"{ENGLISH.length(town.distance_km)} {compass(bearing_deg)} of the fireball")
    return " · ".join(parts)


class _TwoLines(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return _ROW

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver):
            is_chosen = option.state & QStyle.StateFlag.State_Selected
            painter.fillRect(option.rect, option.palette.highlight() if is_chosen else QColor(theme.RAISED))
        inside = option.rect.adjusted(8, 4, -6, -4)
        for text, colour, side in (
            (index.data(), theme.TEXT, Qt.AlignmentFlag.AlignTop),
            (index.data(_DETAILS), theme.SOFT, Qt.AlignmentFlag.AlignBottom),
        ):
            painter.setPen(QColor(colour))
            shown = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, inside.width())
            painter.drawText(inside, side, shown)


class TownSuggestions(QObject):
    """Gives a line edit its list of towns. Choosing one types its exact text there."""

    chosen = Signal()

    def __init__(self, edit: QLineEdit, document: Document) -> None:
        super().__init__(edit)
        self._edit, self._document = edit, document
        self.towns: list[Town] = []
        self._rows = QStandardItemModel(self)
        self._completer = QCompleter(self._rows, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(edit)
        self.list = QListView()
        self.list.setMouseTracking(True)
        self.list.setAccessibleName("Towns")
        self._completer.setPopup(self.list)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setItemDelegate(_TwoLines(self.list))
        self.list.setStyleSheet(f"QListView {{ border: 1px solid {theme.LINE}; }}")
        self.list.installEventFilter(self)
        self.list.clicked.connect(self._choose)
        edit.setPlaceholderText("A town, or 51.45, -2.59")
        edit.textEdited.connect(self._suggest)

    def _suggest(self, text: str) -> None:
        event = self._document.stage.centre if self._document.stage else None
        is_a_name = sum(map(str.isalpha, text)) >= _FEWEST_LETTERS
        self.towns = towns().suggestions(text, earth.to_ecef_km(0, 0) if event is None else event) if is_a_name else []
        self._rows.clear()
        for town in self.towns:
            row = QStandardItem(f"{town.name}, {town.country}")
            row.setData(about := details(town, event), _DETAILS)
            row.setAccessibleDescription(about)
            self._rows.appendRow(row)
        if not self.towns:
            self.list.hide()
            return
        width = max(self._edit.width(), _ROW.width() + self.list.verticalScrollBar().sizeHint().width())
        self._completer.complete(QRect(self._edit.width() - width, 0, width, self._edit.height()))
        self.list.setCurrentIndex(self.list.model().index(0, 0))

    def _choose(self, index: QModelIndex) -> None:
        self.list.hide()
        self._edit.setText(places.exact_text(self.towns[index.row()]))
        self._edit.setModified(True)
        self.chosen.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _CHOOSING_KEYS:
            index = self.list.currentIndex()
            self._choose(index if index.isValid() else self.list.model().index(0, 0))
            return True
        return False


def town_row(
    form: Form, name: str, document: Document, read: Callable[[], str], change: Callable[[str], object], tip: str = ""
) -> TownSuggestions:
    """Add a row for a town or a position. `change` is given a text for `studio.formats.places` to read."""
    form.line(name, read, change, tip)
    suggestions = TownSuggestions(edit := form.controls[name], document)
    suggestions.chosen.connect(edit.editingFinished)
    return suggestions
