"""Where labels go.

Each label takes one side of its point for a whole shot, chosen over sample moments, so it never jumps. In each
frame it fades as it nears the frame's edge, a panel or a more important label, and is gone before it touches.
Both steps depend on the state alone, so frames can be drawn in any order.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array
from studio.render.ink import frame_unit
from studio.render.names import Name, names_in
from studio.render.sprites import Box, Placed, text_sprite, text_width
from studio.scene.easing import smoothstep
from studio.scene.state import State

_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_MOST_OPTIONAL = 13
# In pixels of a 1080-line frame.
_FADE, _EDGE, _ELBOW_ROOM, _PATH_ROOM = 6.0, 14.0, 34.0, 9.0


@dataclass(frozen=True)
class Label:
    placed: Placed
    anchor_px: Array
    dot: bool
    colour: str


def _gaps(box: Array, others: Array) -> Array:
    """The distance between boxes, negative where they overlap. The last axis is left, top, right, bottom."""
    return np.maximum(others[..., :2] - box[..., 2:], box[..., :2] - others[..., 2:]).max(axis=-1)


def _inset(box: Array, size: tuple[int, int]) -> Array:
    return np.minimum(box[..., :2], size - box[..., 2:]).min(axis=-1)


def _box(centre: Array, half: Array) -> Array:
    return np.concatenate([centre - half, centre + half], axis=-1)


def _half(name: Name) -> Array:
    return np.array([text_width(name.text, name.style), name.style.height]) / 2


def _seen(state: State, size: tuple[int, int]) -> tuple[list[Name], Array, Array]:
    """The names as the user edited them, with their points' pixels and their opacities."""
    names = names_in(state, frame_unit(size))
    if state.look.labels:
        edits = [state.look.label(name.key) for name in names]
        names = [
            n if e is None or e.text is None else replace(n, text=e.text) for n, e in zip(names, edits, strict=True)
        ]
    pixels, visible = state.camera.project(np.array([name.position for name in names]), size)
    return names, pixels, visible * [name.opacity * bool(name.text.strip()) for name in names]


def _drawn_lines(state: State, size: tuple[int, int]) -> Array:
    """Points along the path and its ground track, which labels should not cover."""
    stage = state.stage
    points = np.vstack([stage.path.position_ecef_km[::8], stage.ground_track[::8]])
    shown = np.repeat([state.opacity["path"], state.opacity["ground_track"]], len(points) // 2) > 0
    pixels, visible = state.camera.project(points, size)
    return np.where((shown & (visible > 0))[:, None], pixels, -1e9)


@lru_cache(maxsize=16)
def _plan(samples: tuple[State, ...], size: tuple[int, int], panels: tuple[Box, ...]) -> dict[str, Array]:
    """For each label that gets a place, the offset in pixels from its point to its centre."""
    unit, seen = frame_unit(size), [_seen(sample, size) for sample in samples]
    pixels, opacity = np.array([s[1] for s in seen]), np.array([s[2] for s in seen])
    lines = _box(np.array([_drawn_lines(sample, size) for sample in samples]), np.full(2, _PATH_ROOM * unit))
    needed = np.array([not name.optional and name.clearance > 0 for name in seen[0][0]])
    marks = _box(np.where((opacity > 0)[..., None], pixels, -1e9)[:, needed], np.full(2, 7 * unit))
    taken = np.broadcast_to(np.array(panels).reshape(-1, 4), (len(samples), len(panels), 4))
    plan, optional_left = {}, _MOST_OPTIONAL
    for index, name in enumerate(seen[0][0]):
        shown, half = opacity[:, index] > 0, _half(name)
        if name.optional and not (optional_left and shown.any()):
            continue
        edit = samples[0].look.label(name.key)
        if edit and edit.offset:
            offsets = np.array([edit.offset]) * unit
        else:
            sides = _SIDES[:4] if name.optional else _SIDES if name.clearance else np.zeros((1, 2))
            offsets = sides * (half + name.clearance * unit / np.maximum(np.hypot(*sides.T), 1)[:, None])
        boxes = _box(pixels[:, index] + offsets[:, None], half)[:, :, None]
        room = (_ELBOW_ROOM if name.optional else _FADE) * unit
        blocked = (_gaps(boxes, taken).min(axis=2, initial=np.inf) < room) | (
            _inset(boxes[:, :, 0], size) < _EDGE * unit + room
        )
        covering = _gaps(boxes, np.concatenate([lines, marks], axis=1)).min(axis=2) < 0
        costs = ((3 * blocked + covering) * shown).sum(axis=1)
        best = int(np.argmin(costs))
        if name.optional and costs[best] > 0 and not edit:
            continue
        optional_left -= name.optional and optional_left > 0
        plan[name.key] = offsets[best]
        taken = np.concatenate([taken, np.where(shown[:, None, None], boxes[best], -1e9)], axis=1)
    return plan


def lay_out_labels(state: State, size: tuple[int, int], panels: tuple[Box, ...]) -> list[Label]:
    unit, plan = frame_unit(size), _plan(state.samples or (state,), size, panels)
    boxes, holds, labels = [np.array(box) for box in panels], [1.0] * len(panels), []
    for name, pixel, opacity in zip(*_seen(state, size), strict=True):
        if name.key not in plan or opacity <= 0:
            continue
        box = _box(pixel + plan[name.key], _half(name))
        room = float(smoothstep(0, _FADE * unit, _inset(box, size) - _EDGE * unit))
        if boxes:
            room *= float(np.prod(1 - np.array(holds) * smoothstep(_FADE * unit, 0, _gaps(box, np.array(boxes)))))
        # A label holds its place in full before it starts to show, so two can never show in one place.
        claim = room * opacity
        boxes.append(box)
        holds.append(min(claim * 5, 1.0))
        if claim > 0.2:
            placed = Placed(
                text_sprite(name.text, name.style), box[0], box[1], (claim - 0.2) / 0.8, f"label:{name.key}"
            )
            labels.append(Label(placed, pixel, name.dot, name.style.colour))
    return labels
