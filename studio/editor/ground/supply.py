"""Keeps the cache filled for the film and for the user's own view, once the user has agreed to that."""

import threading
from collections.abc import Iterable, Iterator
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.vocabulary import FETCH_REMEDY
from studio.fetching.fetcher import Fetcher, Leave, fetchable, with_revision
from studio.fetching.plan import ground_warnings
from studio.scene.film import Film, Keyframe
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.staging import stage_for

_REST_MS = 600
"""Nothing is asked for until the film and the camera have been still for this long."""


class _Cancelled(Exception):
    pass


def scenes_in_editor(project: Project, view: Film | None = None) -> Iterator[Scene]:
    for film in filter(None, (project.film, view)):
        yield Scene(stage_for(project.event), film, film.aspect_ratio, project.title)


class Supply(QObject):
    progressed = Signal(int, int)
    ended = Signal()
    warned = Signal(str)
    """What the maps lack, which is empty if they lack nothing."""
    failed = Signal(str)
    _advanced = Signal(int, int)

    def __init__(self, document: Document, playhead: Playhead) -> None:
        super().__init__(document)
        self._document, self._playhead = document, playhead
        self.leave_on_opening: Leave | None = None
        """What the command line allows. It holds for the first event that is opened, and for no other."""
        self._worker, self._cancelled = Background(self), threading.Event()
        self._fetcher = self._new_fetcher()
        self._supplied: object = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._start)
        self._advanced.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self._opened)
        document.changed.connect(self._wake)
        playhead.moved.connect(lambda: self._wake() if playhead.free_view else None)

    @property
    def is_idle(self) -> bool:
        return not (self._worker.busy or self._rest.isActive())

    def allow(self, addresses: Iterable[str]) -> None:
        """Allow fetching from these addresses alone, until another event is opened. What failed is tried again."""
        self._cancelled.set()
        self._document.allowed_maps = frozenset(addresses)
        self._cancelled, self._supplied = threading.Event(), None
        self._fetcher = self._new_fetcher()
        self._wake()

    def cancel(self) -> None:
        """Stop, and fetch no more until the user agrees again. The tiles that have come are kept."""
        self.allow(())

    def stop(self) -> None:
        self._cancelled.set()
        self._rest.stop()
        self._worker.drain()

    def _new_fetcher(self) -> Fetcher:
        cancelled = self._cancelled

        def heed() -> None:
            if cancelled.is_set():
                raise _Cancelled

        return Fetcher(self._document.allowed_maps.__contains__, self._advanced.emit, heed, self._advanced.emit)

    def _pass_on(self, done: int, total: int) -> None:
        if self._worker.busy:
            self.progressed.emit(done, total)

    def _opened(self) -> None:
        leave, self.leave_on_opening = self.leave_on_opening, None
        self.allow(filter(leave, fetchable(self._document.project.event.maps).values()) if leave else ())

    def _wake(self) -> None:
        if self._document.project.event.maps.chosen:
            self._rest.start()
        else:
            self._supplied = None
            self.warned.emit("")

    def _view_as_film(self) -> Film | None:
        """A film that holds the user's own view, so that its needs are found as any film's are."""
        playhead, scene = self._playhead, self._document.scene
        if not (playhead.free_view and self._document.allowed_maps and scene and (now := playhead.camera_now())):
            return None
        (rig, view), shot, at = now, playhead.shot, playhead.progress
        pose = scene.subjects.pose(rig.space, view, scene.subject_at(shot, at, view), scene.event_time_s(shot, at))
        return scene.film.but(shots=(shot.but(keyframes=(Keyframe(at=at, pose=pose),)),))

    def _start(self) -> None:
        document = self._document
        if self._worker.busy or document.solver.busy or document.problem or not document.stage:
            return  # each of these wakes it again when it ends
        project, view, fetcher = document.as_cut, self._view_as_film(), self._fetcher
        if (wanted := (with_revision(project, ""), view)) == self._supplied:
            return
        self._supplied, stored = wanted, fetcher.stored

        def work() -> list[str] | None:
            try:
                with fetcher:
                    fetched = fetcher.fetch_for(project, partial(scenes_in_editor, view=view))
            except _Cancelled:
                return None
            return ground_warnings(fetched.event, scenes_in_editor(fetched), FETCH_REMEDY)

        def end(warnings: list[str] | None) -> None:
            self.ended.emit()
            if fetcher.stored > stored:
                document.notice_tiles()
            if warnings is not None and project.event.maps.chosen == document.project.event.maps.chosen:
                self.warned.emit("".join(warnings))
            if fetcher is self._fetcher:
                document.hold_maps(None)
            self._wake()

        def fail(message: str) -> None:
            self.cancel() if document.allowed_maps else None
            end(None)
            self.failed.emit(message)

        self._worker.run(work, end, fail)
