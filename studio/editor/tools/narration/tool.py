"""The spoken script."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.tool import Bar, Command, Tool, Track
from studio.editor.tools.narration.dialog import ScriptDialog
from studio.editor.tools.narration.passage import WordsBox, show_timing
from studio.editor.tools.narration.script_book import ScriptBook
from studio.editor.tools.narration.voicing import Voicing
from studio.editor.tools.sound.shelf import Shelf
from studio.editor.widgets.choosers import choose_to_save, output_folder
from studio.editor.widgets.forms import Form
from studio.errors import StudioError
from studio.export.narration.presenter import write_script
from studio.scene.narration.script import is_brief, is_in_use, is_performed

_COLOUR = "#86456a"


class NarrationTool(Tool):
    MENU = "Sound"
    COMMANDS: ClassVar[dict[str, Command]] = {
        "script": (
            "Sc&ript and Narration…",
            "script-text-outline",
            "Ctrl+R",
            "Read and edit the script, or have it spoken",
        ),
        "script_track": ("Show the Script &Track", "", "", "Show the script on the timeline, or put it away"),
        "fit_to_words": ("&Fit Shots to Words", "", "", "Lengthen the shots that are too short for their words"),
        "export_script": ("E&xport Script…", "", "", "Write the script and its times, for a presenter"),
    }
    KINDS = ("speech",)

    def __init__(self, window: QWidget, document: Document, playhead: Playhead, shelf: Shelf) -> None:
        super().__init__(window, document, playhead)
        self.voicing = Voicing(self, document, self.reader)
        self.book = ScriptBook(self, document, self.voicing, shelf)
        self.dialog: ScriptDialog | None = None
        self._is_wanted: bool | None = None
        """Whether the user has turned to the script in this project, or put it away. None leaves it to the film."""
        self._last_problem = ""
        document.opened.connect(self._forget)
        self.voicing.changed.connect(self._voicing_changed)
        self.voicing.spoke.connect(self._tell_of_speaking)
        shelf.changed.connect(self.redrawn)

    def calls(self) -> dict[str, Callable[[], object]]:
        return {
            "script": self.show_script,
            "script_track": self._switch_track,
            "fit_to_words": self._fit,
            "export_script": lambda: self._export(self.window),
        }

    def _forget(self) -> None:
        self._is_wanted, self._last_problem = None, ""

    def _want(self) -> None:
        """A track that was put away stays away."""
        self._is_wanted = self._is_wanted is not False
        self.redrawn.emit()

    def _switch_track(self) -> None:
        self._is_wanted = not self.is_shown
        if (which := self.document.selection).kind == "speech":
            self.document.select(Selection("shot", shot=which.shot))
        self.redrawn.emit()

    def _tell_of_speaking(self, longer_s: float) -> None:
        outcome = f"the film is {longer_s:.1f} s longer to fit it" if longer_s > 0 else "the shots fit it"
        self.told.emit(f"The script is spoken, and {outcome}.")

    def _voicing_changed(self) -> None:
        """A fault is told once, and not again after every edit."""
        problem, is_shown = self.voicing.problem, self.dialog and self.dialog.isVisible()
        if problem and problem != self._last_problem and not is_shown:
            self.failed.emit(problem)
        self._last_problem = problem or self._last_problem
        self.redrawn.emit()

    def show_script(self) -> None:
        self._want()
        self.playhead.pause()
        self.dialog = self.dialog or ScriptDialog(self.window, self.book, self._export)
        self.dialog.present(self.playhead.shot_index)

    def _fit(self) -> None:
        self._want()
        before_s = self.document.film.duration_s
        self.book.fit()
        if (longer_s := self.document.film.duration_s - before_s) > 0:
            self.told.emit(f"The film is {longer_s:.1f} s longer, to fit its words.")
        elif self.book.overruns_s:
            self.told.emit("Some words still run on, since a clip keeps its length. Shorten them.")
        else:
            self.told.emit("The words already fit their shots.")

    def _export(self, parent: QWidget) -> None:
        def write(path: Path) -> None:
            if (scene := self.document.scene) is None:
                self.failed.emit("There is no script until the event is solved.")
                return
            try:
                write_script(scene, path)
            except StudioError as error:
                self.failed.emit(str(error))
            else:
                late = " Some words are too long for their shots, and are marked." * bool(self.book.overruns_s)
                self.told.emit(f"The script was written to {path}.{late}")

        suggestion = output_folder() / f"{self.document.project.file_stem}-script.txt"
        choose_to_save(parent, "Export the script", "Text (*.txt)", suggestion, write)

    @property
    def is_shown(self) -> bool:
        return is_in_use(self.document.film) if self._is_wanted is None else self._is_wanted

    @property
    def _has_word_rows(self) -> bool:
        return self.is_shown or is_performed(self.document.film)

    def tracks(self) -> list[Track]:
        if not self.is_shown:
            return []
        bars = []
        for index in dict.fromkeys(each.shot for each in self.book.utterances):
            said, fault = self.book.said_over(index), self.book.fault(index)
            text = f"{fault}: " * bool(fault) + " ".join(each.line.written for each in said)
            bars.append(Bar(Selection("speech", shot=index), said[0].start_s, said[-1].end_s, text))
        return [Track("Script", _COLOUR, tuple(bars))]

    def _word_rows(self, form: Form, index: int) -> None:
        book, box = self.book, WordsBox(self.book, index)
        form.add("Words", box, tip="Empty is silence. Placeholders such as {speed} follow the solution.", wide=True)
        form.watch(box.refresh)
        timing = form.hint(lambda: book.timing_words(index))
        form.watch(lambda: show_timing(timing, book, index))
        form.check(
            "One short sentence",
            lambda: is_brief(self.document.film, index),
            lambda brief: book.change("Change the script’s length", index, brief=brief),
            "Keep the automatic words brief",
        )
        form.buttons({"Automatic words": lambda: book.reset(index), "Fit shots": self._fit})
        form.enable(["One short sentence"], lambda: not book.is_edited(index))
        form.enable(["Automatic words"], lambda: book.is_edited(index))

    def form(self, which: Selection) -> Form | None:
        if which.kind != "speech":
            return None
        form = Form(f"Script of shot {which.shot + 1}")
        self._word_rows(form, which.shot)
        form.section("Read as")
        form.hint(lambda: self.book.as_spoken(which.shot))
        form.buttons({"Whole script and voice…": self.show_script})
        form.buttons({"Hide the Script track": self._switch_track})
        return form

    def add_rows(self, form: Form, which: Selection) -> None:
        if which.kind == "shot":
            form.section("Narration")
            self._word_rows(form, which.shot) if self._has_word_rows else form.buttons({"Script…": self.show_script})

    def rows_key(self, which: Selection) -> object:
        return which.kind == "shot" and self._has_word_rows

    def delete(self, which: Selection) -> None:
        self.book.silence(which.shot)

    def stop(self) -> None:
        self.voicing.cancel()
        super().stop()
