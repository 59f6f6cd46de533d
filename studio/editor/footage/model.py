"""The open recording, the user's work on it, and what follows from that. Slow steps run on threads."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from studio.editor.background import Background
from studio.editor.footage import saved_stations
from studio.editor.footage.clip import Clip, link_to, reopened
from studio.editor.footage.frames import Frames
from studio.editor.footage.matching import Match, match
from studio.editor.footage.slow_steps import SlowSteps
from studio.editor.footage.survey import Survey, survey_of
from studio.editor.footage.work import Work
from studio.editor.state.undo_step import EditStep
from studio.formats.footage import UntimedError, open_footage
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.brightest import trail_of
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Candidate, Detection, Track
from studio.reduction.footage.detection import taken_anyway
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.stacking import STILL_PX
from studio.scene.footage_work import RecordingLink


class FootageModel(QObject):
    opened = Signal()
    changed = Signal()
    edited = Signal()
    """The user changed the work, or undid a change. It comes before `changed`."""
    failed = Signal(str)
    told = Signal(str)
    untimed = Signal(Path)
    """A folder of frames cannot be opened without its rate."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.searcher = SlowSteps(self)
        self.matcher, self.reader, self.tracer, self.comparer = (Background(self) for _ in range(4))
        self.threads = [self.searcher, self.matcher, self.reader, self.tracer, self.comparer]
        self.frames = Frames(self.reader, self.changed.emit, self._fail)
        self.searcher.advanced.connect(self.changed)
        self._reset(None, Work())

    def _reset(self, link: RecordingLink | None, work: Work) -> None:
        self.link, self.work = link, work
        self.clip: Clip | None = None
        """The open file. It is None, though there is a link, while that is unopened or cannot be opened."""
        self.why_unopened: str | None = None
        self.finished: Work | None = None
        """The work as it was last added to the event, or written as a camera file."""
        self.survey: Survey | None = None
        self.detection: Detection | None = None
        self.match = Match()
        """The latest that has ended. It is still drawn while the next is made, so that nothing flickers."""
        self.picked: int | None = None
        """Which mark of scenery is selected."""
        self.frames.index = 0
        self.frames.forget()
        self._keeps_tracks = False
        self._opened_steady: bool | None = bool(link and link.motion)
        """Whether the work began in a steady picture. It is None while a new recording's motion is unknown."""
        for thread in self.threads:
            thread.drop()
        self.history.clear()

    @property
    def recording(self) -> Recording | None:
        """The open recording as it is shown and measured, which is steadied if it needs to be and may be."""
        if self.clip is None:
            return None
        is_steady = bool(self._opened_steady) != self.work.is_switched
        return self.clip.steady if self.clip.steady and is_steady else self.clip.own

    @property
    def can_steady(self) -> bool:
        """The camera may move, or it was taken to be fixed and yet its picture shakes."""
        shakes = self.survey is not None and self.survey.stack.shake_px > STILL_PX
        return self.clip is not None and (self.clip.may_move or shakes)

    @property
    def motion(self) -> Motion | None:
        return self.link.motion if self.link else None

    @property
    def frame(self) -> int:
        return self.frames.index

    @property
    def calibration(self) -> Calibration | None:
        return None if self.matcher.busy else self.match.calibration

    @property
    def is_busy(self) -> bool:
        return self.searcher.busy or self.matcher.busy or self.tracer.busy

    @property
    def has_hand_work(self) -> bool:
        """There are points, stars or marks of the user's own that are neither in the event nor in a camera file."""
        work, done = self.work, self.finished
        return bool(work.by_hand or work.named or work.references) and not (
            done and (done.tracks, done.named, done.references) == (work.tracks, work.named, work.references)
        )

    def open(self, path: Path, fps: float | None = None) -> None:
        def read() -> Recording | None:
            try:
                return open_footage(path, fps)
            except UntimedError:
                return None

        def go_back() -> None:
            if was_searching and self.clip:
                self._begin_search()

        def done(recording: Recording | None) -> None:
            if recording:
                self._take(recording)
            else:
                go_back()
                self.untimed.emit(path)
            self.changed.emit()

        def failed(message: str) -> None:
            go_back()
            self._fail(message)

        was_searching = self.searcher.busy
        self.searcher.announce("Opening the recording")
        self.searcher.run(read, done, failed)
        self.changed.emit()

    def restore(self, link: RecordingLink | None, work: Work, *, is_finished: bool = False) -> None:
        """Take up what a project kept. Its tracks stand whatever a search finds, and `reopen` reads its recording."""
        self._reset(link, work)
        self.finished, self._keeps_tracks = work if is_finished else None, bool(work.all_points)
        self.changed.emit()

    def reopen(self, path: Path | None = None) -> None:
        """Open the linked recording under the marks, from `path` if it has moved."""

        def done(clip: Clip) -> None:
            self.clip, self.link = clip, link_to(clip.own, self.motion)
            if path:
                self.edited.emit()
            self._show_track()
            self._search()
            self.opened.emit()

        def failed(message: str) -> None:
            self.why_unopened = message
            self.changed.emit()

        if link := self.link:
            self.why_unopened = None
            self.searcher.announce("Opening the recording")
            self.searcher.run(partial(reopened, link, path or Path(link.path)), done, failed)
            self.changed.emit()

    def _fail(self, message: str) -> None:
        self.failed.emit(message)
        self.changed.emit()

    def _take(self, recording: Recording) -> None:
        name = recording.camera_id or recording.path.name.partition(".")[0]
        saved = saved_stations.read(recording.camera_id) if recording.camera_id else None
        place = recording.place.model_dump() if recording.place else {}
        self._reset(link_to(recording), Work(station=name, start_utc=recording.start_utc, **place))
        if saved:
            self.work = self.at_station(self.work, name, saved)
        self.clip, self._opened_steady = Clip(recording), None
        self._show_track()
        self._begin_search()
        self.opened.emit()

    def _begin_search(self) -> None:
        """A new recording is first steadied, if its camera moves."""

        def found(clip: Clip) -> None:
            self._opened_steady = clip.steady is not None
            self._look_again()

        if self.clip and self.clip.may_move and self._opened_steady is None:
            self._find_motion(self.clip.own, found, force=False)
        else:
            self._search()

    def _find_motion(self, own: Recording, then: Callable[[Clip], object], *, force: bool) -> None:
        def done(clip: Clip) -> None:
            self.clip = clip
            then(clip)

        def failed(message: str) -> None:
            self._opened_steady = False
            self.failed.emit(f"The picture could not be steadied. {message}")
            self._search()

        progress = self.searcher.announce("Following the camera’s motion")
        self.searcher.run(partial(Clip.examined, own, progress, force=force), done, failed)
        self.changed.emit()

    def switch_steadying(self) -> None:
        """A recording that has not been steadied has its camera's motion found first."""

        def switch(clip: Clip) -> None:
            if not (clip.steady and (motion := clip.steady.motion)):
                self.told.emit("No motion of the camera could be followed, so the picture stays as it is.")
                self._search()
            elif self.motion:
                self.edit("Switch the steadying off", self.work.unsteadied(motion, self.frame))
            else:
                self.edit("Switch the steadying on", self.work.steadied(motion, self.frame))

        if self.clip:
            switch(self.clip) if self.clip.steady else self._find_motion(self.clip.own, switch, force=True)

    def _look_again(self) -> None:
        """Drop all that was found in other pixels than those of the recording as it now stands."""
        assert self.clip and self.recording
        self.link = link_to(self.clip.own, self.recording.motion)
        self.survey, self.detection, self.match = None, None, Match()
        self.tracer.drop()
        self.frames.forget()
        self.seek(self.frame)
        self._search()

    def _show_track(self) -> None:
        track = self.work.track
        self.seek(int(track[len(track) // 2].frame) if track else self.frame)

    def at_station(self, work: Work, name: str, saved: Calibration) -> Work:
        return work.but(station=name, saved=saved, **dict(saved.site))

    @property
    def _follows_search(self) -> bool:
        return not (self.work.by_hand or self._keeps_tracks)

    def _search(self) -> None:
        if (recording := self.recording) is None:
            return
        kept = () if self._follows_search else self.work.all_points
        progress = self.searcher.announce("Searching for the meteor")

        def done(survey: Survey) -> None:
            self.survey = survey
            self._take_detection(survey.detection)
            self._match()

        self.searcher.run(partial(survey_of, *self.work.masked(recording), progress, kept), done, self._fail)
        self._match()

    def _take_detection(self, detection: Detection | None) -> None:
        self.detection = detection
        if detection and self._follows_search and (work := self.work.finding(detection)) != self.work:
            self.work = work
            self._show_track()

    def _match(self) -> None:
        def done(result: Match) -> None:
            self.match = result
            if not self.searcher.busy:
                self._take_detection(result.detection)
            self.changed.emit()

        def failed(message: str) -> None:
            self.match = Match(notes=(message,))
            self._fail(message)

        self.matcher.run(partial(match, self.recording, self.survey, self.work.setting), done, failed)
        self.changed.emit()

    @property
    def set_aside(self) -> dict[str, Candidate]:
        return self.detection.set_aside if self.detection else {}

    def take(self, letter: str) -> None:
        """Use a candidate that was set aside. Its rough points serve until a closer look has measured it."""
        survey, candidate, gesture = self.survey, self.set_aside[letter], object()
        assert self.recording and survey
        recording, sky = self.work.masked(self.recording)
        self.edit(f"Take candidate {letter}", taken := self.work.taking(candidate), gesture)
        self._show_track()

        def look_closer() -> tuple[Track, np.ndarray]:
            return taken_anyway(recording, candidate.track, sky), trail_of(recording, taken.all_points[::-1])

        def done(result: tuple[Track, np.ndarray]) -> None:
            if self.work == taken and taken.track == candidate.track:
                self.edit(f"Take candidate {letter}", taken.with_points(result[0]), gesture)
            if self.survey and self.survey.stack is survey.stack:
                self.survey = replace(self.survey, trail=result[1])
                self.changed.emit()

        if not recording.is_still:
            self.tracer.run(look_closer, done, self._fail)

    def edit(self, text: str, work: Work, gesture: object = None) -> None:
        if work != self.work:
            self.history.push(EditStep(text, self._become, self.work, work, gesture))

    def _become(self, work: Work) -> None:
        before, self.work = self.work, work
        is_switched = work.is_switched != before.is_switched
        hides_other = (work.hidden, work.hidden_in_frames) != (before.hidden, before.hidden_in_frames)
        if len(work.references) != len(before.references):
            self.picked = None
        if is_switched or hides_other:
            self._keeps_tracks = False
        elif self.detection and self._follows_search:  # an undo may go back to before the search ended
            self.work = work.finding(self.detection)
        if is_switched:
            self._look_again()
        self.edited.emit()
        if hides_other and not is_switched:
            self._search()
        elif work.setting != before.setting:
            self._match()
        self.changed.emit()

    def seek(self, index: int) -> None:
        if self.recording:
            self.frames.seek(self.recording, index)
            self.changed.emit()

    def pick(self, index: int | None) -> None:
        """Select a mark of scenery, and go to the frame in which it was made."""
        self.picked = index
        self.changed.emit() if index is None else self.seek(self.work.references[index].frame)

    def stop(self) -> None:
        for thread in self.threads:
            thread.drain()
