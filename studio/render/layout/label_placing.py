"""Where labels go.

Each label takes one side of its point for a whole shot, chosen over sample moments, so it never jumps. In each
frame it fades as it nears the frame's edge, a panel or a more important label, and is gone before it touches.
Both steps depend on the state alone, so frames can be drawn in any order. The user's marks come before all these.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array
from studio.astro.vectors import unit as normalised
from studio.render.ink import frame_unit, type_unit
from studio.render.layout.label_boxes import EDGE_PX, FADE_PX, NOWHERE, SIDES, Label, beside, box_about, gaps, inset
from studio.render.layout.label_sources import names_in
from studio.render.layout.mark_labels import Stance, lay_out_marks, plan_marks
from studio.render.layout.page import page_of
from studio.render.type.label_request import LabelRequest
from studio.render.type.sprites import Box, Placed, text_sprite, text_width
from studio.scene.easing import smoothstep
from studio.scene.lone_stage import LoneStage
from studio.scene.state import State

_MOST_OPTIONAL = 13
_HOLD = 0.2
# In pixels of a 1080-line frame.
_ELBOW_ROOM, _PATH_ROOM = 24.0, 7.0


def _half(name: LabelRequest) -> Array:
    return np.array([text_width(name.text, name.style), name.style.height]) / 2


def _seen(state: State, size: tuple[int, int], *, every: bool = False) -> tuple[list[LabelRequest], Array, Array]:
    """The names as the user edited them, with their points' pixels and their opacities."""
    names = names_in(state, type_unit(size), every)
    if state.look.labels:
        edits = [state.look.label(name.key) for name in names]
        names = [
            n if e is None or e.text is None else replace(n, text=e.text) for n, e in zip(names, edits, strict=True)
        ]
    pixels, visible = state.camera.project(np.reshape([name.position for name in names], (-1, 3)), size)
    return names, pixels, visible * [name.opacity * bool(name.text.strip()) for name in names]


