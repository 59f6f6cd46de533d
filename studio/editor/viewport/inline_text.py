"""Typing over a caption or label where it stands in the picture."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit, QPlainTextEdit, QVBoxLayout, QWidget

from studio.editor.widgets import theme
from studio.editor.widgets.basics import label


class InlineText(QFrame):
    """Enter or a click elsewhere keeps the words; Esc drops them; Shift+Enter starts a new line of text."""

    cancelled = Signal()

    def __init__(
        self, parent: QWidget, over: QRect, heading: str, text: str | None, keep: Callable[[str, str], None]
    ) -> None:
        super().__init__(parent)
        self._keep: Callable[[str, str], None] | None = keep
        self.setStyleSheet(
            f"InlineText {{ background: {theme.BASE}; border: 1px solid {theme.ACCENT}; border-radius: 4px; }}"
            "QLineEdit { font-size: 19px; font-weight: 600; border: none; } QPlainTextEdit { border: none; }"
        )
        self.heading = QLineEdit(
            heading, placeholderText="Label" if text is None else "Heading", maxLength=200 if text is None else 500
        )
        self.text = QPlainTextEdit(text or "", placeholderText="Text", tabChangesFocus=True)
        self.text.setFixedHeight(62)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(5, 4, 5, 4)
        layout.setSpacing(2)
        for part in (self.heading, self.text, label("Enter keeps it · Esc cancels", "hint")):
            layout.addWidget(part)
            part.installEventFilter(self)
        self.text.setVisible(text is not None)
        width = min(max(over.width() + 24, 220 if text is None else 380), parent.width())
        height = max(self.sizeHint().height(), over.height() + 10)
        x, y = min(over.left() - 6, parent.width() - width), min(over.top() - 5, parent.height() - height)
        self.setGeometry(max(x, 0), max(y, 0), width, height)
        self.show()
        self.heading.setFocus()
        self.heading.selectAll()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            focus = QApplication.focusWidget()
            if focus is not None and not self.isAncestorOf(focus) and not QApplication.activePopupWidget():
                self.finish()
        elif isinstance(event, QKeyEvent) and event.type() in (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride):
            enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            if event.key() == Qt.Key.Key_Escape or (
                enter and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            ):
                event.accept()
                if event.type() == QEvent.Type.KeyPress:
                    self.finish(keep=enter)
                    if not enter:
                        self.cancelled.emit()
                return True
        return False

    def finish(self, *, keep: bool = True) -> None:
        call, self._keep = self._keep, None
        if call is None:
            return
        if (parent := self.parentWidget()) and self.isAncestorOf(QApplication.focusWidget() or parent):
            parent.setFocus()
        self.hide()
        self.deleteLater()
        if keep:
            call(self.heading.text(), self.text.toPlainText()[:2000])
