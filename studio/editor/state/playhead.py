"""Where in the film the viewport is, and where the user has moved the camera."""

from time import perf_counter

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from studio.editor import messages
from studio.editor.state.document import Document
from studio.scene.camera import Rig, View
from studio.scene.film import Shot
from studio.scene.inspection import Inspection, inspected
from studio.scene.scene import space_of
from studio.scene.state import State

FPS = 30


class Playhead(QObject):
    moved = Signal()
    dropped_view = Signal()
    inspected = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.seconds = 0.0
        self.loops = False
        self.free_view: View | None = None
        """The user's own view, which replaces the film's until the playhead moves or it becomes a keyframe."""
        self.framed_subject: str | None = None
        self.inspection = Inspection()
        self._free_space = ""
        self._film_began_s: float | None = None
        """While it plays, this is what the clock read at the film's time 0."""
        self._ticks = QTimer(self, interval=1000 // FPS, timerType=Qt.TimerType.PreciseTimer)
        self._ticks.timeout.connect(self._tick)
        document.opened.connect(self._rewind)
        document.changed.connect(self._stay_in_film)

    @property
    def is_playing(self) -> bool:
        return self._ticks.isActive()

    @property
    def shot_index(self) -> int:
        return self._document.film.locate(self.seconds)[0]

    @property
    def shot(self) -> Shot:
        return self._document.film.shots[self.shot_index]

    @property
    def progress(self) -> float:
        return self.shot.progress(self._document.film.locate(self.seconds)[1])

    def seconds_at(self, clock_s: float) -> float | None:
        """Where it will be at a reading of `perf_counter`, if the film does not end first. None if it is paused.

        Any thread may ask.
        """
        began_s = self._film_began_s
        return None if began_s is None else clock_s - began_s

    def camera_now(self) -> tuple[Rig, View] | None:
        scene = self._document.scene
        if scene is None or self.shot.setting == "flat":
            return None
        rig = scene.subjects.rigs[space_of(self.shot)]
        return rig, rig.above_ground(self.free_view or scene.view(self.shot, self.progress))

    def state_now(self) -> State | None:
        scene = self._document.scene
        return inspected(scene.bare_state(self.shot, self.progress, self.free_view), self.inspection) if scene else None

    def frame_request(self) -> messages.Message:
        """What a drawing process needs to show what the viewport does."""
        return {
            "seconds": self.seconds,
            "view": messages.view_to_json(self.free_view),
            "inspection": self.inspection.model_dump(),
        }

    def seek(self, seconds: float) -> None:
        self.seconds = min(max(seconds, 0.0), self._document.film.duration_s)
        if self.free_view:
            self.dropped_view.emit()
        self.free_view = self.framed_subject = None
        self._film_began_s = perf_counter() - self.seconds if self.is_playing else None
        self.moved.emit()

    def seek_in_shot(self, index: int, progress: float) -> None:
        """Never on the far side of the cut, where the next shot begins."""
        film = self._document.film
        shot = film.shots[index]
        self.seek(film.start_s(index) + min(max(progress * shot.length_s - shot.trim_s[0], 0), shot.duration_s - 1e-3))

    def step(self, frames: int) -> None:
        self.pause()
        self.seek((round(self.seconds * FPS) + frames) / FPS)

    def play(self) -> None:
        self._ticks.start()
        self.seek(0 if self.seconds >= self._document.film.duration_s - 1e-6 else self.seconds)

    def pause(self) -> None:
        if self.is_playing:
            self._ticks.stop()
            self.seek(round(self.seconds * FPS) / FPS)

    def inspect(self, **changes: object) -> None:
        """Change what evidence is shown over the film. With no changes, show none."""
        self.inspection = self.inspection.but(**changes) if changes else Inspection()
        self.inspected.emit()
        self.moved.emit()

    def look(self, view: View | None, subject: str | None = None) -> None:
        self.pause()
        if self.inspection.from_station:
            self.inspect(from_station=None)
        self.free_view, self._free_space = view, space_of(self.shot)
        self.framed_subject = (subject or self.framed_subject) if view else None
        self.moved.emit()

    def _tick(self) -> None:
        """Time comes from the clock, so a slow machine drops frames and never slows the film."""
        clock_s, duration_s = perf_counter(), self._document.film.duration_s
        now_s = self.seconds_at(clock_s) or 0.0
        if now_s < duration_s or self.loops:
            self.seconds = now_s % duration_s
            self._film_began_s = clock_s - self.seconds
            self.moved.emit()
        else:
            self._ticks.stop()
            self.seek(duration_s)

    def _rewind(self) -> None:
        self._ticks.stop()
        self.inspect()
        self.seek(0)

    def _stay_in_film(self) -> None:
        if self.seconds > self._document.film.duration_s or (
            self.free_view and self._free_space != space_of(self.shot)
        ):
            self.seek(self.seconds)
