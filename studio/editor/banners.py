"""The messages above the picture, or above the start page."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from studio.editor.opening import recovery
from studio.editor.opening.event_list import show_notes
from studio.editor.opening.files import Files
from studio.editor.panels.comparison import Comparison
from studio.editor.state.document import Document
from studio.editor.state.station_change import StationWatch
from studio.editor.widgets import theme
from studio.editor.widgets.basics import Banner
from studio.editor.widgets.shelf import Shelf
from studio.scene.director import refitted

Choices = dict[str, Callable[[], object]]
_ONE_CAMERA = "One camera gives no path. Drop a second camera’s file here, or add eyewitness reports."
_OTHER_SHOTS = "This film’s shots were chosen for other evidence. Exports put the director’s shots in their place."
_NO_TIME = "The reports give no time of day, so the film’s light is illustrative and there is no radiant."


class Banners:
    def __init__(self, document: Document, files: Files, bring_up: Callable[[str], None]) -> None:
        self._document, self._files, self._bring_up = document, files, bring_up
        self.error, self.unsolved = Banner(theme.ACCENT, "alert-outline"), Banner(theme.ACCENT, "alert-outline")
        self.recovered, self.noted = Banner(theme.INFO, "restore"), Banner(theme.INFO, "information-outline")
        self.doubted = Banner(theme.WARNING, "alert-outline")
        self.unfinished = Banner(theme.INFO, "cctv")
        self.of_ground = Banner(theme.WARNING, "terrain")
        self.standing = Banner(theme.WARNING, "alert-outline")
        self.shifted = Banner(theme.INFO, "compare-horizontal")
        self.limited = Banner(theme.INFO, "information-outline")
        self._limit = ""
        self._stack, self._watch = QWidget(), StationWatch(document)
        self._shelf: Shelf | None = None
        column = QVBoxLayout(self._stack)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(1)
        for banner in (
            self.recovered,
            self.error,
            self.unsolved,
            self.standing,
            self.doubted,
            self.limited,
            self.shifted,
            self.of_ground,
            self.noted,
            self.unfinished,
        ):
            column.addWidget(banner)
        self._failures: list[str] = []
        for passing in (self.noted, self.unfinished):
            document.opened.connect(passing.hide)
        files.noted.connect(lambda notes: self.note(notes, of_reading=True))
        self._watch.changed.connect(self._show_change)

    def move_to(self, shelf: Shelf) -> None:
        """Go to the page that is on show."""
        if self._shelf:
            self._shelf.hold(None)
        self._shelf = shelf
        shelf.hold(self._stack)

    def refresh(self, *, in_footage: bool) -> None:
        self._show_verdict()
        self._show_limit(in_footage=in_footage)
        if in_footage:
            self.unfinished.hide()
        problem, history = self._document.problem, self._document.history
        if problem is None or in_footage:
            self.unsolved.hide()
        elif self.unsolved.isHidden() or self.unsolved.text.text() != problem:
            undo: Choices = {"Undo": history.undo} if history.canUndo() else {}
            panel = "Stations" if self._document.project.event.sightings else "Results"
            self.unsolved.say(problem, undo | {f"Show {panel.lower()}": partial(self._bring_up, panel)})

    def _show_verdict(self) -> None:
        """A failed check, such as a station left out, is put before the user once."""
        stage = self._document.stage
        failures = (
            [check.message for check in stage.solution.analysis.checks if check.status == "fail"] if stage else []
        )
        if failures != self._failures:
            self._failures, more = failures, f" {len(failures) - 1} more checks fail." if len(failures) > 1 else ""
            choices: Choices = {"Show checks": partial(self._bring_up, "Checks"), "Dismiss": self.doubted.hide}
            self.doubted.say(failures[0] + more, choices) if failures else self.doubted.hide()

    def _show_limit(self, *, in_footage: bool) -> None:
        """What the evidence cannot give is put before the user once, with the way to more."""
        stage, limit = self._document.stage, ""
        choices: Choices = {}
        if stage and not self._document.problem and not in_footage:
            if refitted(self._document.film, stage.solution) is not self._document.film:
                limit, choices = _OTHER_SHOTS, {"Use those shots": self._refit}
            elif not stage.solution.has_path:
                limit, choices = _ONE_CAMERA, {"Add reports…": self._files.choose_reports}
            elif not stage.solution.has_time and stage.solution.basis == "eyewitnesses":
                limit, choices = _NO_TIME, {"State the time": partial(self._bring_up, "Results")}
        if limit != self._limit:
            self._limit = limit
            self.limited.say(limit, choices | {"Dismiss": self.limited.hide}) if limit else self.limited.hide()

    def _refit(self) -> None:
        if stage := self._document.stage:
            self._document.edit_film("Fit the shots to the event", refitted(self._document.film, stage.solution))

    def _show_change(self) -> None:
        if change := self._watch.change:
            self.shifted.say(change.summary, {"Before and after": self._compare, "Dismiss": self.shifted.hide})
        else:
            self.shifted.hide()

    def _compare(self) -> None:
        window = self._stack.window()
        dialog = window.findChild(Comparison) or Comparison(window, self._watch)
        dialog.show()
        dialog.activateWindow()

    def note(self, notes: list[str], *, of_reading: bool = False) -> None:
        if notes:
            more: Choices = {f"Show all {len(notes)}": partial(show_notes, self.noted, notes)} if notes[1:] else {}
            more |= {"How this was read": self._files.show_reading} if of_reading and self._files.account else {}
            self.noted.say(notes[0], more | {"Dismiss": self.noted.hide})
        else:
            self.noted.hide()

    def offer(self, text: str, choices: Choices) -> None:
        """Show a tool's message, which stands until it is withdrawn."""
        self.standing.say(text, choices)

    def withdraw(self) -> None:
        self.standing.hide()

    def offer_footage(self, text: str, show: Callable[[], object]) -> None:
        self.unfinished.say(text, {"Show the marks": show, "Dismiss": self.unfinished.hide})

    def offer_recovery(self, discarding: recovery.Copy | None = None) -> None:
        if discarding:
            discarding.discard()
        self.recovered.hide()
        if copy := recovery.orphan():
            choices: Choices = {
                "Recover": lambda: self._files.recover(copy, self.recovered.hide),
                "Discard": lambda: self.offer_recovery(discarding=copy),
            }
            self.recovered.say(f"Fireball Studio stopped with unsaved changes to {copy.description}.", choices)
