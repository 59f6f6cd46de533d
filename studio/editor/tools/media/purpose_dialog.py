"""The question of what dropped pictures and videos are for."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QToolButton, QVBoxLayout, QWidget

from studio.editor.widgets import theme
from studio.editor.widgets.basics import card, label

Purpose = Literal["shot", "inset", "logo", "sound", "footage"]
_CARDS: dict[Purpose, tuple[str, str, str, str]] = {
    "shot": ("A shot", "Shots", "A new shot, after the one at the playhead", "movie-open-plus-outline"),
    "inset": ("An inset", "Insets", "A small picture over the shot at the playhead", "picture-in-picture-top-right"),
    "logo": ("The logo", "", "In a corner of every frame", "seal-variant"),
    "sound": ("Only its sound", "Only their sound", "On the timeline, with no picture", "waveform"),
    "footage": ("Footage to measure", "Footage to measure", "Find the meteor and the stars in it", "cctv"),
}
"""The name for one file and for several, what it means, and its icon."""
_ICON, _CARD_WIDTH, _NAME_WIDTH = QSize(44, 44), 168, 380


class PurposeDialog(QDialog):
    def __init__(self, parent: QWidget, paths: Sequence[Path], uses: Mapping[Purpose, Callable[[], object]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add to the project")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        name = self.fontMetrics().elidedText(paths[0].name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
        question = f"What are these {len(paths)} files for?" if paths[1:] else f"What is {name} for?"
        column, choices = QVBoxLayout(self), QGridLayout()
        column.setSpacing(12)
        column.addWidget(label(question, "heading", wraps=False))
        column.addLayout(choices)
        for place, (purpose, use) in enumerate(uses.items()):
            one, several, about, icon = _CARDS[purpose]
            picture, name = theme.icon(icon, theme.ACCENT), several if paths[1:] else one
            choice, words = card(name, picture, _ICON, partial(self._choose, use)), label(about, "hint")
            choice.setFixedWidth(_CARD_WIDTH)
            choice.setAccessibleDescription(about)
            words.setFixedWidth(_CARD_WIDTH)
            words.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
            choices.addWidget(choice, 0, place)
            choices.addWidget(words, 1, place)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        column.addWidget(buttons)
        self.findChildren(QToolButton)[0].setFocus()

    def _choose(self, use: Callable[[], object]) -> None:
        self.accept()
        use()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter takes the choice that has the focus, and not Cancel."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(
            focused := self.focusWidget(), QToolButton
        ):
            focused.click()
        else:
            super().keyPressEvent(event)
