"""Where the labels of the user's marks go.

They choose first, and keep one side for a whole shot as other labels do. But where another label would fade, these step
aside: each shows for as long as its mark is in view. One gives way only to the key figures.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.render.ink import frame_unit, type_unit
from studio.render.layout.label_boxes import EDGE_PX, FADE_PX, NOWHERE, SIDES, Label, beside, box_about, gaps, inset
from studio.render.layout.page import page_of
from studio.render.marks.plates import mark_hex, plate_of
from studio.render.type.sprites import Placed, Sprite
from studio.scene.marks.sketch import NOTE_RING_PX, PIN_HEAD_PX, Sketch, sketch_of
from studio.scene.marks.wording import lines_of
from studio.scene.state import State
from studio.scene.words import words_for

# In pixels of a 1080-line frame.
_GAPS_PX = {"pin": PIN_HEAD_PX / 2 + 9, "note": 52, "arrow": 12, "distance": 14, "finds": 22}
_FURTHER_PX, _BODY_ROOM_PX = (0, 45, 110), 9
_FURTHER_COST, _LATER_SIDE_COST = 0.35, 0.005
_NOTE_SIDES = SIDES[[6, 7, 3, 4, 5, 2, 0, 1]]
_BODY_POINTS, _NEIGHBOURS = 48, 8


@dataclass(frozen=True, eq=False)
class Stance:
    """How a label stands by its mark, all through a shot."""

    offset_px: Array
    side: Array | None = None


def _sketches(state: State, size: tuple[int, int]) -> list[Sketch]:
    return [sketch_of(mark, state, size) for mark in state.look.marks]


def _plate(sketch: Sketch, state: State, size: tuple[int, int]) -> Sprite | None:
    return plate_of(sketch.mark, state, type_unit(size), size[0])


def _half(plate: Sprite) -> Array:
    return np.array([plate.width, plate.height]) / 2


def _body_boxes(sketch: Sketch) -> Array:
    """The same number of small boxes for any mark, which cover what is drawn of it."""
    body = sketch.body if sketch.shown else np.full((1, 2), NOWHERE)
    spaced = body[np.linspace(0, len(body) - 1, min(len(body), _BODY_POINTS)).round().astype(int)]
    pixels = np.vstack([spaced, np.full((_BODY_POINTS - len(spaced), 2), NOWHERE)])
    return box_about(pixels, np.full(2, _BODY_ROOM_PX * sketch.unit * sketch.scale))


def _stances(sketch: Sketch, half: Array) -> list[tuple[Stance, float]]:
    """The ways in which a label may stand, each with how much less it is liked than the best."""
    mark = sketch.mark
    if mark.offset and not mark.only_points:
        return [(Stance(np.array(mark.offset) * sketch.unit), 0)]
    sides = _NOTE_SIDES if mark.kind == "note" else SIDES
    if mark.only_points:  # the arrow should seem to come out of its label
        side = SIDES[np.argmax(unit(SIDES.astype(float)) @ sketch.tail_px)]
        return [(Stance(side * half), 0)]
    return [
        (Stance(offset, side), _FURTHER_COST * ring + _LATER_SIDE_COST * rank)
        for ring, further_px in enumerate(_FURTHER_PX)
        for rank, (side, offset) in enumerate(
            zip(
                sides, beside(sides, half, (_GAPS_PX[mark.kind] * sketch.scale + further_px) * sketch.unit), strict=True
            )
        )
    ]


def plan_marks(
    samples: tuple[State, ...], size: tuple[int, int], taken: Array, lines: Array
) -> tuple[dict[int, Stance], Array, Array]:
    """The stance of each label, by its mark's index.

    `taken` holds the boxes at each sample that no label may touch, and `lines` those that it should rather not. Both
    are given back with the marks' own added.
    """
    sketches, room_px = [_sketches(sample, size) for sample in samples], FADE_PX * frame_unit(size)
    lines = np.concatenate([lines, [np.vstack([*map(_body_boxes, moment)]) for moment in sketches]], axis=1)
    plan = {}
    for index, through in enumerate(zip(*sketches, strict=True)):
        if (plate := _plate(through[0], samples[0], size)) is None:
            continue
        half, shown = _half(plate), np.array([sketch.shown > 0 for sketch in through])
        stances, dislike = zip(*_stances(through[0], half), strict=True)
        centres = np.array([[sketch.perch(stance.side) + stance.offset_px for sketch in through] for stance in stances])
        boxes = box_about(centres, half)[:, :, None]
        blocked = (gaps(boxes, taken).min(axis=2, initial=np.inf) < room_px) | (
            inset(boxes[:, :, 0], size) < EDGE_PX * frame_unit(size)
        )
        covered = (gaps(boxes, lines) < 0).sum(axis=2)
        costs = ((3 * blocked + covered / (covered + 2)) * shown).sum(axis=1) / max(shown.sum(), 1)
        best = int(np.argmin(costs + dislike))
        plan[index] = stances[best]
        taken = np.concatenate([taken, np.where(shown[:, None, None], boxes[best], NOWHERE)], axis=1)
    return plan, taken, lines


def _stepped_aside(centre: Array, half: Array, others: Array, size: tuple[int, int]) -> Array:
    """The nearest centre at which a box is in the frame and clear of others. If none is clear, it overlaps."""
    edge, room = half + EDGE_PX * frame_unit(size), FADE_PX * frame_unit(size)
    centre = np.clip(centre, edge, size - edge)
    apart = gaps(box_about(centre, half), others)
    if apart.min(initial=np.inf) >= room:
        return centre
    near = others[np.argsort(apart)[:_NEIGHBOURS]]
    stops = np.vstack([centre, near[:, :2] - half - room, near[:, 2:] + half + room])
    tries = np.clip(np.stack(np.meshgrid(*stops.T), axis=-1).reshape(-1, 2), edge, size - edge)
    is_clear = gaps(box_about(tries, half)[:, None], others).min(axis=1) >= 0.99 * room
    return tries[is_clear][np.argmin(norm(tries[is_clear] - centre))] if is_clear.any() else centre


def _left_by_the_figures(box: Array, panels: Array, state: State, size: tuple[int, int]) -> float:
    """A label fades as the key figures appear, if it has no room. On a phone they fill the frame, so it never has."""
    figures = state.opacity["figures"]
    is_crowded = figures and (page_of(state, size).is_for_phone or gaps(box, panels).min(initial=np.inf) < 0)
    return 1 - figures if is_crowded else 1.0


def lay_out_marks(state: State, size: tuple[int, int], panels: Array, plan: dict[int, Stance]) -> list[Label]:
    labels, taken, words = [], panels, words_for(state.stage, state.look.audience)
    for index, stance in plan.items():
        mark = state.look.marks[index]
        sketch = sketch_of(mark, state, size)
        if not sketch.shown or (plate := _plate(sketch, state, size)) is None:
            continue
        perch, half = sketch.perch(stance.side), _half(plate)
        box = box_about(_stepped_aside(perch + stance.offset_px, half, taken, size), half)
        if not (opacity := sketch.shown * _left_by_the_figures(box, panels, state, size)):
            continue
        taken = np.vstack([taken, box])
        rim_px = {"pin": PIN_HEAD_PX / 2, "note": NOTE_RING_PX / 2}.get(mark.kind, 0) * sketch.scale * sketch.unit
        anchor = perch + rim_px * unit(np.clip(perch, box[:2], box[2:]) - perch)
        placed = Placed(plate, box[0], box[1], opacity, f"mark:{index}")
        labels.append(Label(placed, "\n".join(lines_of(mark, words)), anchor, False, mark_hex(mark, state.look)))
    return labels
