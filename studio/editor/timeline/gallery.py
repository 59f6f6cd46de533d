"""The shots that can be added, shown with this event in them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPixmap
from PySide6.QtWidgets import QDialog, QGridLayout, QToolButton, QVBoxLayout, QWidget

from studio.editor import vocabulary
from studio.editor.drawing.preview import Preview
from studio.editor.state.document import Document
from studio.editor.state.fall_offer import wants_dark_flight
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, card, label, row
from studio.scene.director import SHOTS, why_not
from studio.scene.film import SHOT_KINDS, ShotKind
from studio.scene.repertoire import RECIPES

_PICTURE, _CARD_WIDTH = QSize(176, 99), 204
_COLUMNS = 6
_GROUPS = {
    "OF THE EVENT": SHOT_KINDS,
    "CARDS, PICTURES AND CHARTS": tuple(kind for kind in SHOTS if kind not in SHOT_KINDS),
}
_ICONS = {"photo": "image-outline", "clip": "video-outline", "fall": "map-marker-path", "camera": "cctv"}
_ICONS |= {"witnesses": "account-group-outline"}
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
}


class Gallery(QDialog):
    def __init__(self, parent: QWidget, document: Document, preview: Preview, add: Callable[[ShotKind], None]) -> None:
        super().__init__(parent)
        self._document, self._preview, self._add = document, preview, add
        self.setWindowTitle("Add a shot")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grid = QGridLayout(self)
        grid.setSpacing(8)
        self.cards: dict[ShotKind, QToolButton] = {}
        self._cells: dict[QObject, tuple[int, int]] = {}
        self._undrawn = {"photo", "clip"}  # they have no picture until a file is chosen
        for heading, kinds in _GROUPS.items():
            grid.addWidget(label(heading, "section"), grid.rowCount(), 0, 1, _COLUMNS)
            top = grid.rowCount()
            for number, kind in enumerate(filter(self._suits, kinds)):
                self.cards[kind] = made = self._card(kind)
                self._cells[made] = cell = (top + number // _COLUMNS, number % _COLUMNS)
                grid.addWidget(made, *cell)
        hint = label(
            "The new shot goes after the one at the playhead. Arrows choose, and Enter adds.", "hint", wraps=False
        )
        grid.addWidget(row(hint, None, button("Cancel", self.reject)), grid.rowCount(), 0, 1, _COLUMNS)
        preview.thumbnails_drawn.connect(self._show_pictures)
        self._show_pictures()
        next(made for made in self.cards.values() if made.isEnabled()).setFocus()

    def _suits(self, kind: ShotKind) -> bool:
        """Shots for another kind of evidence are not shown at all, which keeps the gallery within a small screen."""
        return self._document.basis in RECIPES[kind].serves

    def _card(self, kind: ShotKind) -> QToolButton:
        (name, about), stage = vocabulary.SHOTS[kind], self._document.stage
        lacking = why_not(kind, stage.solution) if stage else None
        is_offered = not lacking or wants_dark_flight(self._document, kind)
        if lacking:
            self._undrawn.add(kind)
            reason = lacking.partition(":")[0].partition(". ")[0].removeprefix("This event ").capitalize()
            about = "Where stones may lie. Needs dark flight" if is_offered else reason
        picture = theme.icon(_ICONS.get(kind, "movie-open-outline"), theme.FAINT)
        made = card(f"{name}\n \n ", picture, _PICTURE, partial(self._choose, kind))
        made.setFixedWidth(_CARD_WIDTH)
        made.setStyleSheet("QToolButton { font-weight: 600; }")
        made.setAccessibleDescription(about)
        words = label(about, "hint")  # it lies over the button's two blank lines, since a button has only one font
        words.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        words.setFixedHeight(2 * self.fontMetrics().height() + 2)
        column = QVBoxLayout(made)
        column.setContentsMargins(8, 0, 8, 5)
        column.addWidget(words, alignment=Qt.AlignmentFlag.AlignBottom)
        made.setMinimumHeight(_PICTURE.height() + 3 * self.fontMetrics().height() + 21)
        made.setEnabled(is_offered)
        made.setToolTip(f"{lacking}." if lacking else "")
        made.installEventFilter(self)
        return made

    def _show_pictures(self) -> None:
        for kind, made in self.cards.items():
            if kind not in self._undrawn and (image := self._preview.thumbnail(SHOTS[kind])):
                made.setIcon(QPixmap.fromImage(image))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ARROWS:
            self._step(self._cells[watched], *_ARROWS[event.key()])
            return True
        return False

    def _step(self, start: tuple[int, int], down: int, across: int) -> None:
        """Sideways, the focus goes in reading order. Up or down, it goes to the nearest card of the next row."""
        cells = {self._cells[made]: made for made in self.cards.values() if made.isEnabled()}
        if across:
            ahead = sorted(cell for cell in cells if cell != start and (cell > start) == (across > 0))[::across]
        else:
            ahead = [cell for cell in cells if (cell[0] - start[0]) * down > 0]
            ahead.sort(key=lambda cell: (abs(cell[0] - start[0]), abs(cell[1] - start[1])))
        if ahead:
            cells[ahead[0]].setFocus()

    def _choose(self, kind: ShotKind) -> None:
        self.accept()
        self._add(kind)
