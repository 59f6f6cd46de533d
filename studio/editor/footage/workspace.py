"""How the workspace joins the window: opening recordings, keeping their marks, and adding them to the event."""

import re
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from studio.editor.footage import outcome, saved_stations
from studio.editor.footage.model import FootageModel
from studio.editor.footage.page import FootagePage
from studio.editor.footage.work import Work
from studio.editor.opening.files import Files
from studio.editor.state.document import Document
from studio.editor.widgets import choosers
from studio.errors import StudioError
from studio.formats import gfe_writer, plate_file
from studio.formats.footage import SUFFIXES
from studio.formats.opening import LONGEST_CLOCK_GAP
from studio.reduction.sightings import Event, Sighting

_KINDS = f"Videos, FF files and pictures ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"
_CAMERA_KINDS = "GFE files (*.ecsv);;All files (*)"


class Workspace(QObject):
    entered = Signal()
    left = Signal()
    reminded = Signal(str)
    """A project was opened with marks that are not yet in its event."""

    def __init__(self, window: QWidget, document: Document, files: Files) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self.model = FootageModel(self)
        self.page = FootagePage(window, self.model)
        self._waiting: list[Path] = []
        self._kept: object = None
        self._is_new = False
        self.model.opened.connect(self._show)
        self.model.told.connect(self.page.told)
        self.model.untimed.connect(self._ask_rate)
        self.model.changed.connect(self._keep)
        self.model.edited.connect(lambda: self._keep(is_edit=True))
        self.page.adding.connect(self._add)
        self.page.saving.connect(self._save)
        self.page.leaving.connect(self.left)
        self.page.finding.connect(self._find)
        self.page.skipping.connect(lambda: self._queue(self._waiting))
        document.footage_work_opened.connect(self._restore)

    def choose(self) -> None:
        choosers.choose_to_open(self._window, "Open recordings", _KINDS, self._take, QFileDialog.FileMode.ExistingFiles)

    def choose_camera_files(self) -> None:
        several = QFileDialog.FileMode.ExistingFiles
        choosers.choose_to_open(self._window, "Add camera files", _CAMERA_KINDS, self._files.add_stations, several)

    def _take(self, paths: list[Path]) -> None:
        """A camera file has been measured already, so it goes straight into the event."""
        if measured := [path for path in paths if path.suffix.lower() == ".ecsv"]:
            self._files.add_stations(measured)
        if recordings := [path for path in paths if path not in measured]:
            self.open(recordings)

    def open(self, paths: list[Path]) -> None:
        """They come up one after another, as each is added. One that a project has lost gets its marks back."""
        marked = Path(self.model.link.path) if self.model.link and self.model.recording is None else None
        is_namesake = marked is not None and [path.name for path in paths] == [marked.name]
        if marked and is_namesake and (paths[0].absolute() == marked or not marked.exists()):
            self._relink(paths[0])
            self.entered.emit()
        else:
            self._queue(paths)

    def _queue(self, paths: list[Path]) -> None:
        def start() -> None:
            self._waiting, self._is_new = [path.absolute() for path in paths[1:]], True
            self.page.told.emit(f"Opening {paths[0].name}…")
            self.model.open(paths[0])

        self.when_safe(start)

    def enter(self) -> None:
        """A project's recording is opened only now, since its search is slow."""
        if self.model.recording is None and not self.model.searcher.busy:
            self.model.reopen()
        self.entered.emit()

    def _show(self) -> None:
        """A project's own recording opens behind whichever page the user has gone to meanwhile."""
        if self._is_new:
            self._is_new = False
            self.entered.emit()

    def _find(self) -> None:
        assert self.model.link
        is_folder = not Path(self.model.link.path).suffix
        mode = QFileDialog.FileMode.Directory if is_folder else QFileDialog.FileMode.ExistingFile
        choosers.choose_to_open(self._window, "Find the recording", _KINDS, lambda paths: self._relink(paths[0]), mode)

    def _relink(self, path: Path) -> None:
        """Waiting recordings that are lost too are looked for beside it."""
        beside = {old: path.absolute().with_name(old.name) for old in self._waiting if not old.exists()}
        self._waiting = [beside[old] if old in beside and beside[old].exists() else old for old in self._waiting]
        self.model.reopen(path)

    def _keep(self, *, is_edit: bool = False) -> None:
        """Hand the work to the document. Another recording is an edit only of a project that has been saved."""
        model, before = self.model, self._document.footage_work
        state = (model.link, model.work, model.finished, tuple(map(str, self._waiting)))
        if model.link and state != self._kept:
            self._kept = state
            work = model.work.to_keep(model.link).but(is_finished=model.work == model.finished, waiting=state[-1])
            is_another = before is None or (before.recording, before.waiting) != (work.recording, work.waiting)
            self._document.keep_footage_work(work, is_edit=is_edit or (is_another and self._document.path is not None))
        self.page.show_waiting(len(self._waiting))

    def _restore(self) -> None:
        kept, self._kept, self._is_new = self._document.footage_work, None, False
        self._waiting = [Path(path) for path in kept.waiting] if kept else []
        if kept is None:
            self.model.restore(None, Work())
            return
        path = Path(kept.recording.path)
        try:
            saved, problem = plate_file.loads(kept.plate, path) if kept.plate else None, None
        except StudioError as error:
            saved, problem = None, f"The plate that was kept for {path.name} is left out. {error.cause}."
        self.model.restore(kept.recording, Work.of(kept).but(saved=saved), is_finished=kept.is_finished)
        event, is_pending = self._document.project.event, bool(kept.waiting) or not kept.is_finished
        if not self._document.is_open or (is_pending and len(event.sightings) == 1 and not event.testimony):
            self.enter()
        elif is_pending:
            missing = "" if path.exists() else " The recording is missing, but the marks are kept."
            self.reminded.emit(f"The work on {path.name} is not finished.{missing}")
        if problem:
            self.model.failed.emit(problem)

    def _ask_rate(self, folder: Path) -> None:
        dialog = QInputDialog(self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("A folder of frames")
        dialog.setLabelText("The pictures do not say when each was taken. How many were taken a second?")
        dialog.setDoubleDecimals(3)
        dialog.setDoubleRange(0.001, 100_000)
        dialog.setDoubleValue(25)
        dialog.doubleValueSelected.connect(lambda fps: self.model.open(folder, fps))
        dialog.open()

    def when_safe(self, proceed: Callable[[], object]) -> None:
        if not self.model.has_hand_work:
            proceed()
            return
        text = "What you marked in the recording is not yet in the event. Discard it?"
        box = QMessageBox(QMessageBox.Icon.NoIcon, "Footage", text, parent=self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.addButton("Discard", QMessageBox.ButtonRole.DestructiveRole).clicked.connect(lambda: proceed())
        box.addButton(QMessageBox.StandardButton.Cancel).clicked.connect(self.enter)
        box.open()

    def _finish(self, name: str) -> None:
        self.model.finished = self.model.work
        self._keep()
        if (calibration := self.model.calibration) and self.model.match.is_worth_saving:
            saved_stations.remember(name, calibration)

    def _save(self) -> None:
        def write(path: Path) -> None:
            try:
                gfe_writer.write(sighting, path, calibration, recorded)
            except StudioError as error:
                self.model.failed.emit(str(error))
            else:
                self._finish(sighting.id)
                self.page.told.emit(f"Saved {path}")

        sighting, calibration, recorded = (
            outcome.sighting(self.model),
            self.model.calibration,
            outcome.recorded(self.model),
        )
        suggestion = choosers.output_folder() / (re.sub(r"[^\w-]+", "_", sighting.id)[:60] + ".ecsv")
        choosers.choose_to_save(self._window, "Save the camera file", "GFE files (*.ecsv)", suggestion, write)

    def _add(self) -> None:
        document, sighting = self._document, outcome.sighting(self.model)
        event = document.project.event

        def begin() -> None:
            name = f"fireball-{sighting.start_utc:%Y-%m-%d}"
            document.begin(Event(name=name, sightings=(sighting,)))
            self._added(sighting)

        if not (document.is_open and _belongs(sighting, event)):
            self._files.when_safe(begin, keeps_marks=True)
            return
        others = tuple(other for other in event.sightings if not _is_same(other, sighting))
        if any(other.id == sighting.id for other in others):
            self.model.failed.emit(f"The event already has a station called {sighting.id}. Give this one another name.")
            return
        kept = {other.id for other in others}
        choices = tuple(choice for choice in event.choices if choice.id in kept)
        document.edit(
            "Add a station", document.project.but(event=event.but(sightings=(*others, sighting), choices=choices))
        )
        self._added(sighting)

    def _added(self, sighting: Sighting) -> None:
        self._finish(sighting.id)
        event = self._document.project.event
        alone = len(event.sightings) < 2 and not event.testimony
        (self.entered if alone or self._waiting else self.left).emit()
        if self._waiting:
            self._queue(self._waiting)
        elif alone:
            more = "A path needs two sites: drop another’s file, or add it from the File menu"
            self.page.status.setText(f"{sighting.id} is added. {more}, or go Back for a film of this one alone.")
        self.page.told.emit(f"{sighting.id} is added to the event.")


def _belongs(sighting: Sighting, event: Event) -> bool:
    """Whether a sighting may be of an event. Reports that give no time may be of any, and a date alone is loose."""
    time_utc, testimony = event.rough_time_utc, event.testimony
    is_loose = testimony is not None and testimony.is_date_only and not event.sightings
    gap = LONGEST_CLOCK_GAP + timedelta(days=is_loose)
    return not (event.simulated or event.published) and (time_utc is None or abs(time_utc - sighting.start_utc) <= gap)


def _is_same(old: Sighting, new: Sighting) -> bool:
    """Measured again from the same recording."""
    return bool(old.footage and new.footage and old.footage.path == new.footage.path)
