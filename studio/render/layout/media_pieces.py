"""Where insets go, and the credits that are drawn on media."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.render.layout.page import page_of
from studio.render.media.insets import inset_sprite
from studio.render.palette import TEXT
from studio.render.type.sprites import Placed, Sprite, Style, paint, text_sprite, wrap
from studio.scene.easing import presence
from studio.scene.shown_media import credit_of, why_no_figure
from studio.scene.state import State

_CREDIT_PX, _INSET_CREDIT_PX, _TAG_GAP_PX = 19, 17, 8
_TAG_OPACITY, _MOST_LINES, _SMALLEST_PX = 0.62, 2, 4
_SIDE, _LOWEST = 0.05, 0.988


@lru_cache(maxsize=16)
def _tag(text: str, style: Style, width: float) -> Sprite:
    """A credit on a dark tag of its own. A long one shrinks, since no part of it may be left off."""
    room = round(0.45 * style.size_px)
    while len(lines := wrap(text, style, max(width - 2 * room, 1))) > _MOST_LINES and style.size_px > _SMALLEST_PX:
        style = replace(style, size_px=0.9 * style.size_px)
    sprites = [text_sprite(line, style) for line in lines]
    size = (round(max(sprite.width for sprite in sprites)) + 2 * room + 1, round(len(lines) * style.height) + room + 1)
    pixels = np.full((size[1], size[0], 4), (0, 0, 0, round(255 * _TAG_OPACITY)), np.uint8)
    for number, sprite in enumerate(sprites):
        paint(
            pixels, Placed(sprite, round(size[0] - room - sprite.width), round(room / 2 + number * style.height), 1, "")
        )
    return Sprite(pixels, 0, *size, is_picture=True)


def _inset(state: State, place: int, size: tuple[int, int]) -> list[Placed]:
    inset, page, key = state.shot.insets[place], page_of(state, size), f"inset:{place}"
    if inset.media.figure and not state.is_draft and why_no_figure(inset.media.figure, state.stage):
        return []
    opacity = presence(inset.timing, state.progress, state.shot.length_s)
    picture = inset_sprite(state, place, size, is_seen=opacity > 0)
    x, y = (
        round(min(inset.x * size[0], size[0] - picture.width)),
        round(min(inset.y * size[1], size[1] - picture.height)),
    )
    pieces = [Placed(picture, x, y, opacity, key)]
    if credit := credit_of(inset.media):
        gap, style = round(_TAG_GAP_PX * page.unit), page.style("Inter-Regular", _INSET_CREDIT_PX * page.unit, TEXT)
        tag = _tag(credit, style, picture.width - 2 * gap)
        pieces.append(
            Placed(tag, x + picture.width - gap - tag.width, y + picture.height - gap - tag.height, opacity, key)
        )
    return pieces


def _shot_credit(state: State, size: tuple[int, int]) -> list[Placed]:
    """It lies in the margin under the notes. A film without text has it too, since a licence may ask for it."""
    if state.shot.setting != "flat" or not (credit := credit_of(state.shot.media)):
        return []
    page = page_of(state, size)
    tag = _tag(credit, page.style("Inter-Regular", _CREDIT_PX * page.unit, TEXT), (1 - 2 * _SIDE) * size[0])
    x, y = (1 - _SIDE) * size[0] - tag.width, min(_LOWEST * size[1], page.bottom) - tag.height
    return [Placed(tag, round(x), round(y), 1.0, "media_credit")]


def media_pieces(state: State, size: tuple[int, int]) -> list[Placed]:
    """An inset is included even while it does not show, so that labels keep clear of it."""
    insets = [piece for place in range(len(state.shot.insets)) for piece in _inset(state, place, size)]
    return insets + _shot_credit(state, size)
