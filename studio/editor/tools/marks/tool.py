"""Pins, notes, arrows, distances and meteorite finds in the scene."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.mark_edits import edit_marks
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Kind, Selection
from studio.editor.state.tool import Command, Tool, Track
from studio.editor.tools.marks.guide import Guide
from studio.editor.tools.marks.moments import cue_to_show_now
from studio.editor.tools.marks.pages import ALL_MARKS, ICONS, MarkPage, list_page
from studio.editor.tools.marks.placing import PlacingBar
from studio.editor.tools.marks.track import mark_track
from studio.editor.viewport.pointer import Pointer
from studio.editor.widgets import choosers
from studio.editor.widgets.forms import Form
from studio.errors import StudioError
from studio.formats import typed_marks
from studio.formats.finds import holds_finds
from studio.scene.edits import with_layer
from studio.scene.marks import edits
from studio.scene.marks.showing import can_show
from studio.scene.scene import Scene
from studio.scene.story.marks import Find, Mark, MarkKind

_FIRST_WORDS = {"pin": "Your label", "note": "Your note", "arrow": "Your label"}
_ADDING = {"pin": "a pin", "note": "a note", "arrow": "an arrow", "distance": "a distance", "finds": "finds"}
_PLACED: tuple[MarkKind, ...] = ("pin", "note", "arrow", "distance")


class MarkTool(Tool):
    COMMANDS: ClassVar[Mapping[str, Command]] = {
        "add_pin": ("P&in", ICONS["pin"], "P", "Put a pin with a label on a place, a town or a coordinate"),
        "add_note": ("&Note on the Path", ICONS["note"], "N", "Add words that appear as the fireball passes a point"),
        "add_arrow": ("&Arrow", ICONS["arrow"], "A", "Point at a place, or from one to another"),
        "add_distance": ("&Distance", ICONS["distance"], "D", "Measure between two places, or points of the path"),
        "add_finds": ("&Meteorite Finds…", ICONS["finds"], "", "Show where stones were found, from a table"),
        "list_marks": (
            "&List of Marks",
            "format-list-bulleted",
            "",
            "See every mark, and go to one that is out of view",
        ),
    }
    KINDS: ClassVar[tuple[Kind, ...]] = ("mark",)

    def __init__(self, window: QWidget, document: Document, playhead: Playhead, pointer: Pointer) -> None:
        super().__init__(window, document, playhead)
        self._pointer = pointer
        self._accounts: dict[tuple[Find, ...], tuple[list[str], list[str]]] = {}
        """How each table of finds was read, and its warnings. They hold other columns' words, so are never saved."""
        self.guide, self.bar = Guide(document, playhead), PlacingBar(pointer)
        self.guide.told.connect(self.told)
        self.bar.placed.connect(lambda mark, needs_words: self.add(mark, needs_words=needs_words))
        document.opened.connect(self.reader.drop)

    def calls(self) -> dict[str, Callable[[], object]]:
        return {
            **{f"add_{kind}": partial(self.begin, kind) for kind in _PLACED},
            "add_finds": self.choose_finds,
            "list_marks": lambda: self.document.select(ALL_MARKS),
        }

    def begin(self, kind: MarkKind) -> None:
        self._pointer.finish_typing()
        if self.guide.prepare_for(kind):
            self.bar.begin(kind)

    def add(self, mark: Mark, *, needs_words: bool = False) -> None:
        """Add a mark so that it is seen at once: in the shot at the playhead if that can be, or else in another."""
        document, playhead, gesture = self.document, self.playhead, object()
        try:
            film = edits.add_mark(document.film, mark.but(text=_FIRST_WORDS[mark.kind]) if needs_words else mark)
        except StudioError as error:
            self.failed.emit(str(error))
            return
        film = film if film.look.layer("marks").visible else with_layer(film, "marks", visible=True)
        mark = film.look.marks[-1]
        if document.stage:
            scene = Scene(document.stage, film, film.aspect_ratio)
            state = scene.bare_state(playhead.shot, playhead.progress, playhead.free_view)
            if cue := cue_to_show_now(mark, state, film.aspect_ratio):
                film = edits.with_mark_timing(film, playhead.shot_index, mark, cue.timing)
        edit_marks(document, f"Add {_ADDING[mark.kind]}", film, gesture)
        document.select(which := Selection("mark", place=len(film.look.marks) - 1))
        self.guide.go_to(mark)
        if needs_words:
            self._pointer.type_over_mark(which, gesture)

    def choose_finds(self) -> None:
        kinds = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
        choosers.choose_to_open(self.window, "Open a table of finds", kinds, lambda paths: self.add_finds(paths[0]))

    def add_finds(self, path: Path) -> None:
        def add(read: tuple[Mark, list[str], list[str]]) -> None:
            self._accounts[read[0].finds] = read[1:]
            self.add(read[0])

        if stage := self.document.stage:
            self.reader.run(lambda: typed_marks.finds(path, stage), add, self.failed.emit)
        else:
            self.failed.emit("Finds can be added once the path is solved.")

    def take_drop(self, paths: list[Path]) -> bool:
        """A table that comes with other files is left to be opened with them."""
        if is_mine := len(paths) == 1 and holds_finds(paths[0]):
            self.add_finds(paths[0])
        return is_mine

    def delete(self, which: Selection) -> None:
        self.document.select(Selection())
        edit_marks(self.document, "Delete a mark", edits.delete_mark(self.document.film, which.place))

    def form(self, which: Selection) -> Form | None:
        if which == ALL_MARKS:
            adders = {kind.capitalize(): partial(self.begin, kind) for kind in _PLACED}
            return list_page(self.document, self.guide, {**adders, "Finds…": self.choose_finds})
        if which.kind != "mark":
            return None
        page = MarkPage(self.document, self.playhead, self.guide, self.failed.emit)
        if account := self._accounts.get(page.mark.finds):
            page.add_account(*account)
        page.add_showing_rows(partial(self.delete, which))
        return page

    def rows_key(self, which: Selection) -> object:
        film = self.document.film
        if which.kind != "mark" or not which.exists_in(film):
            return None
        mark = film.look.marks[which.place]
        shots = [(shot.kind, can_show(mark, shot)) for shot in film.shots]
        return mark.kind, [type(point) for point in mark.points], mark.finds, shots, self.document.stage

    def tracks(self) -> list[Track]:
        return [mark_track(self.document)]
