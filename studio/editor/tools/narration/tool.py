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
from studio.editor.widgets.choosers import choose_to_save, output_folder
from studio.editor.widgets.forms import Form
from studio.errors import StudioError
from studio.export.narration.presenter import write_script
from studio.scene.narration.script import is_brief, is_in_use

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
        "fit_to_words": ("&Fit Shots to Words", "", "", "Lengthen the shots that are too short for their words"),
        "export_script": ("E&xport Script…", "", "", "Write the script and its times, for a presenter"),
    }
    KINDS = ("speech",)

    def __init__(self, window: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(window, document, playhead)
        self.voicing = Voicing(self, document, self.reader)
        self.book = ScriptBook(self, document, self.voicing)
        self.dialog: ScriptDialog | None = None
        self._was_wanted = False
        """Whether the user has turned to the script in this project, even if nothing in the film shows that yet."""
        self._last_problem = ""
        self._page: tuple[Form, Selection] | None = None
        document.opened.connect(self._forget)
        self.voicing.changed.connect(self._voicing_changed)
        self.voicing.spoke.connect(lambda: self.told.emit("The script is spoken, and the shots fit it."))

    def calls(self) -> dict[str, Callable[[], object]]:
        return {
            "script": self.show_script,
            "fit_to_words": self._fit,
            "export_script": lambda: self._export(self.window),
        }

    def _forget(self) -> None:
        self._was_wanted, self._last_problem = False, ""

    def _want(self) -> None:
        self._was_wanted = True
        self.redrawn.emit()

    def _voicing_changed(self) -> None:
        """A fault is told once, and not again after every edit."""
        problem, is_shown = self.voicing.problem, self.dialog and self.dialog.isVisible()
        if problem and problem != self._last_problem and not is_shown:
            self.failed.emit(problem)
        self._last_problem = problem or self._last_problem
        if self._page and self._page[1] == self.document.selection:
            self._page[0].refresh()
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
    def _is_shown(self) -> bool:
        return self._was_wanted or is_in_use(self.document.film)

    def tracks(self) -> list[Track]:
        if not self._is_shown:
            return []
        bars = []
        for index in dict.fromkeys(each.shot for each in self.book.utterances):
            said = self.book.said_over(index)
            text = "Runs on: " * self.book.is_faulty(index) + " ".join(each.line.written for each in said)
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
        return form

    def add_rows(self, form: Form, which: Selection) -> None:
        self._page = (form, which) if which.kind in ("shot", "speech") else None
        if which.kind == "shot":
            form.section("Narration")
            self._word_rows(form, which.shot) if self._is_shown else form.buttons({"Script…": self.show_script})

    def rows_key(self, which: Selection) -> object:
        return which.kind == "shot" and self._is_shown

    def delete(self, which: Selection) -> None:
        self.book.silence(which.shot)

    def stop(self) -> None:
        self.voicing.cancel()
        super().stop()
