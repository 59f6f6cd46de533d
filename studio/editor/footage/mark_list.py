"""The list of the marks of scenery, each with how far the plate misses it."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from studio.editor.footage import spots
from studio.editor.footage.model import FootageModel
from studio.editor.footage.reference_drawing import COLOURS, SUSPECT, degrees
from studio.editor.widgets import theme

_MOST_ROWS = 6
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class MarkList(QTreeWidget):
    def __init__(self, model: FootageModel) -> None:
        super().__init__()
        self._model = model
        self.setRootIsDecorated(False)
        self.setHeaderLabels(["Mark", "Miss"])
        self.headerItem().setTextAlignment(1, _RIGHT)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.currentItemChanged.connect(lambda item: model.pick(self.indexOfTopLevelItem(item) if item else None))

    def refresh(self) -> None:
        model, references = self._model, self._model.work.references
        with QSignalBlocker(self):
            if self.topLevelItemCount() != len(references):
                self.clear()
                self.addTopLevelItems([QTreeWidgetItem() for _ in references])
            for index, (reference, title) in enumerate(zip(references, spots.titles(references), strict=True)):
                item, miss = self.topLevelItem(index), model.match.misses.get(reference)
                assert item is not None
                is_suspect = miss is not None and miss.left_out
                item.setIcon(0, theme.icon(spots.ICONS[reference.kind], COLOURS[reference.kind]))
                item.setText(0, title)
                item.setText(1, f"{'left out · ' if is_suspect else ''}{degrees(miss.miss_deg)} " if miss else "")
                item.setForeground(1, QColor(SUSPECT if is_suspect else theme.SOFT))
                item.setTextAlignment(1, _RIGHT)
            current = QModelIndex() if model.picked is None else self.model().index(model.picked, 0)
            if current != self.currentIndex().siblingAtColumn(0):
                flags = QItemSelectionModel.SelectionFlag
                self.selectionModel().setCurrentIndex(current, flags.ClearAndSelect | flags.Rows)
        rows_px = min(len(references), _MOST_ROWS) * max(self.sizeHintForRow(0), 0)
        self.setFixedHeight(self.header().sizeHint().height() + rows_px + 4)
