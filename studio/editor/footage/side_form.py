"""A form in the column beside the picture, with paragraphs that show only when they have something to say."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from studio.editor.footage.model import FootageModel
from studio.editor.widgets.forms import Form


class _Paragraphs(QLabel):
    """A form squeezes wrapped text when its column scrolls, so this asks for the height that its lines need."""

    def __init__(self, role: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", role)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        self.setMinimumHeight(0)  # or it would be the least that heightForWidth gives
        self.setMinimumHeight(max(self.heightForWidth(self.width()), 0))


class SideForm(Form):
    def __init__(self, title: str, model: FootageModel) -> None:
        super().__init__(title)
        self._model = model

    def at_top(self) -> QWidget:
        """The form with the spare height under it. Shared among its rows, that would move them as rows come and go."""
        column = QVBoxLayout(whole := QWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self)
        column.addStretch(1)
        return whole

    def _caution(self, read: Callable[[FootageModel], list[str]], role: str = "warning") -> QLabel:
        widget = _Paragraphs(role)
        self.rows.addRow(widget)
        self.watch(lambda: self._say(widget, "\n\n".join(read(self._model))))
        return widget

    def _say(self, widget: QLabel, text: str) -> None:
        widget.setText(text)
        self.rows.setRowVisible(widget, bool(text))
