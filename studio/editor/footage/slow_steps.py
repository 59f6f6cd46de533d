"""The slow steps that go through a whole recording. They run one at a time, and say how far they have got."""

from PySide6.QtCore import QObject, Signal

from studio.editor.background import Background
from studio.errors import InputError
from studio.reduction.footage.detection import Progress


class SlowSteps(Background):
    advanced = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._token = object()
        self.doing = ""

    def announce(self, name: str) -> Progress:
        """Stop the step that is running, and give the means for the next to say how far it has got."""
        self.doing, self._token = f"{name}…", (token := object())

        def progress(done: int, total: int) -> None:
            if token is not self._token:
                raise InputError("The search was stopped", "Open the recording again")
            if (percent := 100 * done // total) > 100 * (done - 1) // total:
                self.doing = f"{name}… {percent} %"
                self.advanced.emit()

        return progress

    def drop(self) -> None:
        self._token = object()
        super().drop()
