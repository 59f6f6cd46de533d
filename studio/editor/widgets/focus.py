"""Working the window from the keyboard: a ring round whichever control has the focus, and that control's own keys."""

from PySide6.QtCore import QEvent, QObject, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QPushButton,
    QTabBar,
    QWidget,
)

_BY_KEYBOARD = Qt.WidgetAttribute.WA_KeyboardFocusChange
"""Qt sets this on a window once Tab has moved the focus in it."""
_OUTSET = 3
_Key = Qt.Key
ENTER_KEYS = (_Key.Key_Return, _Key.Key_Enter)
_SIDEWAYS = (_Key.Key_Left, _Key.Key_Right, _Key.Key_Home, _Key.Key_End)
_OWN_KEYS = {
    QAbstractButton: (_Key.Key_Space,),
    QComboBox: (_Key.Key_Space,),
    QAbstractSlider: _SIDEWAYS,
    QTabBar: _SIDEWAYS,
    QAbstractItemView: (_Key.Key_Space, *_SIDEWAYS),
}
"""These keys would otherwise play the film or step through it."""


class Ring(QWidget):
    """It lies just outside its control if there is room, and lasts until the control loses the focus."""

    def __init__(self, control: QWidget, parent: QWidget) -> None:
        super().__init__(parent)
        self.control = control
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        control.installEventFilter(self)
        control.destroyed.connect(self.deleteLater)
        self._place()
        self.show()

    def _place(self) -> None:
        if parent := self.parentWidget():
            around = self.control.geometry().adjusted(-_OUTSET, -_OUTSET, _OUTSET, _OUTSET)
            self.setGeometry(around.intersected(parent.rect()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().link(), 2))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 6, 6)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.Move, QEvent.Type.Resize):
            self._place()
        elif kind == QEvent.Type.FocusOut and isinstance(event, QFocusEvent):
            if event.reason() != Qt.FocusReason.PopupFocusReason:
                watched.removeEventFilter(self)
                self.hide()
                self.deleteLater()
        elif isinstance(event, QKeyEvent):
            return self._take_key(event)
        return False

    def _take_key(self, event: QKeyEvent) -> bool:
        own = [key for sort, keys in _OWN_KEYS.items() if isinstance(self.control, sort) for key in keys]
        if event.type() == QEvent.Type.ShortcutOverride and event.key() in own:
            event.accept()
            return True
        if event.type() == QEvent.Type.KeyPress and event.key() in ENTER_KEYS and isinstance(self.control, QPushButton):
            self.control.click()  # and not the dialog's default button
            return True
        return False


def follow_focus(old: QWidget | None, new: QWidget | None) -> None:
    """Ring a control that was reached from the keyboard. A click puts the rings away until Tab is next pressed."""
    if new is None or new.isWindow() or (parent := new.parentWidget()) is None:
        return
    if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
        new.window().setAttribute(_BY_KEYBOARD, False)
    elif new.window().testAttribute(_BY_KEYBOARD) and new.property("role") != "card":
        Ring(new, parent)
