"""Small widgets that several panels use. Text in them is always plain, since much of it is the user's."""

from collections.abc import Callable
from html import escape
from typing import Any

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QIcon, QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QToolButton,
    QToolTip,
    QWidget,
)

from studio.editor.widgets import theme
from studio.editor.widgets.focus import ENTER_KEYS
from studio.errors import StudioError


def label(text: str = "", role: str = "", *, wraps: bool = True) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
    widget.setProperty("role", role)
    return widget


def button(text: str, call: Callable[[], object], *, primary: bool = False, tip: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setToolTip(tip)
    widget.setProperty("primary", primary)
    widget.clicked.connect(lambda: call())
    return widget


def ask(parent: QWidget, title: str, text: str, choices: dict[str, Callable[[], object]]) -> None:
    """Put a question with some answers besides Cancel. Enter gives the first."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    answers = [box.addButton(name, QMessageBox.ButtonRole.AcceptRole) for name in choices]
    for answer, call in zip(answers, choices.values(), strict=True):
        answer.clicked.connect(lambda _=False, call=call: call())
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(answers[0])
    box.open()


class _Card(QToolButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.click() if event.key() in ENTER_KEYS else super().keyPressEvent(event)


def card(text: str, picture: QIcon, size: QSize, call: Callable[[], object]) -> QToolButton:
    widget = _Card(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    widget.setText(text)
    widget.setIcon(picture)
    widget.setIconSize(size)
    widget.setProperty("role", "card")
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.clicked.connect(lambda: call())
    return widget


def row(*parts: QWidget | None) -> QWidget:
    """Widgets side by side. A part that is None stands for space that stretches."""
    widget = QWidget()
    layout = QHBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        layout.addStretch() if part is None else layout.addWidget(part)
    return widget


class NumberBox(QDoubleSpinBox):
    """Takes a decimal point or a decimal comma, and never a thousands mark, so that 51,5 cannot become 515."""

    def __init__(self, low: float, high: float, decimals: int, suffix: str = "", step: float = 0.1) -> None:
        super().__init__(decimals=decimals, minimum=low, maximum=high, suffix=suffix, singleStep=step)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale.c())
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(70)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate(text.replace(",", ".").replace("−", "-"), position)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a panel must not change the values that pass under the pointer."""
        super().wheelEvent(event) if self.hasFocus() else event.ignore()


class CoordinateBox(NumberBox):
    """A box for degrees that also takes 38°54'21"N or 1.5 W. It says why if it cannot read what is typed."""

    def __init__(self, parse: Callable[[str], float], *limits: Any) -> None:
        self._parse = parse
        super().__init__(*limits)

    def _typed(self, text: str) -> float:
        return self._parse(text.removesuffix(self.suffix()))

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        try:
            self._typed(text)
        except StudioError:
            return QValidator.State.Intermediate, text, position
        return QValidator.State.Acceptable, text, position

    def valueFromText(self, text: str) -> float:
        try:
            return self._typed(text)
        except StudioError:
            return self.value()

    def fixup(self, text: str) -> str:
        try:
            self._typed(text)
        except StudioError as error:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), f"<p>{escape(str(error))}</p>")
        return text


class Banner(QFrame):
    """A message with its remedies, which stops no work."""

    def __init__(self, colour: str, icon_name: str) -> None:
        super().__init__()
        self.setStyleSheet(
            f"Banner {{ background: {theme.RAISED}; border-left: 3px solid {colour}; }}"
            f"QPushButton {{ border-color: {theme.FAINT}; }}"
        )
        self.text = label()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: list[QPushButton] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(12, 5, 8, 5)
        self._layout.addWidget(QLabel(pixmap=theme.icon(icon_name, colour).pixmap(QSize(18, 18))))
        self._layout.addWidget(self.text, 1)
        self.hide()

    def say(self, text: str, choices: dict[str, Callable[[], object]] | None = None) -> None:
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.text.setText(text)
        self.buttons = [button(name, call) for name, call in (choices or {"Dismiss": self.hide}).items()]
        for new in self.buttons:
            self._layout.addWidget(new)
        self.show()
