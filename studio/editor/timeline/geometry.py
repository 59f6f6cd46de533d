"""Where things lie on the timeline, and which of them is under a point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from studio.editor.state.selection import Selection
from studio.editor.state.tool import Bar, Part, Track
from studio.scene.film import Film

GUTTER, RULER = 76, 22
_SHOTS, _CAMERA = (24, 54), (80, 18)
"""The top and the height of the two rows that come before the tracks."""
_GAP, _GRIP, _NARROWEST = 2, 6, 6
_MOST_LANES = 12


@dataclass(frozen=True)
class Row:
    """A track in its place. Bars that overlap lie in different lanes."""

    track: Track
    top: int
    lanes: tuple[int, ...]
    """The lane of each bar."""

    @property
    def height(self) -> int:
        return (max(self.lanes, default=0) + 1) * self.track.height


def _lanes(bars: Sequence[Bar]) -> Iterator[int]:
    """Each bar takes the first lane that has room for it. The last lane takes all that are left over."""
    taken: list[list[Bar]] = [[] for _ in range(_MOST_LANES)]
    for bar in bars:
        free = (
            number
            for number, lane in enumerate(taken[:-1])
            if all(min(bar.end_s, other.end_s) - max(bar.start_s, other.start_s) < 1e-6 for other in lane)
        )
        taken[number := next(free, _MOST_LANES - 1)].append(bar)
        yield number


def stacked(tracks: Sequence[Track]) -> tuple[Row, ...]:
    rows, top = [], sum(_CAMERA) + _GAP
    for track in tracks:
        rows.append(row := Row(track, top, tuple(_lanes(track.bars))))
        top += row.height + _GAP
    return tuple(rows)


@dataclass(frozen=True)
class Item:
    kind: str
    """It is 'shot', 'transition', 'keyframe', 'cue', or the kind of a bar's selection."""
    shot: int
    place: int
    box: QRectF
    bar: Bar | None = None
    colour: str = ""

    @property
    def selection(self) -> Selection:
        if self.bar:
            return self.bar.selection
        return Selection("keyframe" if self.kind == "keyframe" else "shot", shot=self.shot, place=self.place)

    def part_at(self, x: float) -> Part:
        has_ends = self.kind == "shot" or (self.bar and self.bar.dragged)
        grip = min(_GRIP, self.box.width() / 3) if has_ends else 0
        return "start" if x < self.box.left() + grip else "end" if x > self.box.right() - grip else "body"


@dataclass(frozen=True)
class Geometry:
    film: Film
    rows: tuple[Row, ...]
    pixels_per_s: float
    scroll_px: float
    down_px: float
    """How far the rows are scrolled up under the ruler."""

    def x(self, seconds: float) -> float:
        return GUTTER + 8 + seconds * self.pixels_per_s - self.scroll_px

    def seconds(self, x: float) -> float:
        return (x - self.x(0)) / self.pixels_per_s

    def bands(self) -> list[tuple[str, float, float]]:
        """The name, the top and the height of every row."""
        tracks = ((row.track.name, row.top, row.height) for row in self.rows)
        return [(name, top - self.down_px, h) for name, top, h in (("Shots", *_SHOTS), ("Camera", *_CAMERA), *tracks)]

    def shot_box(self, index: int) -> QRectF:
        width = self.film.shots[index].duration_s * self.pixels_per_s
        return QRectF(self.x(self.film.start_s(index)), _SHOTS[0] - self.down_px, width, _SHOTS[1])

    def _of_shot(self, index: int) -> Iterator[Item]:
        shot, box = self.film.shots[index], self.shot_box(index)
        yield Item("shot", index, 0, box)
        if index and box.width() > 40:
            yield Item("transition", index, 0, QRectF(box.left() + _GRIP + 1, box.top() + 4, 20, 18))
        for place, key in enumerate(shot.keyframes if shot.setting != "flat" else ()):
            x = box.left() + (key.at * shot.length_s - shot.trim_s[0]) * self.pixels_per_s
            if box.left() - 0.5 <= x <= box.right() + 0.5:  # kept inside its shot, clear of the next shot's first
                x = min(max(x, box.left() + 7), box.right() - 7)
                yield Item("keyframe", index, place, QRectF(x - 7, _CAMERA[0] - self.down_px, 14, _CAMERA[1]))

    def _of_row(self, row: Row) -> Iterator[Item]:
        for bar, lane in zip(row.track.bars, row.lanes, strict=True):
            width, height = max((bar.end_s - bar.start_s) * self.pixels_per_s, _NARROWEST), row.track.height
            box, which = (
                QRectF(self.x(bar.start_s), row.top + lane * height - self.down_px, width, height),
                bar.selection,
            )
            if which.kind == "layer":
                yield Item("cue", self.film.locate(bar.start_s)[0], 0, box, bar, row.track.colour)
            else:
                yield Item(which.kind, which.shot, which.place, box, bar, row.track.colour)

    def items(self) -> Iterator[Item]:
        """The items on the timeline, from back to front."""
        for index in range(len(self.film.shots)):
            yield from self._of_shot(index)
        for row in self.rows:
            yield from self._of_row(row)

    def hit(self, point: QPointF) -> Item | None:
        if point.x() < GUTTER or point.y() < RULER:
            return None
        return next((item for item in reversed(list(self.items())) if item.box.contains(point)), None)
