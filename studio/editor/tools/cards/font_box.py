"""Choosing the house font, among the installed families or from a file."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QWidget

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.tools.cards.house_edits import change_house
from studio.editor.widgets import choosers

if TYPE_CHECKING:
    from studio.render.type.families import Family

_KINDS = "Fonts (*.ttf *.otf *.ttc *.TTF *.OTF *.TTC)"
BUILT_IN = "Inter (built in)"


def _installed() -> "list[Family]":
    from studio.render.type.families import installed_families  # it loads matplotlib, which is slow

    return installed_families()


def _in_file(path: Path) -> "list[Family]":
    from studio.render.type.families import families_in

    found = families_in(path)
    found[0].checked()
    return found


class FontShelf(QObject):
    """The families on offer. A font is read, on a thread, before it becomes the house's."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self.document = window, document
        self.lister, self.reader = Background(self), Background(self)
        self._from_files: list[Family] = []
        self._installed: list[Family] = []
        document.opened.connect(self.reader.drop)

    @property
    def families(self) -> "list[Family]":
        return list(dict.fromkeys(self._from_files + self._installed))

    def list_installed(self) -> None:
        def keep(families: "list[Family]") -> None:
            self._installed = families
            self.changed.emit()

        if not (self._installed or self.lister.busy):
            self.lister.run(_installed, keep, self.failed.emit)

    def use(self, family: "Family | None") -> None:
        if family is None:
            self.reader.drop()
            self._take(None)
        else:
            self.reader.run(family.checked, self._take, self._refuse)

    def choose_file(self) -> None:
        def take(found: "list[Family]") -> None:
            self._from_files = found + self._from_files
            self._take(found[0])

        def read(paths: list[Path]) -> None:
            self.reader.run(lambda: _in_file(paths[0]), take, self._refuse)

        choosers.choose_to_open(self._window, "Choose the house font", _KINDS, read)

    def choose_bold_file(self) -> None:
        def take(found: "list[Family]") -> None:
            change_house(self.document, "Change the bold font", bold_font=found[0].regular)

        def read(paths: list[Path]) -> None:
            self.reader.run(lambda: _in_file(paths[0]), take, self._refuse)

        choosers.choose_to_open(self._window, "Choose the font for headings", _KINDS, read)

    def _take(self, family: "Family | None") -> None:
        change_house(self.document, "Change the font", font=family and family.regular, bold_font=family and family.bold)
        self.changed.emit()

    def _refuse(self, message: str) -> None:
        self.failed.emit(message)
        self.changed.emit()


class FontBox(QComboBox):
    def __init__(self, shelf: FontShelf) -> None:
        super().__init__(minimumContentsLength=8, maxVisibleItems=18)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._shelf = shelf
        self._names: list[str] = []
        self.activated.connect(self._choose)
        shelf.changed.connect(self.show_font)
        shelf.list_installed()

    def show_font(self) -> None:
        """A font that is none of the families, as in a project from elsewhere, is listed last by its file's name."""
        font, families = self._shelf.document.film.look.house.font, self._shelf.families
        fonts, names = [None, *(family.regular for family in families)], [BUILT_IN, *(each.name for each in families)]
        if font and font not in fonts:
            fonts, names = [*fonts, font], [*names, Path(font.path).stem]
        if names != self._names:
            self._names = names
            self.clear()
            self.addItems(names)
        self.setCurrentIndex(fonts.index(font))

    def _choose(self, index: int) -> None:
        if index <= len(families := self._shelf.families):
            self._shelf.use(families[index - 1] if index else None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
