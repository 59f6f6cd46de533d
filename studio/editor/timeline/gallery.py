"""The shots that can be added, shown with this event in them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QToolButton, QWidget

from studio.editor import vocabulary
from studio.editor.drawing.preview import Preview
from studio.editor.state.document import Document
from studio.editor.widgets import theme
from studio.editor.widgets.basics import card, label
from studio.scene.director import SHOTS, why_not
from studio.scene.film import ShotKind

_PICTURE = QSize(240, 135)
_COLUMNS = 4


class Gallery(QDialog):
    def __init__(self, parent: QWidget, document: Document, preview: Preview, add: Callable[[ShotKind], None]) -> None:
        super().__init__(parent)
        self._preview, self._add = preview, add
        self.setWindowTitle("Add a shot")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grid = QGridLayout(self)
        grid.setSpacing(10)
        grid.addWidget(label("The new shot goes after the one at the playhead.", "hint"), 0, 0, 1, _COLUMNS)
        self.cards: dict[ShotKind, QToolButton] = {}
        for number, (kind, (name, about)) in enumerate(vocabulary.SHOTS.items()):
            self.cards[kind] = card(
                f"{name}\n{about}", theme.icon("movie-open-outline", theme.FAINT), _PICTURE, partial(self._choose, kind)
            )
            self.cards[kind].setFixedWidth(_PICTURE.width() + 58)
            grid.addWidget(self.cards[kind], 1 + number // _COLUMNS, number % _COLUMNS)
            if document.stage and (lacking := why_not(kind, document.stage.solution)):
                self.cards[kind].setEnabled(False)
                self.cards[kind].setText(
                    f"{name}\n{lacking.partition(':')[0].removeprefix('This event ').capitalize()}"
                )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        grid.addWidget(buttons, grid.rowCount(), 0, 1, _COLUMNS)
        preview.thumbnails_drawn.connect(self._show_pictures)
        self._show_pictures()

    def _show_pictures(self) -> None:
        for kind, button in self.cards.items():
            if button.isEnabled() and (image := self._preview.thumbnail(SHOTS[kind])):
                button.setIcon(QPixmap.fromImage(image))

    def _choose(self, kind: ShotKind) -> None:
        self.accept()
        self._add(kind)
