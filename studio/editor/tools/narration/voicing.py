"""The speaking of a script, away from the window's thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, Signal

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.errors import StudioError
from studio.export.narration import voices
from studio.export.narration.narrating import Progress, fitted_film, spoken_by, with_voice
from studio.export.narration.speaking import speak, unspoken
from studio.scene.film import Film
from studio.scene.scene import Scene


class Voicing(QObject):
    """It downloads only in `begin`. By itself it only keeps a voice that is already here up to date with the words."""

    progressed = Signal(str, int, int)
    changed = Signal()
    """More has been spoken, or the work has begun, failed or been cancelled."""
    spoke = Signal(float)
    """The script was spoken, which made the film so many seconds longer."""
    installed = Signal(str)

    def __init__(self, parent: QObject, document: Document, worker: Background) -> None:
        super().__init__(parent)
        self._document, self._worker, self._stopped = document, worker, Event()
        self.is_working = False
        """Whether it is doing something that the user asked for, and can cancel."""
        self.problem = ""
        self._catching_up: object = None
        self._edit: tuple[Film, str, object] | None = None
        """The film after the last edit of its words, with that edit's name and gesture."""
        document.opened.connect(self.cancel)
        document.changed.connect(self._catch_up)

    def _run(self, task: Callable[[Progress], object], done: Callable[..., object], *, is_asked: bool) -> None:
        def progress(text: str, count: int, total: int) -> None:
            if stopped.is_set():
                raise StudioError("It was cancelled", "Start it again")
            self.progressed.emit(text, count, total)

        def finish(result: object) -> None:
            self.is_working, self._catching_up = False, None
            done(result)
            self.changed.emit()

        self._stopped.set()
        stopped = self._stopped = Event()
        self.is_working, self.problem = is_asked, ""
        self._worker.run(partial(task, progress), finish, self._fail)
        self.changed.emit()

    def _fail(self, problem: str) -> None:
        self.is_working, self.problem = False, problem
        self.changed.emit()

    def cancel(self) -> None:
        self._stopped.set()
        self._worker.drop()
        self.is_working, self.problem, self._catching_up = False, "", None
        self.changed.emit()

    def install(self, path: Path) -> None:
        self._run(lambda progress: voices.install(path), self.installed.emit, is_asked=True)

    def begin(self, name: str) -> None:
        """Speak the script with a voice, which is downloaded if need be, and then lengthen the shots."""

        def adopt(_: object) -> None:
            document = self._document
            if scene := document.scene:
                voiced = Scene(scene.stage, with_voice(scene.film, name), scene.subjects.aspect, scene.title)
                document.edit_film("Speak the script", fitted_film(voiced))
                self.spoke.emit(document.film.duration_s - scene.film.duration_s)

        if scene := self._document.scene:
            self._run(partial(spoken_by, scene, name), adopt, is_asked=True)

    def fit_once_spoken(self, text: str, gesture: object) -> None:
        """Lengthen the shots as part of the edit just made, as soon as the length of its new words is known."""
        self._edit = (self._document.film, text, gesture)
        if not self._worker.busy:
            self._fit()

    def _fit(self, _: object = None) -> None:
        edit, self._edit, scene = self._edit, None, self._document.scene
        if edit and scene and edit[0] == scene.film and not self._document.history.canRedo():
            self._document.edit_film(edit[1], fitted_film(scene), edit[2])

    def _catch_up(self) -> None:
        """The same sentences are not begun again, so a drag neither restarts the voice nor repeats its failure."""
        voice = self._document.film.narration.voice
        if self.is_working or not (voice or self._catching_up):
            return
        scene = self._document.scene
        if not (scene and (lines := unspoken(scene))):
            if self.problem or self._catching_up:
                self.cancel()
        elif self._catching_up != (voice, lines):
            self._catching_up = (voice, lines)
            self._run(lambda progress: speak(scene, partial(progress, "Speaking")), self._fit, is_asked=False)
