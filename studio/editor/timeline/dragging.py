"""One drag of a shot, a keyframe or a bar, from the press to the release."""

from studio.editor.state.document import Document
from studio.editor.state.playhead import FPS, Playhead
from studio.editor.state.tool import Bar, Part
from studio.editor.timeline.geometry import Geometry, Item
from studio.scene import edits

_DEAD_PX, _SNAP_PX = 3, 6
_NOUNS = {"cue": "a layer", "inset": "an inset", "speech": "the speech"}


class Drag:
    """Each step edits the film as it was at the press, so a drag back undoes itself."""

    def __init__(self, document: Document, playhead: Playhead, places: Geometry, item: Item, x: float) -> None:
        self._document, self._playhead, self._places, self._film = document, playhead, places, places.film
        self.item, self._pressed_x, self._playhead_s = item, x, playhead.seconds
        self.part: Part = item.part_at(x)
        self.has_moved = False
        self.snapped_s: float | None = None
        """The time of the cut or the playhead to which the drag is clinging."""
        self.gap: int | None = None
        """The index of the shot before which the dragged shots would be dropped."""

    def _by_s(self, x: float, edges_s: list[float], targets_s: list[float]) -> float:
        """The distance dragged in whole frames, or else that which brings an edge onto a target close by."""
        by_s = (x - self._pressed_x) / self._places.pixels_per_s
        pairs = ((abs(target - edge - by_s), target, edge) for edge in edges_s for target in targets_s)
        miss_s, target_s, edge_s = min(pairs, default=(float("inf"), 0.0, 0.0))
        self.snapped_s = target_s if miss_s * self._places.pixels_per_s <= _SNAP_PX else None
        return round(by_s * FPS) / FPS if self.snapped_s is None else target_s - edge_s

    def to(self, x: float, *, snaps: bool) -> None:
        self.has_moved |= abs(x - self._pressed_x) > _DEAD_PX
        if not self.has_moved:
            return
        indices = range(len(self._film.shots))
        playhead_s, cuts_s = [self._playhead_s], [self._film.start_s(index) for index in (*indices, len(indices))]
        if self.item.bar:
            self._retime(self.item.bar, x, playhead_s + cuts_s if snaps else [])
        elif self.item.kind == "keyframe":
            self._move_keyframe(x, playhead_s if snaps else [])
        elif self.part == "body":
            self.gap = sum(self._places.shot_box(index).center().x() < x for index in indices)
        else:
            self._trim(x, playhead_s if snaps else [])

    def _trim(self, x: float, targets_s: list[float]) -> None:
        film, index, is_end = self._film, self.item.shot, self.part == "end"
        by_s = self._by_s(x, [film.start_s(index + is_end)], targets_s)
        trimmed = edits.trim_end(film, index, -by_s) if is_end else edits.trim_start(film, index, by_s)
        self._document.edit_film("Trim a shot", trimmed, self)
        self._playhead.seek_in_shot(index, float(is_end))

    def _move_keyframe(self, x: float, targets_s: list[float]) -> None:
        film, index, place = self._film, self.item.shot, self.item.place
        shot = film.shots[index]
        into_s = shot.keyframes[place].at * shot.length_s - shot.trim_s[0]
        at = shot.progress(into_s + self._by_s(x, [film.start_s(index) + into_s], targets_s))
        moved = edits.move_keyframe(film, index, place, at)
        self._document.edit_film("Move a keyframe", moved, self)
        self._playhead.seek_in_shot(index, moved.shots[index].keyframes[place].at)

    def _retime(self, bar: Bar, x: float, targets_s: list[float]) -> None:
        if bar.dragged is None:
            return
        edges_s = {"start": [bar.start_s], "end": [bar.end_s], "body": [bar.start_s, bar.end_s]}[self.part]
        text = f"Retime {_NOUNS.get(self.item.kind, f'a {self.item.kind}')}"
        self._document.edit_film(text, self._film, self)  # a tool's bar may read the film afresh
        self._document.edit_film(text, bar.dragged(self.part, self._by_s(x, edges_s, targets_s)), self)
