"""Music and voices on the timeline."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.tool import Command, Tool, Track
from studio.editor.tools.sound import edits
from studio.editor.tools.sound.page import SoundPage, add_mix_rows
from studio.editor.tools.sound.playback import Playback
from studio.editor.tools.sound.shelf import Shelf, read_each
from studio.editor.tools.sound.tracks import tracks_of
from studio.editor.widgets import choosers
from studio.editor.widgets.forms import Form
from studio.errors import InputError
from studio.export.sound.arrangement import has_sound
from studio.export.sound.recording import Recording, recording_of
from studio.scene.film import MOST_SOUNDS, Film
from studio.scene.story.sound import Role, Sound

SUFFIXES = (".wav", ".mp3", ".m4a", ".aac", ".flac", ".ogg", ".oga", ".opus", ".aif", ".aiff", ".caf", ".wma", ".mka")
_KINDS = f"Sound ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"
_TITLES: dict[Role, str] = {"music": "Add music", "voice": "Add a voice"}
_MUSIC_FADE_OUT_S = 2.0


class SoundTool(Tool):
    MENU = "Sound"
    COMMANDS: ClassVar[Mapping[str, Command]] = {
        "add_music": ("Add &Music…", "music-note-plus", "", "Put music under the film; it dips while anyone speaks"),
        "add_voice": ("Add a &Voice…", "microphone-plus", "", "Put a recording of speech at the playhead"),
    }
    KINDS = ("sound",)

    def __init__(self, window: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(window, document, playhead)
        self.shelf, self.playback = Shelf(self), Playback(self, document, playhead)
        self._awaited: list[tuple[str, Role]] = []
        self._tracks: tuple[Film, list[Track]] | None = None
        self.playback.told.connect(self.told)
        self.shelf.failed.connect(self.failed)
        self.shelf.changed.connect(self._redraw)
        self.playback.mixed.connect(self._look_at_files)
        self.playback.mixed.connect(self._redraw)
        document.changed.connect(self._look_at_files)
        document.opened.connect(self._forget_awaited)

    def calls(self) -> dict[str, Callable[[], object]]:
        return {"add_music": partial(self.choose, "music"), "add_voice": partial(self.choose, "voice")}

    def choose(self, role: Role) -> None:
        several = QFileDialog.FileMode.ExistingFiles
        choosers.choose_to_open(self.window, _TITLES[role], _KINDS, partial(self.add_as, role), several)

    def take_drop(self, paths: list[Path]) -> bool:
        if are_sounds := all(path.suffix.lower() in SUFFIXES for path in paths):
            self.add(*paths)
        return are_sounds

    def add(self, *paths: Path) -> None:
        """Ask what the files are for, and add them."""
        what = paths[0].name if len(paths) == 1 else f"these {len(paths)} files"
        box = QMessageBox(
            QMessageBox.Icon.NoIcon, "Add sound", f"Add {what} as music or as a voice?", parent=self.window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setInformativeText(
            "Music runs under the film, and dips while anyone speaks. A voice starts at the playhead."
        )
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.addButton("Music", QMessageBox.ButtonRole.AcceptRole).clicked.connect(
            lambda: self.add_as("music", [*paths])
        )
        box.addButton("Voice", QMessageBox.ButtonRole.AcceptRole).clicked.connect(
            lambda: self.add_as("voice", [*paths])
        )
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.open()

    def add_as(self, role: Role, paths: list[Path]) -> None:
        """The files are read first, so that one without sound is never added."""
        self._awaited += [(str(path.absolute()), role) for path in paths]
        self.told.emit(f"Reading {paths[0].name}…")
        wanted = [path for path, _ in self._awaited]
        self.reader.run(partial(read_each, wanted, self.shelf.meanwhile), self._place, self._give_up)

    def _forget_awaited(self) -> None:
        self._awaited = []
        self.reader.drop()

    def _give_up(self, message: str) -> None:
        self._awaited = []
        self.failed.emit(message)

    def _place(self, found: dict[str, Recording | InputError]) -> None:
        """The first music starts with the film, and anything else at the playhead. Several files follow each other."""
        (awaited, self._awaited), film = (self._awaited, []), self.document.film
        here_s = self.playhead.seconds if self.playhead.seconds < film.duration_s - edits.SHORTEST_S else 0.0
        starts_s = {"voice": here_s, "music": here_s * any(sound.role == "music" for sound in film.sounds)}
        added: list[Sound] = []
        for path, role in awaited:
            if isinstance(recording := found[path], InputError):
                self.failed.emit(str(recording))
            elif len(film.sounds) + len(added) >= MOST_SOUNDS:
                self.failed.emit(f"A film can hold {MOST_SOUNDS} sounds. Delete one first.")
            else:
                fade_s = min(_MUSIC_FADE_OUT_S, round(recording.duration_s / 10, 1)) if role == "music" else 0.0
                added.append(Sound(path=path, role=role, start_s=min(starts_s[role], 1e6), fade_out_s=fade_s))
                starts_s[role] += recording.duration_s
        if added:
            self.document.edit_film(_TITLES[added[0].role], film.but(sounds=(*film.sounds, *added)))
            self.document.select(Selection("sound", place=len(film.sounds)))
            lengths_s = {path: each.duration_s for path, each in found.items() if isinstance(each, Recording)}
            early = edits.early_end(self.document.film, -1, lambda path: lengths_s.get(path, self.shelf.length_s(path)))
            advice = f"{early} Repeat it, or add more." if early else "Drag it to move it, or its ends to trim it."
            self.told.emit(f"Added {Path(added[0].path).name}. {advice}")

    def _choose_another(self, place: int) -> None:
        old = self.document.film.sounds[place]

        def swap(recording: Recording) -> None:
            film = self.document.film
            if film.sounds[place : place + 1] == (old,):
                new = old.but(path=str(recording.path), in_s=old.in_s * (old.in_s < recording.duration_s))
                self.document.edit_film("Change a sound’s file", edits.with_sound(film, place, new))

        def read(paths: list[Path]) -> None:
            self._awaited = []
            self.reader.run(partial(recording_of, paths[0].absolute(), self.shelf.meanwhile), swap, self.failed.emit)

        choosers.choose_to_open(self.window, "Choose the sound’s file", _KINDS, read)

    def delete(self, which: Selection) -> None:
        self.document.select(Selection())
        self.document.edit_film("Delete a sound", edits.with_sound(self.document.film, which.place, None))

    def form(self, which: Selection) -> Form | None:
        if which.kind != "sound":
            return None
        calls = {"Choose file…": partial(self._choose_another, which.place), "Delete": partial(self.delete, which)}
        return SoundPage(self.document, which.place, self.shelf, {**calls})

    def add_rows(self, form: Form, which: Selection) -> None:
        if which.kind == "film" and has_sound(self.document.film):
            add_mix_rows(form, self.document)

    def rows_key(self, which: Selection) -> object:
        film = self.document.film
        return film.sounds[which.place].role if which.kind == "sound" else which.kind == "film" and has_sound(film)

    def tracks(self) -> list[Track]:
        film = self.document.film
        if self._tracks is None or self._tracks[0] is not film:
            self._tracks = film, tracks_of(film, self.shelf, self.playback.mix)
        return self._tracks[1]

    def _look_at_files(self) -> None:
        self.shelf.hold(sound.path for sound in self.document.film.sounds)

    def _redraw(self) -> None:
        self._tracks = None
        self.redrawn.emit()

    def stop(self) -> None:
        self.playback.stop()
        self.shelf.stop()
        super().stop()