def _drawn_lines(state: State, size: tuple[int, int]) -> Array:
    """Points on the path, its ground track, the sight-lines and the orbit, which labels should not cover."""
    stage, along = state.stage, np.array([0.03, 0.07, 0.12, 0.2, 0.9, 0.96])[:, None, None]
    fans = [s.position + along * (s.tips[[0, len(s.tips) // 2, -1]] - s.position) for s in stage.stations]
    groups = [stage.path.position_ecef_km[::8], stage.ground_track[::8], np.reshape(fans, (-1, 3))]
    layers = [state.opacity["path"], state.opacity["ground_track"], state.opacity["sight_lines"]]
    if "fall_line" in state.cued and (fall := stage.solution.analysis.fall):
        groups, layers = [*groups, fall.line_ecef_km], [*layers, 1.0]
    if isinstance(stage, LoneStage):
        groups = [
            state.camera.position + 0.01 * stage.track.directions[::4],
            stage.fan.rays[:16, [0, -1]].reshape(-1, 3),
        ]
        layers = [state.opacity["sky_track"], state.opacity["fan"]]
    if state.camera.space == "sun" and stage.orbit:
        groups, layers = [stage.orbit.outline_au[::3]], [state.opacity["orbit"]]
    if state.camera.space == "sky" and stage.stations:
        groups, layers = (
            [normalised(s.passes[:: len(s.passes) // 20 + 1] - s.position) for s in stage.stations],
            [1.0] * len(stage.stations),
        )
    pixels, visible = state.camera.project(np.vstack(groups), size)
    return np.where((visible * np.repeat(layers, [len(group) for group in groups]) > 0)[:, None], pixels, NOWHERE)


@lru_cache(maxsize=16)
def _plan(
    samples: tuple[State, ...], size: tuple[int, int], panels: tuple[Box, ...]
) -> tuple[dict[str, Array], dict[int, Stance]]:
    """For each label that gets a place, the offset in pixels from its point to its centre; and the marks' stances."""
    unit, seen = frame_unit(size), [_seen(sample, size, every=True) for sample in samples]
    pixels, opacity = np.array([s[1] for s in seen]), np.array([s[2] for s in seen])
    lines = box_about(np.array([_drawn_lines(sample, size) for sample in samples]), np.full(2, _PATH_ROOM * unit))
    needed = np.array([not name.optional and name.clearance > 0 for name in seen[0][0]], bool)
    marks = box_about(np.where((opacity > 0)[..., None], pixels, NOWHERE)[:, needed], np.full(2, 7 * unit))
    taken = np.broadcast_to(np.array(panels).reshape(-1, 4), (len(samples), len(panels), 4))
    lines, stances = np.concatenate([lines, marks], axis=1), dict[int, Stance]()
    if samples[0].look.marks and samples[0].camera.space == "earth":
        stances, taken, lines = plan_marks(samples, size, taken, lines)
    plan, optional_left = {}, _MOST_OPTIONAL
    for index, name in enumerate(seen[0][0]):
        shown, half = opacity[:, index] > 0, _half(name)
        if name.optional and not (optional_left and shown.any()):
            continue
        edit = samples[0].look.label(name.key)
        if edit and edit.offset:
            offsets = np.array([edit.offset]) * unit
        else:
            sides = np.zeros((1, 2)) if not name.clearance else SIDES[:4] if name.optional else SIDES
            offsets = beside(sides, half, name.clearance * unit)
        boxes = box_about(pixels[:, index] + offsets[:, None], half)[:, :, None]
        room = (_ELBOW_ROOM if name.optional else FADE_PX) * unit
        blocked = (gaps(boxes, taken).min(axis=2, initial=np.inf) < room) | (
            inset(boxes[:, :, 0], size) < EDGE_PX * unit + room
        )
        covered = (gaps(boxes, lines) < 0).sum(axis=2)
        covering = covered / (covered + 2)
        costs = ((3 * blocked + covering) * shown).sum(axis=1)
        best = int(np.argmin(costs))
        if name.optional and costs[best] > 0 and not edit:
            continue
        optional_left -= name.optional and optional_left > 0
        plan[name.key] = offsets[best]
        taken = np.concatenate([taken, np.where(shown[:, None, None], boxes[best], NOWHERE)], axis=1)
    return plan, stances


def lay_out_labels(state: State, size: tuple[int, int], panels: tuple[Box, ...]) -> list[Label]:
    unit, (plan, stances) = frame_unit(size), _plan(state.samples or (state,), size, panels)
    of_marks = lay_out_marks(state, size, np.reshape(panels, (-1, 4)), stances) if stances else []
    first = (*panels, *(label.placed.box for label in of_marks))
    seen = [row for row in zip(*_seen(state, size), strict=True) if row[0].key in plan and row[2] > 0]
    boxes = np.array([*first, *(box_about(pixel + plan[name.key], _half(name)) for name, pixel, _ in seen)]).reshape(
        -1, 4
    )
    crowding = smoothstep(FADE_PX * unit, 0, gaps(boxes[:, None], boxes))
    room = smoothstep(0, FADE_PX * unit, inset(boxes, size) - EDGE_PX * unit)
    if (figures := state.opacity["figures"]) and page_of(state, size).is_for_phone:
        room *= 1 - figures  # they fill the frame, and any label would read as one of them
    holds, labels = np.ones(len(boxes)), []
    holds[len(panels) : len(first)] = [min(label.placed.opacity / _HOLD, 1.0) for label in of_marks]
    for index, (name, pixel, opacity) in enumerate(seen, len(first)):
        claim = float(opacity * room[index] * (1 - holds[:index] * crowding[index, :index]).prod())
        # A label holds its place in full before it starts to show, so two can never show in one place.
        holds[index] = min(claim / _HOLD, 1.0)
        if claim > _HOLD:
            left, top = boxes[index, :2]
            placed = Placed(
                text_sprite(name.text, name.style), left, top, (claim - _HOLD) / (1 - _HOLD), f"label:{name.key}"
            )
            labels.append(Label(placed, name.text, pixel, name.dot, name.style.colour))
    return labels + of_marks
