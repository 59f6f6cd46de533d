"""The recordings that the timeline's sounds are cut from, read in the background."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, Signal

from studio.editor.background import Background
from studio.errors import InputError, StudioError
from studio.export.sound.recording import Meanwhile, Recording, recording_of
from studio.formats.media.stamp import Stamp, stamp_if_there


def until_set(cancelled: Event) -> Meanwhile:
    def meanwhile() -> None:
        if cancelled.is_set():
            raise StudioError("The reading was cancelled", "Try again")

    return meanwhile


def read_each(paths: Iterable[str], meanwhile: Meanwhile) -> dict[str, Recording | InputError]:
    found: dict[str, Recording | InputError] = {}
    for path in paths:
        try:
            found[path] = recording_of(Path(path), meanwhile)
        except InputError as error:
            found[path] = error
    return found


class Shelf(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.reader, self._stopped = Background(self), Event()
        self.meanwhile = until_set(self._stopped)
        self._stamps: dict[str, Stamp | None] = {}
        self._found: dict[str, Recording | InputError] = {}

    def hold(self, paths: Iterable[str]) -> None:
        """Keep just these files, and read those that are new or have changed."""
        stamps = {path: stamp_if_there(path) for path in paths}
        if stamps == self._stamps:
            return
        self._found = {path: self._found[path] for path in self._found if stamps.get(path, 0) == self._stamps[path]}
        self._stamps = stamps
        unread = [path for path in stamps if stamps[path] and path not in self._found]
        self.reader.run(partial(read_each, unread, self.meanwhile), self._take, self.failed.emit)
        self.changed.emit()

    def _take(self, found: dict[str, Recording | InputError]) -> None:
        self._found |= found
        self.changed.emit()

    def recording(self, path: str) -> Recording | None:
        return found if isinstance(found := self._found.get(path), Recording) else None

    def length_s(self, path: str) -> float | None:
        return recording.duration_s if (recording := self.recording(path)) else None

    def trouble(self, path: str) -> str | None:
        """One word for what is wrong with a file, if anything is known to be."""
        if path in self._stamps and self._stamps[path] is None:
            return "Missing"
        return "Unreadable" if isinstance(self._found.get(path), InputError) else None

    def stop(self) -> None:
        self._stopped.set()
        self.reader.drain()
