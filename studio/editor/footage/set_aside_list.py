"""The list of what the search set aside, and why. A click takes one anyway."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from studio.editor.footage.model import FootageModel

_MOST_HEIGHT_PX = 150


class SetAsideList(QListWidget):
    """A row stays when it is taken, so that a double click cannot take its neighbour too."""

    def __init__(self, model: FootageModel) -> None:
        super().__init__()
        self._model = model
        self.setAccessibleName("Set aside")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._take)
        self.itemActivated.connect(self._take)

    def _take(self, item: QListWidgetItem) -> None:
        self._model.take(item.text()[0])

    def refresh(self) -> None:
        model = self._model
        rows = [
            f"{letter}{' (taken)' if model.work.index_of(candidate) is not None else ''}: {candidate.reason}"
            for letter, candidate in model.set_aside.items()
        ]
        if len(rows) != self.count():
            self.clear()
            self.addItems(rows)
        for index, text in enumerate(rows):
            self.item(index).setText(text)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        self.executeDelayedItemsLayout()
        rows_px = sum(self.visualItemRect(self.item(index)).height() + 4 for index in range(self.count()))
        self.setFixedHeight(min(rows_px + 2 * self.frameWidth() + 2, _MOST_HEIGHT_PX))
