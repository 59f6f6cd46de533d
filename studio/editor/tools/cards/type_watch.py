"""Telling the user when a film's type cannot be drawn as they asked: a letter is in no font, or a font is damaged."""

from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer, Signal

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.errors import StudioError
from studio.record import Record
from studio.render.type.house_font import check_fonts, house_font
from studio.render.type.inter import lacking_letters
from studio.scene.linking import missing_in
from studio.scene.story.house_style import HouseStyle

_NEVER_DRAWN = ("path", "png_base64", "speech", "narration", "sounds", "keyframes", "cues")
_PAUSE_MS = 300


def _texts(part: object) -> Iterator[str]:
    if isinstance(part, str):
        yield part
    elif isinstance(part, tuple):
        for inner in part:
            yield from _texts(inner)
    elif isinstance(part, Record):
        yield from _texts(tuple(inner for name, inner in vars(part).items() if name not in _NEVER_DRAWN))


def _faults(letters: str, house: HouseStyle) -> list[str]:
    """A font that is missing is left out, since the window offers to locate it."""
    from studio.render.type.shaping import fallback_of
    from studio.render.type.system_fonts import undrawable_warning

    undrawable = fallback_of(letters, "Inter-Regular", house_font(house, "Inter-Regular")).undrawable
    faults = [undrawable_warning(undrawable)] if undrawable else []
    try:
        if not missing_in(house):
            check_fonts(house)
    except StudioError as error:
        faults.append(f"{error} Until then, the picture shows Inter in its place.")
    return faults


class TypeWatch(QObject):
    """It names each fault once in a project, when the editing pauses."""

    found = Signal(str)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document, self.checker = document, Background(self)
        self._checked: object = None
        self._told: set[str] = set()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)
        document.changed.connect(self._pause.start)
        document.opened.connect(self._start_afresh)

    def stop(self) -> None:
        self._pause.stop()
        self.checker.drain()

    def _start_afresh(self) -> None:
        self.checker.drop()
        self._checked, self._told = None, set()

    def _check(self) -> None:
        film, scene = self._document.film, self._document.scene
        if scene is None:
            return
        texts = (film, *scene.placeholders.values(), *scene.credit_lines, *scene.stage.station_names.values())
        letters, house = lacking_letters("".join(_texts(texts)), "Inter-Regular"), film.look.house
        wanted = (letters, house.font, house.bold_font)
        if wanted != self._checked and any(wanted):
            self.checker.run(lambda: _faults(letters, house), self._tell, self.found.emit)
        elif wanted != self._checked:
            self.checker.drop()
        self._checked = wanted

    def _tell(self, faults: list[str]) -> None:
        if new := [fault for fault in faults if fault not in self._told]:
            self._told.update(new)
            self.found.emit(" ".join(new))
