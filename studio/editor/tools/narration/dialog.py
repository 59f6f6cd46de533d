"""The window that holds the whole script."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QScrollArea, QVBoxLayout, QWidget

from studio.editor.tools.narration.passage import Passage
from studio.editor.tools.narration.script_book import ScriptBook
from studio.editor.tools.narration.voice_row import VoiceRow
from studio.editor.widgets.basics import button, label, row

_ABOUT = "The words come from the solution. Change any of them, and write figures in digits: they are read as words."


class ScriptDialog(QDialog):
    def __init__(self, parent: QWidget, book: ScriptBook, export: Callable[[QWidget], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Script")
        self.resize(880, 640)
        self._book = book
        self.passages: list[Passage] = []
        self._page = QScrollArea(widgetResizable=True)
        self._page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.voice = VoiceRow(book, self._hand_over)
        self.total = label(wraps=False)
        self.fit = button(
            "Fit Shots to Words", self._after_typing(book.fit), tip="Lengthen the shots that are too short"
        )
        self.subtitles = QCheckBox("Make the subtitles from the script")
        self.subtitles.toggled.connect(book.use_as_subtitles)
        for_a_presenter = button("Export Script…", self._after_typing(lambda: export(self)), tip="Write it as a text")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        layout.addWidget(label(_ABOUT, "hint"))
        layout.addWidget(self._page, 1)
        layout.addWidget(row(self.total, None, self.fit))
        layout.addWidget(label("READ BY A SYNTHETIC VOICE", "section"))
        layout.addWidget(self.voice)
        layout.addWidget(label("READ BY A PRESENTER", "section"))
        layout.addWidget(row(for_a_presenter, self.subtitles, None, button("Close", self.accept)))
        book.changed.connect(self._refresh)
        book.document.opened.connect(self._drop)

    def present(self, index: int) -> None:
        self.voice.offer()
        self.open()
        self._refresh()
        self.passages[index].box.setFocus()
        self._page.ensureWidgetVisible(self.passages[index])

    def done(self, result: int) -> None:
        """However it is closed, what was typed is kept."""
        self._hand_over()
        super().done(result)

    def _drop(self) -> None:
        """Words that were being typed belong to a project that has gone."""
        for passage in self.passages:
            passage.box.document().setModified(False)
        self.reject()

    def _hand_over(self) -> None:
        for passage in self.passages:
            passage.box.hand_over()

    def _after_typing(self, call: Callable[[], object]) -> Callable[[], object]:
        def both() -> None:
            self._hand_over()
            call()

        return both

    def _lay_out(self, count: int) -> None:
        self.passages, page = [Passage(self._book, index) for index in range(count)], QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 6, 0, 6)
        layout.setSpacing(10)
        for passage in self.passages:
            layout.addWidget(passage)
        layout.addStretch()
        self._page.setWidget(page)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        book, film = self._book, self._book.document.film
        if len(self.passages) != len(film.shots):
            self._lay_out(len(film.shots))
        for passage in self.passages:
            passage.refresh()
        needed_s = book.fitted_length_s
        more = f", and will last about {needed_s:.0f} s once its shots fit the words" * (needed_s > film.duration_s)
        self.total.setText(f"The film lasts {film.duration_s:.1f} s{more}.")
        self.fit.setEnabled(bool(more))
        with QSignalBlocker(self.subtitles):
            self.subtitles.setChecked(bool(film.narration.voice or film.narration.subtitles))
        self.subtitles.setEnabled(not film.narration.voice)
        self.voice.refresh()
