"""Taking a house style from another project, and keeping one for all new projects."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from studio.editor.background import Background
from studio.editor.opening.recovery import state_folder
from studio.editor.state.document import Document
from studio.editor.widgets import choosers
from studio.errors import StudioError
from studio.formats import opening
from studio.formats.house_style import read_style, save_style
from studio.formats.whole_file import remove
from studio.scene.branding import Branding, branding_of, required_branding, with_branding
from studio.scene.director import direct


def kept_path() -> Path:
    return state_folder() / "house-style.json"


class KeptStyle(QObject):
    told = Signal(str)
    failed = Signal(str)
    changed = Signal()

    def __init__(self, window: QWidget, document: Document, reader: Background) -> None:
        super().__init__(window)
        self._window, self._document, self._reader = window, document, reader
        self._is_due = False
        document.opened.connect(self._note_new_project)
        document.changed.connect(self._await_film)

    @property
    def exists(self) -> bool:
        return kept_path().is_file()

    def keep(self) -> None:
        try:
            save_style(branding_of(self._document.film), kept_path())
        except StudioError as error:
            self.failed.emit(str(error))
        else:
            self.told.emit("New projects will start with this font, these colours, this logo and this closing card.")
            self.changed.emit()

    def forget(self) -> None:
        try:
            remove(kept_path())
        except StudioError as error:
            self.failed.emit(str(error))
        else:
            self.told.emit("New projects will start with no house style.")
            self.changed.emit()

    def apply(self) -> None:
        if not self.exists:
            self.failed.emit(
                "You have no default style yet. Set one with House Style in the Insert menu, and keep it there."
            )
            return
        try:
            self._take(read_style(kept_path()), "your default style")
        except StudioError as error:
            self.failed.emit(str(error))

    def choose_project(self) -> None:
        def read(paths: list[Path]) -> None:
            self._reader.run(
                lambda: required_branding(opening.load_template(paths[0])),
                lambda branding: self._take(branding, f"the house style of {paths[0].name}"),
                self.failed.emit,
            )

        choosers.choose_to_open(self._window, "Use another project’s house style", choosers.PROJECTS, read)

    def _take(self, branding: Branding, whose: str) -> None:
        try:
            self._document.edit_film("Apply a house style", with_branding(self._document.film, branding))
        except StudioError as error:
            self.failed.emit(str(error))
        else:
            self.told.emit(f"This film now has {whose}.")

    def _note_new_project(self) -> None:
        self._reader.drop()
        self._is_due = self._document.is_open and self._document.path is None and self.exists

    def _await_film(self) -> None:
        if self._is_due and self._document.stage:
            self._is_due = False
            QTimer.singleShot(0, self, self._style_new_film)  # not while others have yet to hear of the change

    def _style_new_film(self) -> None:
        """Only the director's untouched film takes the default. That can be undone, but is nothing to be saved."""
        document = self._document
        if document.stage and not document.history.count() and document.film == direct(document.stage.solution):
            was_saved = document.history.isClean()
            self.apply()
            if was_saved:
                document.history.setClean()
