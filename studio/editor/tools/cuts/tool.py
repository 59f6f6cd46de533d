"""Adding, choosing, naming and deleting the project's cuts."""

from collections.abc import Callable
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.tool import Command, Tool
from studio.editor.widgets.forms import Form
from studio.errors import StudioError
from studio.scene import cuts
from studio.scene.film import Film
from studio.scene.short_cut import SHORT, direct_short

_MAIN_NAME = "Main film"


class CutTool(Tool):
    MENU = "Film"
    COMMANDS: ClassVar[dict[str, Command]] = {
        "short_cut": (
            "New &Vertical Cut for Phones",
            "cellphone",
            "",
            "Add the director’s 15-second film, with large type",
        ),
        "copy_cut": ("Duplicate This C&ut", "", "", "Add another version of this film to the project"),
    }

    def __init__(self, window: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(window, document, playhead)
        self.chooser = QComboBox(minimumContentsLength=9)
        self.chooser.setAccessibleName("Cut")
        self.chooser.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.setToolTip("The cut that you are editing. A project can hold several.")
        self.chooser.view().setMinimumWidth(230)
        self.chooser.activated.connect(self._choose)
        self._names: list[str] = []
        document.changed.connect(self._list)
        self._list()

    def calls(self) -> dict[str, Callable[[], object]]:
        return {"short_cut": self._add_short, "copy_cut": self._duplicate}

    def _list(self) -> None:
        names = [cuts.MAIN, *(cut.name for cut in self.document.project.cuts)]
        if names != self._names:
            self._names = names
            self.chooser.clear()
            self.chooser.addItems([_MAIN_NAME, *names[1:], "New vertical cut for phones", "Duplicate this cut"])
            self.chooser.insertSeparator(len(names))
        self.chooser.setCurrentIndex(names.index(self.document.cut))

    def _choose(self, index: int) -> None:
        if index < len(self._names):
            self._take_up(self._names[index])
        else:
            self._duplicate() if index == self.chooser.count() - 1 else self._add_short()
        self._list()

    def _take_up(self, name: str) -> None:
        self.playhead.pause()
        self.document.take_up(name)
        self.playhead.seek(0)

    def _add(self, name: str, film: Film, about: str = "You are editing the copy.") -> None:
        try:
            project = cuts.with_cut(self.document.project, name, film)
        except StudioError as error:
            self.failed.emit(str(error))
            return
        self.document.edit("Add a cut", project)
        self._take_up(project.cuts[-1].name)
        self.told.emit(f"{about} The list above the timeline goes back to the main film, which is unchanged.")

    def _add_short(self) -> None:
        if stage := self.document.stage:
            film = direct_short(stage.solution, self.document.project.film or self.document.film)
            self._add(
                SHORT, film, "This cut has room for one photograph, and for no clips or voices unless you add them."
            )
        else:
            self.told.emit("The director needs a solved path first.")

    def _duplicate(self) -> None:
        self._add(self.document.cut or "Second cut", self.document.film)

    def _rename(self, typed: str) -> None:
        document, project = self.document, self.document.project
        others = project.but(cuts=tuple(cut for cut in project.cuts if cut.name != document.cut))
        if name := cuts.unused_name(others, typed.strip()[:60]):
            renamed = tuple(cut.but(name=name) if cut.name == document.cut else cut for cut in project.cuts)
            document.edit("Rename a cut", project.but(cuts=renamed))
            document.take_up(name)

    def _delete(self) -> None:
        project, name = self.document.project, self.document.cut
        self.document.edit("Delete a cut", project.but(cuts=tuple(cut for cut in project.cuts if cut.name != name)))

    def rows_key(self, which: Selection) -> object:
        return which.kind == "film" and self.document.cut == cuts.MAIN

    def add_rows(self, form: Form, which: Selection) -> None:
        if which.kind == "film" and self.document.cut != cuts.MAIN:
            form.section("This cut")
            form.line("Name", lambda: self.document.cut, self._rename)
            form.buttons({"Delete this cut": self._delete})
