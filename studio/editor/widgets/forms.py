"""Rows of controls, each bound to a way of reading a value and a way of changing it."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QFocusEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QColorDialog,
    QComboBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QSlider,
    QWidget,
)

from studio.editor.widgets.basics import NumberBox, button, label, row


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Paragraph(QPlainTextEdit):
    left: Callable[[], None]

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left()


class Form(QWidget):
    """`gesture` stays the same object while one control is being worked, so that its changes undo as one."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(12, 8, 12, 10)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.rows.addRow(label(title, "heading"))
        self.controls: dict[str, Any] = {}
        self.gesture: object = None
        self.is_current: Callable[[], bool] = lambda: True
        """Whether what the page was built for is still there. A page outlives that by a moment, and is still called."""
        self._refreshers: list[Callable[[], object]] = []

    def refresh(self) -> None:
        for refresher in self._refreshers if self.is_current() else ():
            refresher()

    def drop_typing(self) -> None:
        """Forget what is half typed, which would otherwise be handed over as the focus leaves."""
        for line in self.findChildren(QLineEdit):
            line.setModified(False)
        for paragraph in self.findChildren(QPlainTextEdit):
            paragraph.document().setModified(False)

    def watch(self, refresher: Callable[[], object]) -> None:
        """Call something whenever the page is brought up to date."""
        self._refreshers.append(refresher)

    def add(
        self,
        name: str,
        widget: QWidget,
        show: Callable[[], object] = lambda: None,
        tip: str = "",
        *,
        whole: QWidget | None = None,
        wide: bool = False,
    ) -> None:
        """Add any control. `show` brings it up to date, with its signals blocked.

        `whole` is a larger widget that holds it, and a `wide` one takes the whole row, with no name beside it.
        """

        def refresher() -> None:
            with QSignalBlocker(widget):
                show()

        widget.setToolTip(tip)
        widget.setAccessibleName(name)
        self.controls[name] = widget
        self._refreshers.append(refresher)
        self.rows.addRow(whole or widget) if wide else self.rows.addRow(name, whole or widget)

    def continuous(self, change: Callable[[Any], object]) -> tuple[Callable[[Any], None], Callable[[], None]]:
        """A change within a gesture, and the end of that gesture."""
        token = [object()]

        def step(value: Any) -> None:
            self.gesture = token[0]
            try:
                change(value)
            finally:
                self.gesture = None

        def end() -> None:
            token[0] = object()

        return step, end

    def section(self, text: str) -> None:
        self.rows.addRow(label(text.upper(), "section"))

    def hint(self, text: str | Callable[[], str]) -> QLabel:
        widget = label(text if isinstance(text, str) else "", "hint")
        if callable(text):
            self._refreshers.append(lambda: widget.setText(text()))
        self.rows.addRow(widget)
        return widget

    def warning(self, text: Callable[[], str], remedy: str, call: Callable[[], object]) -> None:
        """Add a warning and the button that mends it. Both are hidden while its text is empty."""
        words, self.controls[remedy] = label(role="warning"), button(remedy, call)

        def show() -> None:
            words.setText(text())
            for widget in (words, self.controls[remedy]):
                self.rows.setRowVisible(widget, bool(words.text()))

        self.rows.addRow(words)
        self.rows.addRow(self.controls[remedy])
        self.watch(show)

    def buttons(self, calls: Mapping[str, Callable[[], object]]) -> None:
        made = {text: button(text, call) for text, call in calls.items()}
        self.controls |= made
        self.rows.addRow(row(*made.values()))

    def enable(self, names: list[str], when: Callable[[], object]) -> None:
        self._refreshers.append(lambda: [self.controls[name].setEnabled(bool(when())) for name in names])

    def check(self, name: str, read: Callable[[], bool], change: Callable[[bool], object], tip: str = "") -> None:
        box = QCheckBox(name)
        box.toggled.connect(change)
        self.add(name, box, lambda: box.setChecked(read()), tip, wide=True)

    def number(
        self, name: str, box: NumberBox, read: Callable[[], float], change: Callable[[float], object], tip: str = ""
    ) -> None:
        step, end = self.continuous(change)
        box.valueChanged.connect(step)
        box.editingFinished.connect(end)

        def show() -> None:
            if abs(box.value() - read()) > 0.51 * 10 ** -box.decimals():  # else half-typed digits would be lost
                box.setValue(read())

        self.add(name, box, show, tip)

    def size_slider(
        self,
        read: Callable[[], float],
        change: Callable[[float], object],
        low: float = 0.3,
        high: float = 3,
        name: str = "Size",
    ) -> None:
        slider, value = (_Slider(Qt.Orientation.Horizontal), label())
        slider.setMinimum(round(low * 20))
        slider.setMaximum(round(high * 20))
        slider.setPageStep(2)
        value.setFixedWidth(42)
        step, end = self.continuous(change)
        slider.valueChanged.connect(lambda twentieths: step(twentieths / 20))
        slider.sliderReleased.connect(end)
        self._refreshers.append(lambda: value.setText(f"{read():.0%}"))
        self.add(name, slider, lambda: slider.setValue(round(read() * 20)), "", whole=row(slider, value))

    def choice(
        self,
        name: str,
        options: Mapping[Any, str],
        read: Callable[[], Any],
        change: Callable[[Any], object],
        tip: str = "",
    ) -> None:
        box, keys = _Choice(minimumContentsLength=8), list(options)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItems(list(options.values()))
        box.activated.connect(lambda index: change(keys[index]))
        self.add(name, box, lambda: box.setCurrentIndex(keys.index(read()) if read() in keys else -1), tip)

    def line(self, name: str, read: Callable[[], str], change: Callable[[str], object], tip: str = "") -> None:
        edit = QLineEdit(maxLength=500)

        def finish() -> None:
            if edit.isModified():
                edit.setModified(False)
                change(edit.text())
                self.refresh()

        def show() -> None:
            if not edit.isModified() and edit.text() != read():
                edit.setText(read())
                edit.setCursorPosition(0)

        edit.editingFinished.connect(finish)
        self.add(name, edit, show, tip)

    def paragraph(self, name: str, read: Callable[[], str], change: Callable[[str], object], tip: str = "") -> None:
        edit = _Paragraph(tabChangesFocus=True)
        edit.setFixedHeight(92)
        edit.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        edit.setMinimumWidth(80)

        def finish() -> None:
            if edit.document().isModified():
                edit.document().setModified(False)
                change(edit.toPlainText()[:2000])

        def show() -> None:
            if not edit.document().isModified() and edit.toPlainText() != read():
                edit.setPlainText(read())

        edit.left = finish
        self.add(name, edit, show, tip)

    def colour(self, read: Callable[[], str], change: Callable[[str | None], object], name: str = "Colour") -> None:
        """Add a row that chooses a colour. `change` is given None to go back to the usual one."""

        def choose() -> None:
            dialog = QColorDialog(QColor(read()), self)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.colorSelected.connect(lambda colour: change(colour.name()))
            dialog.open()

        def show() -> None:
            patch = QPixmap(16, 16)
            patch.fill(QColor(read()))
            swatch.setIcon(patch)

        swatch = button("Choose…", choose)
        self.add(name, swatch, show, "", whole=row(swatch, button("Reset", lambda: change(None))))
