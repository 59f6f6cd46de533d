"""What the window shows of fetching: its progress in the status bar, and a banner for what the maps lack."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QWidget

from studio.editor.ground.supply import Supply
from studio.editor.widgets.basics import Banner, button, label


class FetchStatus(QWidget):
    def __init__(self, supply: Supply, banner: Banner, choose: Callable[[], object]) -> None:
        super().__init__()
        self._banner, self._choose, self._warning = banner, choose, ""
        self.text, self._bar = label(wraps=False), QProgressBar(textVisible=False)
        self._bar.setFixedWidth(140)
        cancel = button("Cancel", supply.cancel, tip="Stop fetching. The tiles that have come are kept")
        cancel.setStyleSheet("padding: 1px 10px")
        layout = QHBoxLayout(self)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self.text, self._bar, cancel):
            layout.addWidget(part)
        supply.progressed.connect(self._show_progress)
        supply.ended.connect(self.hide)
        supply.warned.connect(self._warn)
        self.hide()

    def _show_progress(self, done: int, total: int) -> None:
        self.text.setText(f"Fetching tiles: {done} of {total}")
        self._bar.setRange(0, total)
        self._bar.setValue(done)
        self.show()

    def _warn(self, warning: str) -> None:
        """A warning that was dismissed comes back only if it changes."""
        if warning != self._warning:
            self._warning, choices = warning, {"Sharp ground…": self._choose, "Dismiss": self._banner.hide}
            self._banner.say(warning, choices) if warning else self._banner.hide()
