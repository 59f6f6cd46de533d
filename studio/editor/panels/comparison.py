"""The solution before and after a station was switched, side by side."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QProgressBar, QVBoxLayout, QWidget

from studio.editor.state.station_change import Change, StationWatch
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label, row

_FULL_BAR_ERRORS = 5
_HINT = (
    "Each change is given as a multiple of the larger of its two errors. A large one means that the result leans on "
    "this station, or that the station disagrees with the rest. An end also moves if no other station saw as far."
)


def _bar(errors: float, colour: str) -> QProgressBar:
    bar = QProgressBar(textVisible=False, maximum=100, value=round(100 * min(errors / _FULL_BAR_ERRORS, 1)))
    bar.setFixedWidth(80)
    bar.setStyleSheet(f"QProgressBar::chunk {{ background: {colour}; }}")
    return bar


def _table(change: Change) -> QWidget:
    grid = QGridLayout(table := QWidget())
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(18)
    grid.addWidget(label(change.cause, "heading"), 0, 0, 1, 6)
    for column, heading in enumerate(("BEFORE", "AFTER", "CHANGE"), 2):
        grid.addWidget(label(heading, "section", wraps=False), 1, column)
    for line, (shift, above) in enumerate(zip(change.shifts, (None, *change.shifts), strict=False), 2):
        role, colour = ("warning", theme.WARNING) if change.is_notable(shift) else ("", theme.INFO)
        part = "" if above and above.part == shift.part else shift.part
        size = "–" if shift.errors is None else f"{shift.errors:.1f} × error"
        cells = ((part, ""), (shift.name, "hint"), (shift.before, ""), (shift.after, role), (size, role))
        for column, cell in enumerate(cells):
            grid.addWidget(label(*cell, wraps=False), line, column)
        grid.addWidget(_bar(shift.errors or 0, colour), line, len(cells))
    return table


class Comparison(QDialog):
    """It stops no work, and follows each further switch."""

    def __init__(self, parent: QWidget, watch: StationWatch) -> None:
        super().__init__(parent)
        self.setWindowTitle("What changed")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._watch, self._table, self._column = watch, QWidget(), QVBoxLayout(self)
        self._column.setContentsMargins(16, 14, 16, 12)
        self._column.setSpacing(12)
        for part in (self._table, label(_HINT, "hint"), row(None, button("Close", self.accept))):
            self._column.addWidget(part)
        watch.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if self._watch.change is None:
            self.close()
            return
        old, self._table = self._table, _table(self._watch.change)
        self._column.replaceWidget(old, self._table)
        old.hide()
        old.deleteLater()
