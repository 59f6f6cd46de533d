"""Reading the user's files on a thread, and putting them into the film."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from studio.editor.state.selection import Selection
from studio.editor.state.tool import Tool
from studio.editor.tools.media.slot import Slot
from studio.errors import StudioError
from studio.scene import edits, media_edits
from studio.scene.easing import presence
from studio.scene.film import MOST_SHOTS
from studio.scene.shown_media import media_of, offered_figures
from studio.scene.story.media import Media, Opened

_Use = Callable[[list[Opened]], object]


def _read(paths: Sequence[Path]) -> tuple[list[Opened], list[str]]:
    """One bad file does not keep the others out."""
    from studio.formats.media.opening import open_media  # the decoders are slow to load

    opened, problems = [], []
    for path in paths:
        try:
            opened.append(open_media(path))
        except StudioError as error:
            problems.append(str(error))
    return opened, problems


class Adding:
    def __init__(self, tool: Tool) -> None:
        self._tool, self._document, self._playhead = tool, tool.document, tool.playhead
        self._waiting: list[tuple[Sequence[Path], _Use]] = []
        tool.document.opened.connect(self._forget)

    def _forget(self) -> None:
        self._waiting.clear()
        self._tool.reader.drop()

    def read(self, paths: Sequence[Path], use: _Use) -> None:
        """Files wait their turn, because a new task on the thread would drop the one before."""
        self._waiting.append((paths, use))
        if not self._tool.reader.busy:
            self._read_next()

    def _read_next(self) -> None:
        if self._waiting:
            paths, use = self._waiting.pop(0)
            self._tool.reader.run(
                partial(_read, paths), partial(self._arrive, use), lambda why: self._arrive(use, ([], [why]))
            )

    def _arrive(self, use: _Use, found: tuple[list[Opened], list[str]]) -> None:
        opened, problems = found
        if opened:
            use(opened)
        if problems:
            more = f" {len(problems) - 1} more of the files could not be read either." if problems[1:] else ""
            self._tool.failed.emit(problems[0] + more)
        self._read_next()

    def next_figure(self) -> list[Opened]:
        """The plainest figure that the film does not show yet."""
        scene = self._document.scene
        shown = {media.figure for shot in self._document.film.shots for media in media_of(shot)}
        offered = offered_figures(scene.stage) if scene else {}
        return [Opened(Media(figure=next((name for name in offered if name not in shown), "path")))]

    def as_shots(self, opened: list[Opened]) -> None:
        film, first = self._document.film, self._playhead.shot_index + 1
        if len(film.shots) + len(opened) > MOST_SHOTS:
            self._tool.failed.emit(f"A film can hold {MOST_SHOTS} shots. Delete some first, or add fewer.")
            return
        for index, (media, length_s, _) in enumerate(opened, first):
            film = edits.insert_shot(film, index, media_edits.media_shot(media, length_s))
        self._document.edit_film("Add shots" if opened[1:] else "Add a shot", film)
        self._document.select(Selection("shot", shot=first))
        self._playhead.seek_in_shot(first, 0.5)

    def as_insets(self, opened: list[Opened]) -> None:
        film, index = self._document.film, self._playhead.shot_index
        try:
            for one in opened:
                film = media_edits.add_inset(film, index, *one)
        except StudioError as error:
            self._tool.failed.emit(str(error))
            return
        shot = film.shots[index]
        self._document.edit_film("Add insets" if opened[1:] else "Add an inset", film)
        self._document.select(Selection("inset", shot=index, place=len(shot.insets) - 1))
        if presence(timing := shot.insets[-1].timing, self._playhead.progress, shot.length_s) < 1:
            self._playhead.seek_in_shot(index, (timing.start + timing.end) / 2)

    def in_place_of(self, slot: Slot, old: Media | None, opened: list[Opened]) -> None:
        """The credit is not kept, since it was the other file's."""
        media, length_s, _ = opened[0]
        if slot.media != old or slot.index >= len(self._document.film.shots):
            self._tool.failed.emit("The film changed while the file was being read. Choose Replace again.")
            return
        film = media_edits.with_media(self._document.film, slot.index, slot.place, media.but(fit=(old or media).fit))
        if length_s:
            in_s, out_s = media_edits.clip_points_s(film, slot.index, slot.place)
            film = media_edits.with_clip_points(film, slot.index, slot.place, 0, min(out_s - in_s, length_s))
        self._document.edit_film("Replace a file", film)
