"""Where things lie on the timeline, and which of them is under a point."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QPointF, QRectF

from studio.scene.film import Film, Layer, Timing

GUTTER = 76
ROWS = {"ruler": (0, 22), "shots": (24, 54), "camera": (80, 18), "text": (100, 22), "layer": (124, 18)}
"""Top and height."""
HEIGHT = 144
_GRIP = 6

Part = Literal["body", "start", "end"]


@dataclass(frozen=True)
class Item:
    kind: Literal["shot", "keyframe", "caption", "cue", "transition"]
    shot: int
    place: int
    box: QRectF


@dataclass(frozen=True)
class Geometry:
    film: Film
    layer: Layer | None
    pixels_per_s: float
    scroll_px: float

    def x(self, seconds: float) -> float:
        return GUTTER + 8 + seconds * self.pixels_per_s - self.scroll_px

    def seconds(self, x: float) -> float:
        return (x - self.x(0)) / self.pixels_per_s

    def x_in_shot(self, index: int, progress: float) -> float:
        shot = self.film.shots[index]
        return self.x(self.film.start_s(index) + progress * shot.length_s - shot.trim_s[0])

    def shot_box(self, index: int, row: str = "shots") -> QRectF:
        top, height = ROWS[row]
        return QRectF(
            self.x(self.film.start_s(index)), top, self.film.shots[index].duration_s * self.pixels_per_s, height
        )

    def _span(self, index: int, timing: Timing, row: str) -> QRectF:
        left, right = self.x_in_shot(index, timing.start), self.x_in_shot(index, timing.end)
        return QRectF(left, ROWS[row][0], max(right - left, 4), ROWS[row][1]).intersected(self.shot_box(index, row))

    def items(self) -> Iterator[Item]:
        """The items on the timeline, from back to front."""
        for index, shot in enumerate(self.film.shots):
            box = self.shot_box(index)
            yield Item("shot", index, 0, box)
            if index and box.width() > 40:
                yield Item("transition", index, 0, QRectF(box.left() + _GRIP + 1, box.top() + 4, 20, 18))
            for place, caption in enumerate(shot.captions):
                span, lane = self._span(index, caption.timing, "text"), ROWS["text"][1] / len(shot.captions)
                yield Item(
                    "caption", index, place, QRectF(span.left(), ROWS["text"][0] + place * lane, span.width(), lane)
                )
            if self.layer and (timing := shot.timing(self.layer)):
                yield Item("cue", index, 0, self._span(index, timing, "layer"))
            for place, key in enumerate(shot.keyframes):
                x = self.x_in_shot(index, key.at)
                if box.left() - 0.5 <= x <= box.right() + 0.5:  # kept inside its shot, clear of the next shot's first
                    x = min(max(x, box.left() + 7), box.right() - 7)
                    yield Item("keyframe", index, place, QRectF(x - 7, ROWS["camera"][0], 14, ROWS["camera"][1]))

    def hit(self, point: QPointF) -> tuple[Item, Part] | None:
        item = next((item for item in reversed(list(self.items())) if item.box.contains(point)), None)
        if item is None or point.x() < GUTTER:
            return None
        grip = 0 if item.kind in ("keyframe", "transition") else min(_GRIP, item.box.width() / 3)
        return (
            item,
            "start" if point.x() < item.box.left() + grip else "end" if point.x() > item.box.right() - grip else "body",
        )
