"""Work that must not hold the window."""

import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from studio.errors import StudioError


class Background(QObject):
    """Runs one task at a time. A new task supersedes those before it, whose results are dropped."""

    _finished = Signal(int, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1)
        self._latest = 0
        self.busy = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def run(self, task: Callable[[], Any], done: Callable[[Any], object], failed: Callable[[str], object]) -> None:
        """`done` or `failed` is called on the window's thread."""
        self._latest += 1
        self.busy, number = True, self._latest

        def work() -> None:
            if number != self._latest:
                return
            try:
                self._finished.emit(number, done, [task()])
            except StudioError as error:
                self._finished.emit(number, failed, [str(error)])
            except Exception as error:
                traceback.print_exception(error)
                self._finished.emit(number, failed, [f"Something unexpected failed ({type(error).__name__}: {error})."])

        self._thread.submit(work)

    def _deliver(self, number: int, call: Callable[[Any], object], result: list[Any]) -> None:
        if number == self._latest:
            self.busy = False
            call(*result)

    def drop(self) -> None:
        """Drop what is waiting, and the result of what is running."""
        self._latest += 1
        self.busy = False

    def drain(self) -> None:
        """Drop what is waiting, and wait for what is running."""
        self.drop()
        self._thread.submit(int).result()
