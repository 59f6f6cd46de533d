"""Photographs, clips and figures, as shots and as insets, and the wording of the credits and the key figures."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget
from shiboken6 import isValid

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.tool import Command, Tool, Track
from studio.editor.timeline.own_tracks import timed_bar
from studio.editor.tools.media.adding import Adding
from studio.editor.tools.media.page import MediaPage
from studio.editor.tools.media.purpose_dialog import Purpose, PurposeDialog
from studio.editor.tools.media.sketches import sketch_of
from studio.editor.tools.media.slot import Slot
from studio.editor.tools.media.wording_rows import CreditRows, FigureRows, add_typed_warning
from studio.editor.tools.sound.tool import SUFFIXES as SOUNDS
from studio.editor.widgets import choosers
from studio.editor.widgets.forms import Form
from studio.formats import footage_suffixes, logo
from studio.formats.media.stamp import stamps
from studio.formats.media.suffixes import CLIPS, PHOTOS
from studio.scene import media_edits
from studio.scene.film import ShotKind
from studio.scene.shown_media import media_name
from studio.scene.story.media import Opened

_TRACK_COLOUR = "#2b5673"
_UNDER_THE_HEADING, _UNDER_THE_LENGTH = 1, 3
_MEDIA_SHOTS = ("photo", "clip", "figure")


class MediaTool(Tool):
    sound_chosen = Signal(Path)
    """Only the sound of this video is wanted."""
    footage_chosen = Signal(list)
    """These files are to be measured."""
    COMMANDS: ClassVar[dict[str, Command]] = {
        "add_photo": ("&Photograph…", "image-plus-outline", "", "Add your picture as a shot, with a slow pan and zoom"),
        "add_clip": ("&Video Clip…", "video-plus-outline", "", "Add your video as a shot, with its own sound"),
        "add_figure": ("&Figure", "chart-line", "", "Add a chart of the solution as a shot"),
        "add_inset": ("&Inset…", "picture-in-picture-top-right", "", "Lay a small picture or video over this shot"),
        "add_figure_inset": ("Figure as an Ins&et", "", "", "Lay a small chart of the solution over this shot"),
    }
    KINDS = ("inset",)

    def __init__(self, window: QWidget, document: Document, playhead: Playhead, commands: FilmCommands) -> None:
        super().__init__(window, document, playhead)
        self._commands, self._adding, self.sketcher = commands, Adding(self), Background(self)

    def calls(self) -> dict[str, Callable[[], object]]:
        adding = self._adding
        return {
            "add_photo": partial(self._choose, "Add photographs", "Pictures", PHOTOS, adding.as_shots),
            "add_clip": partial(self._choose, "Add video clips", "Videos", CLIPS, adding.as_shots),
            "add_figure": lambda: adding.as_shots(adding.next_figure()),
            "add_inset": partial(self._choose, "Add an inset", "Pictures and videos", PHOTOS + CLIPS, adding.as_insets),
            "add_figure_inset": lambda: adding.as_insets(adding.next_figure()),
        }

    def _choose(
        self,
        title: str,
        what: str,
        suffixes: Sequence[str],
        use: Callable[[list[Opened]], object],
        mode: QFileDialog.FileMode = QFileDialog.FileMode.ExistingFiles,
    ) -> None:
        self.playhead.pause()
        kinds = f"{what} ({' '.join(f'*{suffix}' for suffix in suffixes)});;All files (*)"
        choosers.choose_to_open(self.window, title, kinds, lambda paths: self._adding.read(paths, use), mode)

    def add_shot(self, kind: ShotKind) -> bool:
        if kind in _MEDIA_SHOTS:
            self.calls()[f"add_{kind}"]()
        return kind in _MEDIA_SHOTS

    def take_drop(self, paths: list[Path]) -> bool:
        """Sound files that come with pictures are passed on, once the pictures are dealt with."""
        sounds = [path for path in paths if path.suffix.lower() in SOUNDS]
        paths = [path for path in paths if path not in sounds]
        suffixes = {path.suffix.lower() for path in paths}
        if not paths or not suffixes <= {*PHOTOS, *CLIPS} or any(path.is_dir() for path in paths):
            return False
        uses: dict[Purpose, Callable[[], object]] = {
            "shot": partial(self._adding.read, paths, self._adding.as_shots),
            "inset": partial(self._adding.read, paths, self._adding.as_insets),
        }
        if len(paths) == 1 and suffixes <= {*logo.SUFFIXES}:
            uses["logo"] = partial(self._commands.set_logo, paths[0])
        if suffixes <= {*CLIPS} - {".gif"}:
            uses["sound"] = partial(self._pass_on, paths)
        if suffixes <= {*footage_suffixes.SUFFIXES}:
            uses["footage"] = partial(self.footage_chosen.emit, paths)
        self.playhead.pause()
        dialog = PurposeDialog(self.window, paths, uses)
        dialog.accepted.connect(partial(self._pass_on, sounds))
        dialog.open()
        return True

    def _pass_on(self, sounds: list[Path]) -> None:
        for path in sounds:
            self.sound_chosen.emit(path)

    def _slot(self, which: Selection) -> Slot | None:
        if which.kind == "inset" or (
            which.kind == "shot" and self.document.film.shots[which.shot].kind in _MEDIA_SHOTS
        ):
            return Slot(self.document, self.playhead, which.shot, which.place if which.kind == "inset" else None)
        return None

    def _replace(self, slot: Slot) -> None:
        use = partial(self._adding.in_place_of, slot, slot.media)
        self._choose(
            "Choose another file", "Pictures and videos", PHOTOS + CLIPS, use, QFileDialog.FileMode.ExistingFile
        )

    def form(self, which: Selection) -> Form | None:
        if (slot := self._slot(which)) is None:
            return None
        page = MediaPage(slot, partial(self._replace, slot), partial(self.delete, which))
        if slot.media and slot.media.file:
            self.sketcher.run(
                partial(sketch_of, slot.media),
                lambda sketch: page.show_sketch(sketch) if isValid(page) else None,
                lambda problem: page.show_problem(problem) if isValid(page) else None,
            )
        return page

    def _worded_layers(self, which: Selection) -> list[str]:
        """Which of the key figures and the credits a page is for, or its shot shows."""
        cued = [cue.layer for cue in self.document.film.shots[which.shot].cues] if which.kind == "shot" else []
        return [layer for layer in ("figures", "credits") if layer in cued or which == Selection("layer", layer)]

    def add_rows(self, form: Form, which: Selection) -> None:
        if which.kind == "film":
            add_typed_warning(form, self.document, _UNDER_THE_HEADING)
        for layer in reversed(self._worded_layers(which)):
            rows, title = (FigureRows, "Key figures") if layer == "figures" else (CreditRows, "Credits")
            if which.kind == "layer":
                rows(self.document, "").join(form, _UNDER_THE_HEADING)
            else:
                rows(self.document, title).join(form, min(_UNDER_THE_LENGTH, form.rows.rowCount()))

    def rows_key(self, which: Selection) -> object:
        slot = self._slot(which)
        if media := slot and slot.media:
            scene = self.document.scene
            return (media.kind, media.file.path, stamps([media.file.path])) if media.file else scene and scene.stage
        return self._worded_layers(which)

    def delete(self, which: Selection) -> None:
        self.document.select(Selection())
        self.document.edit_film(
            "Delete an inset", media_edits.delete_inset(self.document.film, which.shot, which.place)
        )

    def tracks(self) -> list[Track]:
        film = self.document.film
        bars = (
            timed_bar(
                film,
                index,
                inset.timing,
                Selection("inset", shot=index, place=place),
                media_name(inset.media),
                partial(media_edits.with_inset_timing, film, index, place),
            )
            for index, shot in enumerate(film.shots)
            for place, inset in enumerate(shot.insets)
        )
        return [Track("Insets", _TRACK_COLOUR, tuple(filter(None, bars)))]

    def stop(self) -> None:
        super().stop()
        self.sketcher.drain()
