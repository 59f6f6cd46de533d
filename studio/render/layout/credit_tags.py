"""The credits that are drawn on photographs and clips."""

from dataclasses import replace
from functools import lru_cache

from studio.render.layout.page import SIDE, Page
from studio.render.palette import TEXT, deep_ground
from studio.render.type.plate import plate_pixels
from studio.render.type.sprites import Placed, Sprite, Style, paint, text_sprite, wrap
from studio.scene.shown_media import credit_of
from studio.scene.state import State

_CREDIT_PX = 19
_TAG_OPACITY, _MOST_LINES, _SMALLEST_PX = 0.85, 2, 4


@lru_cache(maxsize=16)
def credit_tag(text: str, style: Style, width: float, ground: str) -> Sprite:
    """A credit on a dark tag of its own. A long one shrinks, since no part of it may be left off."""
    room = round(0.45 * style.size_px)
    while len(lines := wrap(text, style, max(width - 2 * room, 1))) > _MOST_LINES and style.size_px > _SMALLEST_PX:
        style = replace(style, size_px=0.9 * style.size_px)
    sprites = [text_sprite(line, style) for line in lines]
    size = (round(max(sprite.width for sprite in sprites)) + 2 * room + 1, round(len(lines) * style.height) + room + 1)
    pixels = plate_pixels(size, 0.7 * room, ground, _TAG_OPACITY).copy()
    for number, sprite in enumerate(sprites):
        paint(
            pixels, Placed(sprite, round(size[0] - room - sprite.width), round(room / 2 + number * style.height), 1, "")
        )
    return Sprite(pixels, 0, *size, is_picture=True)


def shot_credit(state: State, page: Page) -> list[Placed]:
    """It stands under the notes. A film without text has it too, since a licence may ask for it."""
    if state.shot.setting != "flat" or not (credit := credit_of(state.shot.media)):
        return []
    size = page.size
    style = page.style("Inter-Regular", _CREDIT_PX * page.unit, TEXT)
    tag = credit_tag(credit, style, (1 - 2 * SIDE) * size[0], deep_ground(state.look))
    x, y = (1 - SIDE) * size[0] - tag.width, page.foot - tag.height
    return [Placed(tag, round(x), round(y), 1.0, "media_credit")]
