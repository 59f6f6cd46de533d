"""Opening and saving, so that unsaved work is never dropped without asking."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from studio.editor.background import Background
from studio.editor.opening.event_list import EventList
from studio.editor.opening.open_request import Change, Found, Request
from studio.editor.opening.reading_dialog import Reading, ReadingDialog
from studio.editor.opening.recovery import Autosave, Copy
from studio.editor.opening.reports import KINDS, Addition, Offered, why_apart
from studio.editor.opening.solution_form import SolutionForm
from studio.editor.state.document import Document
from studio.editor.widgets import choosers
from studio.editor.widgets.basics import ask
from studio.errors import StudioError
from studio.formats import opening, project_file, readers
from studio.formats.account import Account
from studio.formats.corrections import Correction
from studio.reduction.builtin import built_in_event
from studio.reduction.sightings import Event
from studio.scene.project import Project

_RECENT, _MOST_RECENT = "files/recent", 8


def recent_paths() -> list[Path]:
    stored = QSettings().value(_RECENT) or []
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


def _remember(path: Path) -> None:
    QSettings().setValue(_RECENT, [str(known) for known in dict.fromkeys([path, *recent_paths()])][:_MOST_RECENT])


class Files(QObject):
    told = Signal(str)
    failed = Signal(str)
    saved = Signal()
    filmed = Signal(list)
    """What was to be opened is footage."""
    noted = Signal(list)
    """What was skipped or guessed in the files just opened."""
    listed = Signal()
    settling = Signal()
    """Anything half typed should now be put into the project."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._listed: Found | None = None
        self._found: Found | None = None
        document.opened.connect(lambda: setattr(self, "_found", None))
        self.reader = Background(self)
        self.autosave = Autosave(document)
        self.autosave.failed.connect(self.failed)

    def _settle(self) -> None:
        self.settling.emit()
        if focused := QApplication.focusWidget():
            focused.clearFocus()

    def when_safe(self, proceed: Callable[[], object], *, keeps_marks: bool = False) -> None:
        """Go on at once if nothing is unsaved; otherwise once it is saved or given up.

        With `keeps_marks`, the work in the Footage workspace goes along, so it is no reason to ask.
        """
        self._settle()
        document = self._document
        if (document.history.isClean() or not document.is_open) if keeps_marks else not document.is_modified:
            proceed()
            return
        choices, name = QMessageBox.StandardButton, self._document.path.name if self._document.path else "this project"
        box = QMessageBox(
            QMessageBox.Icon.NoIcon, "Unsaved changes", f"Save the changes to {name}?", parent=self._window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setStandardButtons(choices.Save | choices.Discard | choices.Cancel)
        box.setDefaultButton(choices.Save)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.finished.connect(
            lambda answer: (
                self.save(proceed) if answer == choices.Save else proceed() if answer == choices.Discard else None
            )
        )
        box.open()

    def _load(self, read: Callable[[], Any], opened: Callable[[Any], object], *, keeps_marks: bool = False) -> None:
        document = self._document

        def start() -> None:
            before, marks_before = document.project, document.footage_work
            self.told.emit("Opening…")

            def arrived(found: object) -> None:
                if document.project is before and document.footage_work is marks_before:
                    opened(found)
                else:
                    self.when_safe(lambda: opened(found), keeps_marks=keeps_marks)

            self.reader.run(read, arrived, self.failed.emit)

        self.when_safe(start, keeps_marks=keeps_marks)

    def _joins_marks(self, paths: list[Path]) -> bool:
        """Marks that have neither an event nor a file go with the camera files that are opened next."""
        document = self._document
        are_loose = document.footage_work is not None and not document.is_open and document.path is None
        return are_loose and all(path.suffix.lower() != project_file.SUFFIX for path in paths)

    def open(
        self,
        paths: list[Path],
        time: str | None = None,
        fragment: int = 0,
        change: Change | None = None,
        corrections: Sequence[Correction] = (),
        *,
        solve_again: bool = False,
    ) -> None:
        """The other arguments come from the command line. Where the files hold many events, they are listed."""
        if recordings := opening.recordings_among(paths):
            self.filmed.emit(recordings)
        else:
            request = Request(paths, time, fragment, change, corrections, solve_again)
            self._load(request.read, self._show, keeps_marks=self._joins_marks(paths))

    def _show(self, found: Found) -> None:
        paths, first = found.request.paths, found.request.paths[0].absolute()
        if found.refusal:
            self.told.emit("")
            self._show_reading(found)
            return
        self._listed = found if found.rows else None
        if len(paths) == 1:
            _remember(first)
        if found.project is None:
            self.told.emit("")
            self.choose_event()
        else:
            is_project = len(paths) == 1 and first.suffix.lower() == project_file.SUFFIX and first.is_file()
            path, modified = first if is_project else None, bool(found.request.change)
            self._document.open(found.project, path, modified=modified, keeps_marks=self._joins_marks(paths))
            self._note(found, found.collection.notes(None))
        self.listed.emit()

    def _note(self, found: Found, notes: list[str]) -> None:
        self._found = found
        self.noted.emit([*found.account.warnings, *notes, *found.account.summary()[1:]])
        self.listed.emit()

    @property
    def account(self) -> Account | None:
        """The account of the files that the open project was read from."""
        return self._found.account if self._found else None

    def show_reading(self) -> None:
        if self._found:
            self._show_reading(self._found)

    def _show_reading(self, found: Found) -> None:
        def read_again(corrections: list[Correction]) -> None:
            request = replace(found.request, corrections=corrections)
            self.reader.run(request.read, partial(self._reread, found), self.failed.emit)

        reading = Reading(found.account, found.request.corrections, read_again, found.refusal)
        ReadingDialog(self._window, reading).open()

    def _reread(self, before: Found, found: Found) -> None:
        """Take a new reading of the files. With the same stations, the film is kept and the change can be undone."""
        if found.refusal:
            self._show(found)
            return
        sightings = found.project.event.sightings if found.project else ()
        own = self._document.project if self._found and self._found.request.paths is before.request.paths else None
        if own and sightings and [s.id for s in sightings] == [s.id for s in own.event.sightings]:
            self._document.edit("Read the files again", own.but(event=own.event.but(sightings=sightings)))
            self._note(found, found.collection.notes(None))
        else:
            self.when_safe(lambda: self._show(found))

    @property
    def has_a_list(self) -> bool:
        return self._listed is not None

    def choose_event(self) -> None:
        if listed := self._listed:
            joins = self._joins_marks(listed.request.paths)

            def opened(found: Found) -> None:
                self._document.open(found.project, keeps_marks=joins)
                self._note(found, [])

            def chosen(project: Project) -> None:
                self._load(lambda: listed.choosing(project), opened, keeps_marks=joins)

            EventList(self._window, listed.collection, listed.rows, chosen).open()

    def type_solution(self) -> None:
        def typed(project: Project) -> None:
            self._document.open(project, modified=True)

        self.when_safe(lambda: SolutionForm(self._window, {}, typed).open())

    def choose_reports(self) -> None:
        mode = QFileDialog.FileMode.ExistingFiles
        choosers.choose_to_open(self._window, "Eyewitness reports", KINDS, self.add_reports, mode)

    def add_reports(self, paths: list[Path]) -> None:
        """They join the open event if they are of it. With no event open, they are opened as one."""

        def take(added: Addition) -> None:
            self._document.edit("Add reports", added.project)
            self.noted.emit(added.notes)
            count = f"{added.count:,} report{'s' * (added.count > 1)}"
            self.told.emit(f"{count} added to the event." if added.count else "The event already has those reports.")

        def arrived(offered: Offered) -> None:
            if not self._document.is_open:
                self.open(paths)
            elif (added := offered.added_to(self._document.project)).mismatch:
                self._ask_if_apart(paths, added.mismatch, lambda: take(offered.forced_on(self._document.project)))
            else:
                take(added)

        self.reader.run(lambda: Offered(paths), arrived, self.failed.emit)

    def _ask_if_apart(self, paths: list[Path], why: str, add: Callable[[], object]) -> None:
        """The files may be of another fireball, or only have a wrong clock."""
        open_apart = partial(self.open, paths)
        ask(self._window, "Another fireball?", why, {"Open as a new event": open_apart, "Add all the same": add})

    def add_stations(self, paths: list[Path]) -> None:
        notes: list[str] = []

        def arrived(project: Project) -> None:
            event = self._document.project.event
            if not self._document.is_open:
                self._document.begin(project.event)
                self.noted.emit(notes)
            elif event.published or project.event.published:
                self.failed.emit("Sightings and a published solution cannot be in one event. Open either alone.")
            elif not self._document.is_measured and (why := why_apart(event, project.event)):
                self._ask_if_apart(
                    paths, f"{paths[0].name}: {why}.", partial(self._take_stations, project.event, notes)
                )
            else:
                self._take_stations(project.event, notes)

        self.reader.run(lambda: opening.load(paths, tell=notes.append), arrived, self.failed.emit)

    def _take_stations(self, filmed: Event, notes: list[str]) -> None:
        project, own = self._document.project, self._document.project.event.sightings
        more = tuple(s for s in filmed.sightings if all(s.id != other.id for other in own))
        self._document.edit("Add stations", project.but(event=project.event.but(sightings=own + more)))
        known = [s.id for s in filmed.sightings if s not in (*more, *own)]
        self.noted.emit(
            [*(f"The event already has another track of {name}, so this one is left out." for name in known), *notes]
        )
        self.told.emit(f"{len(more)} added to the event." if more else "The event already has those stations.")

    def open_built_in(self, name: str) -> None:
        self._load(lambda: Project(event=built_in_event(name)), self._document.open)

    def recover(self, copy: Copy, then: Callable[[], object]) -> None:
        def opened(project: Project) -> None:
            self._document.open(project, copy.origin, modified=True)
            self.autosave.adopt(copy)
            then()

        self._load(lambda: opening.load([copy.path]), opened)

    def choose_files(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in readers.SUFFIXES)
        kinds = f"Projects, camera files, solutions and reports ({patterns});;All files (*)"
        choosers.choose_to_open(self._window, "Open", kinds, self.open, QFileDialog.FileMode.ExistingFiles)

    def choose_folder(self) -> None:
        choosers.choose_to_open(
            self._window, "Open a folder of camera files", "", self.open, QFileDialog.FileMode.Directory
        )

    def close(self) -> None:
        self.when_safe(lambda: self._document.open(None))

    def save(self, then: Callable[[], object] | None = None) -> None:
        self._settle()
        self._write(self._document.path, then) if self._document.path else self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        self._settle()
        suggestion = (
            self._document.path or choosers.output_folder() / f"{self._document.project.file_stem}{project_file.SUFFIX}"
        )
        choosers.choose_to_save(
            self._window, "Save the project", choosers.PROJECTS, suggestion, lambda path: self._write(path, then)
        )

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        if not self._document.is_open and self._document.footage_work is None:
            self.failed.emit("No project is open, so nothing was saved.")
            return
        if path.suffix.lower() != project_file.SUFFIX:  # a dot in the name passed for an ending
            path = path.with_name(path.name + project_file.SUFFIX)
            if path.exists() and path != self._document.path:
                self.failed.emit(
                    f"{path} already exists, so the project was not saved. Choose it by name to replace it."
                )
                return
        try:
            project_file.save(self._document.whole, path)
        except StudioError as error:
            self.failed.emit(f"The project was not saved, and is still open. {error}")
            return
        self._document.mark_saved(path)
        _remember(path)
        self.saved.emit()
        self.told.emit(f"Saved {path}")
        if then:
            then()
