"""How this was read: what became of each file, and a table as it was understood, with the means to correct it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from studio.editor.widgets import theme
from studio.editor.widgets.basics import Banner, button, label, row
from studio.errors import InputError
from studio.formats.account import Account, FileAccount
from studio.formats.corrections import CHOICES, MEANINGS, UNITS, Correction, as_options
from studio.formats.ledger import Shown

_SIZE, _LIST_WIDTH, _COLUMN_WIDTH, _MOST_FILES = QSize(1240, 660), 250, 104, 2000
_AS_READ = "as read"
_TITLES = {"azimuth-from": "Azimuth from", "longitudes": "Positive longitudes", "date-order": "Dates"}


@dataclass(frozen=True)
class Reading:
    account: Account
    corrections: Sequence[Correction]
    read_again: Callable[[list[Correction]], object]
    refusal: InputError | None = None


def _choice(name: str, choices: Sequence[str], current: str, chosen: Callable[[str], object]) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.addItems(list(dict.fromkeys([*choices, current])))
    box.setCurrentText(current)
    box.currentTextChanged.connect(chosen)
    return box


class ReadingDialog(QDialog):
    def __init__(self, parent: QWidget, reading: Reading) -> None:
        super().__init__(parent)
        self.setWindowTitle("How this was read")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._reading, self._corrections = reading, list(reading.corrections)
        self._files = sorted(reading.account.files, key=self._rank)[:_MOST_FILES]
        self.problem, self.list = Banner(theme.ACCENT, "alert-outline"), QListWidget()
        self.record, self.options = QPlainTextEdit(readOnly=True), label("", "hint")
        self.options.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.sheets, self.grid, self.zone = QComboBox(), QTableWidget(), QLineEdit()
        self.zone.setPlaceholderText("as read, or UTC+1")
        self.conventions = {
            topic: _choice(_TITLES[topic], (_AS_READ, *choices), _AS_READ, partial(self._correct, topic))
            for topic, choices in CHOICES.items()
        }
        self.again = button("Read Again", self._read_again, primary=True)
        self._lay_out()
        self._list_files()
        self.list.currentRowChanged.connect(self._show_file)
        self.sheets.activated.connect(self._show_table)
        self.zone.textEdited.connect(lambda text: self._correct("zone", text.strip() or _AS_READ))
        self.list.setCurrentRow(0)
        if problem := str(reading.refusal or "") or next(iter(reading.account.warnings), ""):
            self.problem.say(problem)
        self.resize(parent.size().boundedTo(_SIZE))

    def _rank(self, file: FileAccount) -> tuple[bool, bool, bool]:
        """What may need correcting comes first."""
        refusal = self._reading.refusal
        return not (refusal and refusal.file == file.path), not file.ledger.warnings, not file.ledger.tables

    def _lay_out(self) -> None:
        for widget, name in (
            (self.list, "Files"),
            (self.grid, "Table"),
            (self.zone, "Time zone"),
            (self.sheets, "Part"),
        ):
            widget.setAccessibleName(name)
        self.list.setFixedWidth(_LIST_WIDTH)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.grid.setShowGrid(False)
        self.grid.setWordWrap(False)
        self.grid.setAlternatingRowColors(True)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().setDefaultSectionSize(26)
        self.grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        named = (part for topic, box in self.conventions.items() for part in (label(_TITLES[topic], wraps=False), box))
        self._form = row(self.sheets, label("Time zone", wraps=False), self.zone, *named)
        right, middle, column = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        right.addWidget(self._form)
        right.addWidget(self.grid, 3)
        right.addWidget(self.record, 2)
        middle.addWidget(self.list)
        middle.addLayout(right, 1)
        column.addWidget(label(self._reading.account.summary()[0].removesuffix("."), "heading"))
        column.addWidget(self.problem)
        column.addLayout(middle, 1)
        column.addWidget(self.options)
        column.addWidget(row(None, button("Close", self.reject), self.again))

    def _list_files(self) -> None:
        for number, file in enumerate(self._files):
            self.list.addItem(f"{file.path.name}\n{file.status}{f' · {file.kind}' if file.kind else ''}")
            if file.status != "used":
                self.list.item(number).setForeground(QColor(theme.FAINT))
        self._names = Counter(file.path.name for file in self._reading.account.files)

    @property
    def _file(self) -> FileAccount:
        return self._files[self.list.currentRow()]

    def _told(self, topic: str, column: str = "") -> str | None:
        own = (each for each in reversed(self._corrections) if each.holds_for(self._file.path))
        return next((each.value for each in own if each.topic == topic and (not column or each.names(column))), None)

    def _show_file(self) -> None:
        file, tables = self._file, self._file.ledger.tables
        self.record.setPlainText(
            "\n".join([str(file.path), *(f"{text}." for text in (*file.ledger.warnings, *file.sentences()))])
        )
        self.sheets.clear()
        self.sheets.addItems([f"{number}. {table.sheet or 'table'}" for number, table in enumerate(tables, 1)])
        unread = (number for number, table in enumerate(tables) if not {"azimuth", "ra"} & {*table.meanings})
        self.sheets.setCurrentIndex(next(unread, 0))
        self.sheets.setVisible(len(tables) > 1)
        self.zone.setText(self._told("zone") or "")
        for topic, box in self.conventions.items():
            box.blockSignals(True)
            box.setCurrentText(self._told(topic) or _AS_READ)
            box.blockSignals(False)
        for widget in (self._form, self.grid):
            widget.setVisible(bool(tables))
        if tables:
            self._show_table()
        self._show_options()

    def _show_table(self) -> None:
        table = self._file.ledger.tables[self.sheets.currentIndex()]
        self.grid.clear()
        self.grid.setColumnCount(len(table.titles))
        self.grid.setRowCount(2 + len(table.rows))
        self.grid.setHorizontalHeaderLabels(list(table.titles))
        self.grid.setVerticalHeaderLabels(["Means", "Unit", *[""] * len(table.rows)])
        for number, cells in enumerate(table.rows, 2):
            for index, cell in enumerate(cells[: len(table.titles)]):
                self.grid.setItem(number, index, QTableWidgetItem(cell[:60]))
        self.grid.resizeColumnsToContents()
        for index, title in enumerate(table.titles):
            meaning = self._told("column", title) or table.meanings[index] or "ignore"
            chosen = partial(self._choose_meaning, table, index)
            self.grid.setCellWidget(0, index, _choice(f"Meaning of {title}", MEANINGS, meaning, chosen))
            self.grid.setColumnWidth(index, max(self.grid.columnWidth(index), _COLUMN_WIDTH))
            self._show_unit(index, title, meaning)

    def _show_unit(self, index: int, title: str, meaning: str) -> None:
        self.grid.removeCellWidget(1, index)
        if units := UNITS.get(meaning):
            box = _choice(
                f"Unit of {title}", (_AS_READ, *units), self._told(meaning) or _AS_READ, partial(self._correct, meaning)
            )
            self.grid.setCellWidget(1, index, box)

    def _choose_meaning(self, table: Shown, index: int, meaning: str) -> None:
        self._correct("column", meaning, table.titles[index])
        self._show_unit(index, table.titles[index], meaning)

    def _correct(self, topic: str, value: str, column: str = "") -> None:
        path = self._file.path
        file = Path(path.name) if self._names[path.name] == 1 else path.absolute()
        self._corrections = [
            each
            for each in self._corrections
            if (each.topic, each.column) != (topic, column) or each.file not in (file, *[None] * (value == _AS_READ))
        ]
        self._corrections += [] if value == _AS_READ else [Correction(topic, value, column, file)]
        self._show_options()

    def _show_options(self) -> None:
        self.options.setText(f"On the command line: {as_options(self._corrections)}" if self._corrections else "")
        self.again.setEnabled(self._corrections != list(self._reading.corrections))

    def _read_again(self) -> None:
        self.accept()
        self._reading.read_again(self._corrections)
