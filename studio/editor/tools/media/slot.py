"""The place in the film of the media that a page of the inspector shows."""

from dataclasses import dataclass

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.scene import media_edits
from studio.scene.film import Shot
from studio.scene.scene import DISSOLVE_S
from studio.scene.story.media import Inset, Media


@dataclass(frozen=True)
class Slot:
    document: Document
    playhead: Playhead
    index: int
    place: int | None
    """The inset's place in its shot. None is the shot's own frame."""

    @property
    def shot(self) -> Shot:
        return self.document.film.shots[self.index]

    @property
    def inset(self) -> Inset | None:
        return None if self.place is None else self.shot.insets[self.place]

    @property
    def media(self) -> Media | None:
        """None too if the shot or the inset has gone."""
        shots = self.document.film.shots
        is_there = self.index < len(shots) and (self.place is None or self.place < len(shots[self.index].insets))
        return media_edits.media_at(self.document.film, self.index, self.place) if is_there else None

    def put(self, text: str, media: Media) -> None:
        self.document.edit_film(text, media_edits.with_media(self.document.film, self.index, self.place, media))

    def change_file(self, text: str, gesture: object = None, **changes: object) -> None:
        film = media_edits.with_file(self.document.film, self.index, self.place, **changes)
        self.document.edit_film(text, film, gesture)

    def show_end(self, *, last: bool) -> None:
        """Move the playhead to the first or the last moment at which the media can be seen clearly."""
        shot, inset = self.shot, self.inset
        dissolve_s = min(DISSOLVE_S, shot.duration_s / 2) * bool(self.index and shot.transition == "dissolve")
        first, final = shot.progress(dissolve_s), 1.0
        if inset:
            first = max(first, inset.timing.start + inset.timing.fade_in_s / shot.length_s)
            final = inset.timing.end - inset.timing.fade_out_s / shot.length_s
        self.playhead.pause()
        self.playhead.seek_in_shot(self.index, final if last else first)
