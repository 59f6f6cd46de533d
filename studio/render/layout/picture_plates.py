"""The plates behind the type and the logo on a photograph or a clip.

A plate's colour follows what it holds and never the picture, or it would flicker over a clip.
"""

from functools import lru_cache

import numpy as np

from studio.render.contrast import contrast
from studio.render.layout.lines import box_of
from studio.render.layout.page import Page
from studio.render.palette import deep_ground
from studio.render.type.plate import plate_pixels
from studio.render.type.sprites import Placed, Sprite
from studio.scene.state import State

_PALE, _OPACITY = "#f7f6f3", 0.9
# In pixels of a 1080-line frame.
CAPTION_ROOM, _LOGO_ROOM, _NOTE_ROOM, _CORNER = 24, 18, 8, 10
_SOLID = 0.97
"""A logo that covers this much of its box has a ground of its own."""


@lru_cache(maxsize=16)
def _colour_of(sprite: Sprite) -> str:
    """The mean colour of what a sprite draws."""
    *levels, alpha = sprite.pixels.sum(axis=(0, 1), dtype=float)
    return "#" + bytes(min(round(255 * level / max(alpha, 1)), 255) for level in levels).hex()


@lru_cache(maxsize=4)
def _is_solid(sprite: Sprite) -> bool:
    return bool(np.mean(sprite.pixels[..., 3]) > 255 * _SOLID)


def _plate(pieces: list[Placed], dark: str, page: Page) -> Placed:
    """Its room is its sprite's margin, so that a caption's box is the same with a plate and without."""
    first, (left, top, right, foot) = pieces[0], box_of(pieces)
    room_px = {"logo": _LOGO_ROOM / page.type_size, "notes": _NOTE_ROOM}.get(first.key, CAPTION_ROOM)
    room, ink = round(room_px * page.unit), _colour_of(first.sprite)
    colour = max((dark, _PALE), key=lambda ground: contrast(ink, ground))
    size = (round(right - left) + 2 * room, round(foot - top) + 2 * room)
    pixels = plate_pixels(size, _CORNER * page.unit, colour, _OPACITY)
    sprite = Sprite(pixels, room, right - left, foot - top, first.sprite.is_picture)
    return Placed(sprite, left, top, first.opacity, first.key)


def on_plates(pieces: list[Placed], state: State, page: Page) -> list[Placed]:
    """The pieces, after a plate for each caption, for the notes and for the logo."""
    if not page.has_plates:
        return pieces
    groups: dict[str, list[Placed]] = {}
    for piece in pieces:
        if piece.opacity and not (piece.sprite.is_picture and _is_solid(piece.sprite)):
            groups.setdefault(piece.key, []).append(piece)
    return [*(_plate(group, deep_ground(state.look), page) for group in groups.values()), *pieces]
