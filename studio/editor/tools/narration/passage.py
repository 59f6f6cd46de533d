"""One shot's part of the script, as the Script window shows it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QSizePolicy, QToolTip, QWidget

from studio.editor.tools.narration.script_book import ScriptBook
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label
from studio.export.narration.presenter import clock
from studio.scene.repertoire import RECIPES
from studio.scene.story.narration import LONGEST_SPEECH

_MARGIN_PX, _LEAST_LINES, _NAME_PX = 8, 2, 205


class WordsBox(QPlainTextEdit):
    """The words of one shot. It grows with them, and hands them over when the user leaves it."""

    def __init__(self, book: ScriptBook, index: int) -> None:
        super().__init__(tabChangesFocus=True)
        self._book, self._index = book, index
        self.setPlaceholderText("Nothing is said over this shot.")
        self.setAccessibleName(f"The words of shot {index + 1}")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(80)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.document().setDocumentMargin(_MARGIN_PX)
        self.document().setModified(False)  # a margin counts as an edit
        self.document().documentLayout().documentSizeChanged.connect(self._grow)
        self.textChanged.connect(self._keep_within_bounds)

    def _grow(self) -> None:
        lines = max(round(self.document().size().height()), _LEAST_LINES)
        self.setFixedHeight(lines * (self.fontMetrics().lineSpacing() + 1) + 2 * (_MARGIN_PX + self.frameWidth()) + 2)

    def _keep_within_bounds(self) -> None:
        """What is too long is refused as it is typed or pasted, rather than cut short unseen."""
        if len(self.toPlainText()) > LONGEST_SPEECH and self.document().isUndoAvailable():
            self.undo()
            QToolTip.showText(self.mapToGlobal(self.rect().topLeft()), f"A shot can hold {LONGEST_SPEECH} letters.")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._grow()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.hand_over()

    def hand_over(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._book.write(self._index, self.toPlainText())

    def refresh(self) -> None:
        self.setEnabled(self._book.can_speak_over(self._index))
        if not self.document().isModified() and self.toPlainText() != (words := self._book.words(self._index)):
            self.setPlainText(words)


def show_timing(widget: QWidget, book: ScriptBook, index: int) -> None:
    widget.setStyleSheet(f"color: {theme.WARNING if book.is_faulty(index) else theme.SOFT}")


class Passage(QWidget):
    def __init__(self, book: ScriptBook, index: int) -> None:
        super().__init__()
        self._book, self._index = book, index
        self.name, self.timing, self.box = label(wraps=False), label(wraps=False), WordsBox(book, index)
        self.name.setStyleSheet("font-weight: 600")
        self.name.setFixedWidth(_NAME_PX)
        self.box.setStyleSheet("font-size: 14px")
        self.reset = button("", lambda: book.reset(index), tip="Go back to the automatic words")
        self.reset.setIcon(theme.icon("restore"))
        self.reset.setAccessibleName("Use the automatic words")
        (policy := self.reset.sizePolicy()).setRetainSizeWhenHidden(True)
        self.reset.setSizePolicy(policy)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 6, 0)
        grid.setVerticalSpacing(3)
        grid.addWidget(self.name, 0, 0)
        grid.addWidget(self.timing, 1, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.box, 0, 1, 2, 1)
        grid.addWidget(self.reset, 0, 2, 2, 1, Qt.AlignmentFlag.AlignTop)
        grid.setRowStretch(1, 1)

    def refresh(self) -> None:
        book, index, film = self._book, self._index, self._book.document.film
        self.name.setText(f"{clock(film.start_s(index))}   {RECIPES[film.shots[index].kind].title}")
        self.timing.setText(book.timing_words(index))
        show_timing(self.timing, book, index)
        self.reset.setVisible(book.is_edited(index))
        self.box.refresh()
