"""The open recording, the user's work on it, and what follows from that. Slow steps run on threads."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from studio.editor.background import Background
from studio.editor.footage import saved_stations
from studio.editor.footage.linked import link_to, reopened
from studio.editor.footage.survey import Survey, survey_of
from studio.editor.footage.work import Work
from studio.editor.state.undo_step import EditStep
from studio.errors import InputError
from studio.formats.footage import UntimedError, open_footage
from studio.reduction.footage.brightest import trail_of
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Candidate, Detection, Track
from studio.reduction.footage.detection import taken_anyway
from studio.reduction.footage.job import calibrate_recording
from studio.reduction.footage.measurement import measure
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.skyline import reweigh
from studio.reduction.sightings import Sighting
from studio.reduction.site_height import terrain_height
from studio.reduction.solve import FEWEST_POINTS
from studio.scene.footage_work import RecordingLink

_FRAMES_KEPT, _PIXELS_KEPT = 16, 50_000_000


class FootageModel(QObject):
    opened = Signal()
    changed = Signal()
    edited = Signal()
    """The user changed the work, or undid a change. It comes before `changed`."""
    failed = Signal(str)
    untimed = Signal(Path)
    """A folder of frames cannot be opened without its rate."""
    _advanced = Signal(int)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.searcher, self.matcher, self.reader, self.tracer = self.threads = [Background(self) for _ in range(4)]
        self._advanced.connect(self._show_progress)
        self._reset(None, Work())

    def _reset(self, link: RecordingLink | None, work: Work) -> None:
        self.link, self.work = link, work
        self.recording: Recording | None = None
        """The open recording. It is None, though there is a link, while that is unopened or cannot be opened."""
        self.why_unopened: str | None = None
        self.finished: Work | None = None
        """The work as it was last added to the event, or written as a camera file."""
        self.survey: Survey | None = None
        self.detection: Detection | None = None
        self.calibration: Calibration | None = None
        self.star_notes: list[str] = []
        """Why there is no calibration, or what to know about it."""
        self.percent = self.frame = 0
        self.frames: dict[int, np.ndarray] = {}
        self._search_token = object()
        self._keeps_tracks = False
        for thread in self.threads:
            thread.drop()
        self.history.clear()

    @property
    def is_busy(self) -> bool:
        return self.searcher.busy or self.matcher.busy or self.tracer.busy

    @property
    def has_hand_work(self) -> bool:
        """There are points or stars of the user's own that are neither in the event nor in a camera file."""
        work, done = self.work, self.finished
        return bool(work.by_hand or work.named) and not (
            done and (done.tracks, done.named) == (work.tracks, work.named)
        )

    def open(self, path: Path, fps: float | None = None) -> None:
        def read() -> Recording | None:
            try:
                return open_footage(path, fps)
            except UntimedError:
                return None

        def done(recording: Recording | None) -> None:
            self._take(recording) if recording else self.untimed.emit(path)
            self.changed.emit()

        self._search_token = object()
        self.searcher.run(read, done, self._fail)
        self.changed.emit()

    def restore(self, link: RecordingLink | None, work: Work, *, is_finished: bool = False) -> None:
        """Take up what a project kept. Its tracks stand whatever a search finds, and `reopen` reads its recording."""
        self._reset(link, work)
        self.finished, self._keeps_tracks = work if is_finished else None, bool(work.all_points)
        self.changed.emit()

    def reopen(self, path: Path | None = None) -> None:
        """Open the linked recording under the marks, from `path` if it has moved."""

        def done(recording: Recording) -> None:
            self.link = link_to(recording)
            if path:
                self.edited.emit()
            self._begin(recording)

        def failed(message: str) -> None:
            self.why_unopened = message
            self.changed.emit()

        if link := self.link:
            self.why_unopened = None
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
        self._begin(recording)

    def _begin(self, recording: Recording) -> None:
        self.recording = recording
        self._show_track()
        self._search()
        self.opened.emit()

    def _show_track(self) -> None:
        track = self.work.track
        self.seek(int(track[len(track) // 2].frame) if track else self.frame)

    def at_station(self, work: Work, name: str, saved: Calibration) -> Work:
        fits = self.link is not None and saved.plate.size == self.link.size
        return work.but(station=name, saved=saved if fits else None, **dict(saved.site))

    @property
    def _follows_search(self) -> bool:
        return not (self.work.by_hand or self._keeps_tracks)

    def _search(self) -> None:
        if (recording := self.recording) is None:
            return
        token, kept = object(), () if self._follows_search else self.work.all_points
        sky, self._search_token, self.percent = self.work.sky(recording.size), token, 0

        def progress(done: int, total: int) -> None:
            if token is not self._search_token:
                raise InputError("The search was stopped", "Open the recording again")
            if 100 * done // total > 100 * (done - 1) // total:
                self._advanced.emit(100 * done // total)

        def done(survey: Survey) -> None:
            self.survey = survey
            self._take_detection(survey.detection)
            self._match()

        self.searcher.run(partial(survey_of, recording, sky, progress, kept), done, self._fail)
        self._match()

    def _take_detection(self, detection: Detection | None) -> None:
        self.detection = detection
        if detection and self._follows_search and (work := self.work.finding(detection)) != self.work:
            self.work = work
            self._show_track()

    def _show_progress(self, percent: int) -> None:
        self.percent = percent
        self.changed.emit()

    def _match(self) -> None:
        recording, survey, setting = self.recording, self.survey, self.work.setting
        self.calibration, self.star_notes = None, []

        def done(result: tuple[Calibration | None, list[str], Detection | None]) -> None:
            self.calibration, self.star_notes, detection = result
            if not self.searcher.busy:
                self._take_detection(detection)
            self.changed.emit()

        def match() -> tuple[Calibration | None, list[str], Detection | None]:
            if not (recording and survey and setting):
                return None, [], survey.detection if survey else None
            try:
                calibration, notes = calibrate_recording(recording, survey.stack, survey.sources, setting)
            except InputError as error:
                return None, [f"{error.cause}. {error.remedy}."], survey.detection
            return calibration, notes, reweigh(survey.detection, calibration, survey.stack)

        self.matcher.run(match, done, self._fail)
        self.changed.emit()

    @property
    def set_aside(self) -> dict[str, Candidate]:
        return self.detection.set_aside if self.detection else {}

    def take(self, letter: str) -> None:
        """Use a candidate that was set aside. Its rough points serve until a closer look has measured it."""
        recording, survey, candidate = self.recording, self.survey, self.set_aside[letter]
        assert recording and survey
        gesture, sky = object(), self.work.sky(recording.size)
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
        if work.hidden != before.hidden:
            self._keeps_tracks = False
        elif self.detection and self._follows_search:  # an undo may go back to before the search ended
            self.work = work.finding(self.detection)
        self.edited.emit()
        if work.hidden != before.hidden:
            self._search()
        elif work.setting != before.setting:
            self._match()
        self.changed.emit()

    def seek(self, index: int) -> None:
        if (recording := self.recording) is None:
            return
        self.frame = index = min(max(index, 0), len(recording.time_s) - 1)

        def read() -> dict[int, np.ndarray]:
            count = min(max(_PIXELS_KEPT // (recording.size[0] * recording.size[1]), 1), _FRAMES_KEPT)
            first = max(index - count // 2, 0)
            return {frame.index: frame.pixels for frame in recording.colour_frames(first, first + count)}

        def done(frames: dict[int, np.ndarray]) -> None:
            self.frames = frames
            self.changed.emit()

        if index not in self.frames:
            self.reader.run(read, done, self._fail)
        self.changed.emit()

    @property
    def lacking(self) -> str | None:
        """The next thing that the user must give before there is a sighting."""
        work = self.work
        if self.why_unopened and not self.searcher.busy:
            return f"{self.why_unopened} Your marks are kept."
        if self.detection is None or self.searcher.busy:
            return f"Searching for the meteor… {self.percent} %" if self.searcher.busy else "Drop a recording."
        if len(work.track) < FEWEST_POINTS:
            why = "" if self.detection.tracks else f"{self.detection.why_none}. "
            how = "Click a candidate to take it, or use" if self.set_aside else "Use"
            return f"{why}{how} Add points to mark at least {FEWEST_POINTS} places of the meteor."
        if work.lat_deg is None or work.lon_deg is None:
            return "Give the camera’s latitude and longitude."
        if work.height_msl_m is None:
            return f"Give the camera’s elevation above sea level. {terrain_height(work.lat_deg, work.lon_deg).offer}."
        if work.start_utc is None:
            return "Give the time of the first frame."
        if self.calibration is None:
            return "Matching the stars…" if self.matcher.busy else " ".join(self.star_notes)
        return None if work.station.strip() else "Give the station a name."

    def sighting(self) -> Sighting:
        work, recording, calibration, setting = self.work, self.recording, self.calibration, self.work.setting
        assert recording and calibration and setting
        name = work.station.strip()
        return measure(recording, work.track, calibration, setting.site, setting.start_utc, name, trail_s=work.trail_s)

    def recorded(self) -> tuple[datetime, float]:
        """The recording's start, and its length in seconds."""
        assert self.recording and self.work.setting
        return self.work.setting.start_utc, self.recording.duration_s

    def stop(self) -> None:
        self._search_token = object()
        for thread in self.threads:
            thread.drain()
