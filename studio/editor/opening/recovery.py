"""A copy of unsaved work, kept where the next start can find it after a crash."""

import json
import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from studio.cache import state_folder
from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.formats import project_file
from studio.formats.whole_file import write_whole
from studio.scene.project import Project

AUTOSAVE_MS = 3000
"""The longest that an edit waits, however busy the user is."""


@dataclass(frozen=True)
class Copy:
    """An ordinary project, a note of where it came from, and a lock that lasts while its editor lives."""

    path: Path

    def lock(self) -> QLockFile | None:
        lock = QLockFile(str(self.path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only when its process has gone, however old
        return lock if lock.tryLock(0) else None

    def write(self, project: Project, origin: Path | None) -> None:
        work = project.footage_work
        name = project.event.name or (work and f"the marks on {Path(work.recording.path).name}")
        note = {"name": name, "origin": origin and str(origin)}
        write_whole(self.path.with_suffix(".json"), json.dumps(note).encode())
        project_file.save(project, self.path)

    def _note(self, key: str) -> str | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            return json.loads(self.path.with_suffix(".json").read_bytes())[key]
        return None

    @property
    def origin(self) -> Path | None:
        return Path(origin) if (origin := self._note("origin")) else None

    @property
    def description(self) -> str:
        name = self.origin.name if self.origin else self._note("name") or "a project"
        return f"{name}, from {datetime.fromtimestamp(self.path.stat().st_mtime):%d %B at %H:%M}"

    def discard(self) -> None:
        for path in (self.path, self.path.with_suffix(".json")):
            with suppress(OSError):
                path.unlink()


def orphan() -> Copy | None:
    """The newest copy whose editor is no longer running."""
    with suppress(OSError):
        for path in sorted((state_folder() / "recovery").glob("*.fireball"), key=lambda path: -path.stat().st_mtime):
            if lock := Copy(path).lock():
                lock.unlock()
                return Copy(path)
    return None


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._writer = document, Background(self)
        self.copy = Copy(state_folder() / "recovery" / f"{secrets.token_hex(6)}.fireball")
        self._lock: QLockFile | None = None
        self._replaces: Copy | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self._write)
        document.changed.connect(self._schedule)
        document.footage_work_changed.connect(self._schedule)
        document.history.cleanChanged.connect(self._schedule)

    def adopt(self, recovered: Copy) -> None:
        """The old copy goes only once this editor's own has been written."""
        self._replaces = recovered
        self._write()

    def close(self) -> None:
        self._document.history.cleanChanged.disconnect(self._schedule)
        self._document.changed.disconnect(self._schedule)
        self._document.footage_work_changed.disconnect(self._schedule)
        self._timer.stop()
        self._writer.drain()
        self.copy.discard()
        if self._lock:
            self._lock.unlock()

    def _schedule(self) -> None:
        if not self._document.is_modified:
            self._timer.stop()
            self._writer.run(self.copy.discard, lambda _: None, self._warn)
        elif not self._timer.isActive():
            self._timer.start()

    def _write(self) -> None:
        project, origin, replaces = self._document.whole, self._document.path, self._replaces
        if self._lock is None:
            with suppress(OSError):  # the write below then reports it
                self.copy.path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self.copy.lock()

        def write() -> None:
            self.copy.write(project, origin)
            if replaces:
                replaces.discard()

        self._writer.run(write, lambda _: None, self._warn)

    def _warn(self, message: str) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(f"Autosave is not working, so save often. {message}")
