"""The words of the user's marks, each on a dark plate that sets it apart from the names on the map."""

from dataclasses import replace
from functools import lru_cache
from heapq import nlargest

import numpy as np

from studio.astro.vectors import norm
from studio.render.ink import rgb
from studio.render.palette import BLACK, SOFT_TEXT, TEXT, layer_hex
from studio.render.type.label_request import LabelRequest, label_style
from studio.render.type.plate import depth_within
from studio.render.type.sprites import Placed, Sprite, Style, paint, text_sprite, wrap
from studio.scene.easing import smoothstep
from studio.scene.film import Look
from studio.scene.marks.geometry import outline_ecef_km
from studio.scene.marks.showing import strength
from studio.scene.marks.wording import find_words, lines_of
from studio.scene.state import State
from studio.scene.story.marks import Mark
from studio.scene.words import words_for

_TYPE_PX, _FIND_TYPE_PX, _FIND_GAP_PX = 27, 20, 19
_SECOND_LINE = 0.8
# In ems.
_WIDEST, _PADDING, _CORNER, _BORDER = 16.0, (0.5, 0.24), 0.32, 0.06
_FILL_OPACITY, _BORDER_OPACITY = 0.72, 0.9
_NAMED_FINDS = 4
_SPREAD = (0.04, 0.16)
"""Finds come apart as their field grows between these shares of the camera's distance."""


def mark_hex(mark: Mark, look: Look) -> str:
    return mark.colour or layer_hex(look, "marks")


def _blank_plate(width: int, height: int, em_px: float, colour: str) -> np.ndarray:
    """A rounded box as premultiplied RGBA, with a margin of one pixel."""
    radius, border_px = _CORNER * em_px, _BORDER * em_px
    depth = depth_within((width, height), radius, 1)
    whole, inner = (np.clip(depth - inset + 0.5, 0, 1)[..., None] for inset in (0, border_px))
    fill, border = _FILL_OPACITY * np.r_[BLACK, 1], _BORDER_OPACITY * np.r_[rgb(colour), 1]
    return np.round(255 * (inner * fill + (whole - inner) * border)).astype(np.uint8)


@lru_cache(maxsize=128)
def _plate(lines: tuple[str, ...], style: Style, colour: str, widest_px: float) -> Sprite:
    styles = (style, replace(style, size_px=_SECOND_LINE * style.size_px, colour=SOFT_TEXT))
    rows = [
        text_sprite(row, own) for line, own in zip(lines, styles, strict=False) for row in wrap(line, own, widest_px)
    ]
    pad_x, pad_y = (round(ems * style.size_px) for ems in _PADDING)
    tops = np.round(np.cumsum([pad_y, *(row.height for row in rows)])).astype(int).tolist()
    width, height = round(max(row.width for row in rows)) + 2 * pad_x, tops[-1] + pad_y
    pixels = _blank_plate(width, height, style.size_px, colour)
    for row, top in zip(rows, tops, strict=False):
        paint(pixels, Placed(row, 1 + round((width - row.width) / 2), 1 + top, 1, ""))
    return Sprite(pixels, 1, width, height)


def plate_of(mark: Mark, state: State, scale: float, frame_width: float) -> Sprite | None:
    """The label of a mark, if it has one. `scale` is the frame's unit of type."""
    lines = lines_of(mark, words_for(state.stage, state.look.audience))
    if not (lines and state.look.text):
        return None
    style = label_style(state, "marks", _TYPE_PX * scale * mark.size, TEXT)
    return _plate(lines, style, mark_hex(mark, state.look), min(_WIDEST * style.size_px, 0.8 * frame_width))


def spread(mark: Mark, state: State) -> float:
    """How far the camera is near enough to tell finds apart, from 0 to 1."""
    places = outline_ecef_km(mark, state.stage)
    extent_km = 2 * float(norm(places - places.mean(axis=0)).max())
    return float(smoothstep(*_SPREAD, extent_km / state.camera.distance)) if len(places) > 1 else 1.0


@lru_cache(maxsize=8)
def _heaviest(mark: Mark) -> list[int]:
    return nlargest(_NAMED_FINDS, range(len(mark.finds)), key=lambda index: mark.finds[index].mass_kg or 0)


def find_names(state: State, scale: float) -> list[LabelRequest]:
    """The few heaviest finds are named from close by, where there is room. A lone one is named on its plate."""
    names = []
    for mark in (mark for mark in state.look.marks if len(mark.finds) > 1):
        style = label_style(state, "marks", _FIND_TYPE_PX * scale * mark.size, TEXT)
        opacity = strength(mark, state) * state.opacity["labels"] * float(smoothstep(0.8, 1, spread(mark, state)))
        places, gap_px = outline_ecef_km(mark, state.stage), _FIND_GAP_PX * mark.size
        for index in _heaviest(mark):
            text = find_words(mark.finds[index], state.say)
            names.append(LabelRequest(f"find:{mark.id}:{index}", text, style, places[index], opacity, gap_px, True))
    return names
