"""What the menus, keys and mouse do to the selected shots, or else to the one at the playhead."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from studio.editor.state.document import Document
from studio.editor.state.playhead import FPS, Playhead
from studio.editor.state.selection import Selection
from studio.errors import StudioError
from studio.scene import arranging
from studio.scene.film import Film


class ShotCommands(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, playhead: Playhead) -> None:
        super().__init__(document)
        self._document, self._playhead = document, playhead

    @property
    def in_hand(self) -> tuple[int, ...]:
        return self._document.selection.shots or (self._playhead.shot_index,)

    def _named(self, verb: str) -> str:
        return f"{verb} {len(self.in_hand)} shots" if self.in_hand[1:] else f"{verb} a shot"

    def _arrange(self, text: str, change: Callable[[Film], arranging.Arranged], *, follows: bool = True) -> None:
        """The shots that were moved or made end up selected. With `follows`, the playhead goes to the first."""
        try:
            film, places = change(self._document.film)
        except StudioError as error:
            self.failed.emit(str(error))
            return
        self._document.edit_film(text, film)
        self._document.select(Selection.of_shots(places))
        if follows:
            self._playhead.seek(film.start_s(places[0]) + film.shots[places[0]].duration_s / 2)

    def duplicate(self) -> None:
        self._arrange(self._named("Duplicate"), lambda film: arranging.duplicate_shots(film, self.in_hand))

    def nudge(self, by: int) -> None:
        self._arrange(self._named("Move"), lambda film: arranging.nudge_shots(film, self.in_hand, by))

    def move(self, to: int) -> None:
        self._arrange(self._named("Move"), lambda film: arranging.move_shots(film, self.in_hand, to))

    def split(self) -> None:
        seconds = round(self._playhead.seconds * FPS) / FPS
        self._arrange("Split a shot", lambda film: arranging.split_shot(film, seconds), follows=False)

    def begin_with(self, transition: str) -> None:
        film = arranging.with_transitions(self._document.film, self.in_hand, transition)
        self._document.edit_film("Change the transitions" if self.in_hand[1:] else "Change a transition", film)

    def select_all(self) -> None:
        self._document.select(Selection.of_shots(range(len(self._document.film.shots))))

    def delete(self) -> None:
        text, film = self._named("Delete"), arranging.delete_shots(self._document.film, self.in_hand)
        self._document.select(Selection())
        self._document.edit_film(text, film)
