"""The open recording, the user's work on it, and what follows from that. Slow steps run on threads."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from studio.editor.background import Background
from studio.editor.edit_step import EditStep
from studio.editor.footage import saved_stations
from studio.editor.footage.work import Work
from studio.errors import InputError
from studio.formats.footage import open_footage
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Detection, Track
from studio.reduction.footage.detection import detect
from studio.reduction.footage.job import calibrate_recording, track_warnings
from studio.reduction.footage.measurement import measure
from studio.reduction.footage.recording import Packed, Recording, is_saturated
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import Sources, find_sources
from studio.reduction.sightings import Sighting
from studio.reduction.solve import FEWEST_POINTS

_FRAMES_KEPT = 16


@dataclass(frozen=True, eq=False)
class Survey:
    """All that can be found with no place or time."""

    detection: Detection
    stack: Stack
    sources: Sources
    trail: np.ndarray


def _trail(recording: Recording, tracks: tuple[Track, ...], stack: Stack) -> np.ndarray:
    """Each pixel's brightest, while the meteors shine."""
    if isinstance(recording, Packed):
        return recording.maximum
    spans = [(int(track[0].frame), int(track[-1].frame) + 1) for track in tracks] or [(0, 1000)]
    trail = stack.pixels.copy()
    for frame in (frame for span in spans for frame in recording.frames(*span)):
        if not is_saturated(frame.pixels, recording.full_scale):
            np.maximum(trail, frame.pixels, out=trail)
    return trail


class Bench(QObject):
    opened = Signal()
    changed = Signal()
    failed = Signal(str)
    _advanced = Signal(int)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.recording: Recording | None = None
        self.work, self.history = Work(), QUndoStack(self)
        self.survey: Survey | None = None
        self.calibration: Calibration | None = None
        self.star_notes: list[str] = []
        """Why there is no calibration, or what to know about it."""
        self.percent = self.frame = 0
        self.has_hand_work = False
        """There are marks that have been neither added to the event nor saved."""
        self.frames: dict[int, np.ndarray] = {}
        self.searcher, self.matcher, self.reader = self.threads = [Background(self) for _ in range(3)]
        self._search_token = object()
        self._advanced.connect(self._show_progress)

    @property
    def is_busy(self) -> bool:
        return self.searcher.busy or self.matcher.busy

    def open(self, path: Path, fps: float | None = None) -> None:
        self._search_token = object()
        self.searcher.run(lambda: open_footage(path, fps), self._take, self._fail)
        self.changed.emit()

    def _fail(self, message: str) -> None:
        self.failed.emit(message)
        self.changed.emit()

    def _take(self, recording: Recording) -> None:
        self.recording, self.survey, self.frames, self.has_hand_work = recording, None, {}, False
        name = recording.camera_id or recording.path.name.partition(".")[0]
        saved = saved_stations.read(recording.camera_id) if recording.camera_id else None
        place = recording.place.model_dump(exclude_none=True) if recording.place else {}
        work = Work(station=name, start_utc=recording.start_utc, **place)
        self.work = self.at_station(work, name, saved) if saved else work
        self.history.clear()
        self.seek(0)
        self._search()
        self.opened.emit()

    def at_station(self, work: Work, name: str, saved: Calibration) -> Work:
        fits = self.recording is not None and saved.plate.size == self.recording.size
        return work.but(station=name, saved=saved if fits else None, **dict(saved.site))

    def _search(self, *, keep_tracks: bool = False) -> None:
        recording, token = self.recording, object()
        assert recording is not None
        sky, self._search_token, self.percent = self.work.sky(recording.size), token, 0

        def progress(done: int, total: int) -> None:
            if token is not self._search_token:
                raise InputError("The search was stopped", "Open the recording again")
            if 100 * done // total > 100 * (done - 1) // total:
                self._advanced.emit(100 * done // total)

        def survey() -> Survey:
            found = detect(recording, sky, progress)
            stack = stack_frames(recording, found.tracks)
            return Survey(found, stack, find_sources(stack, sky), _trail(recording, found.tracks, stack))

        def done(survey: Survey) -> None:
            self.survey = survey
            if not (keep_tracks or self.has_hand_work):
                self.work = self.work.but(tracks=survey.detection.tracks or ((),), chosen=0)
                self.seek(int(self.work.track[len(self.work.track) // 2].frame) if self.work.track else self.frame)
            self._match()

        self.searcher.run(survey, done, self._fail)
        self._match()

    def _show_progress(self, percent: int) -> None:
        self.percent = percent
        self.changed.emit()

    def _match(self) -> None:
        recording, survey, setting = self.recording, self.survey, self.work.setting
        self.calibration, self.star_notes = None, []

        def done(result: tuple[Calibration | None, list[str]]) -> None:
            self.calibration, self.star_notes = result
            self.changed.emit()

        def match() -> tuple[Calibration | None, list[str]]:
            if not (recording and survey and setting):
                return None, []
            try:
                return calibrate_recording(recording, survey.stack, survey.sources, setting)
            except InputError as error:
                return None, [f"{error.cause}. {error.remedy}."]

        self.matcher.run(match, done, self._fail)
        self.changed.emit()

    def edit(self, text: str, work: Work, gesture: object = None) -> None:
        if work != self.work:
            self.has_hand_work |= (work.tracks, work.named) != (self.work.tracks, self.work.named)
            self.history.push(EditStep(text, self._become, self.work, work, gesture))

    def _become(self, work: Work) -> None:
        before, self.work = self.work, work
        if not any(work.tracks) and self.survey and not self.has_hand_work:  # undone to before the search ended
            self.work = work.but(tracks=self.survey.detection.tracks or ((),), chosen=0)
        if work.hidden != before.hidden:
            self._search(keep_tracks=self.has_hand_work)
        elif work.setting != before.setting:
            self._match()
        self.changed.emit()

    def seek(self, index: int) -> None:
        if (recording := self.recording) is None:
            return
        self.frame = index = min(max(index, 0), len(recording.time_s) - 1)

        def read() -> dict[int, np.ndarray]:
            first = max(index - _FRAMES_KEPT // 2, 0)
            return {frame.index: frame.pixels for frame in recording.frames(first, first + _FRAMES_KEPT)}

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
        if self.survey is None or self.searcher.busy:
            return f"Searching for the meteor… {self.percent} %" if self.searcher.busy else "Drop a recording."
        if len(work.track) < FEWEST_POINTS:
            why = "" if self.survey.detection.tracks else f"{self.survey.detection.why_none}. "
            return f"{why}Use Add points to mark at least {FEWEST_POINTS} places of the meteor."
        if work.setting is None:
            return (
                "Give the camera’s latitude and longitude."
                if work.site is None
                else "Give the time of the first frame."
            )
        if self.calibration is None:
            return "Matching the stars…" if self.matcher.busy else " ".join(self.star_notes)
        return None if work.station.strip() else "Give the station a name."

    @property
    def warnings(self) -> list[str]:
        recording, calibration = self.recording, self.calibration
        if recording is None:
            return []
        doubted = recording.time_doubt and self.work.start_utc == recording.start_utc
        found = (
            [f"The time is from {recording.time_doubt}. Check that it is UTC at the first frame."] if doubted else []
        )
        if calibration:
            found += self.star_notes + (track_warnings(self.work.track, calibration) if self.work.track else [])
        return found + recording.warnings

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
