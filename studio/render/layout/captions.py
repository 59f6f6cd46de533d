"""A caption: its heading over its text, and on a card its logo above and its rule between."""

import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from studio.render.contrast import LARGE_TYPE, legible
from studio.render.ink import rgb
from studio.render.layout.lines import (
    balanced,
    box_of,
    in_two_lines,
    keeping_words_whole,
    moved,
    set_lines,
    widest_line,
)
from studio.render.layout.page import SIDE, Page
from studio.render.layout.picture_plates import CAPTION_ROOM
from studio.render.palette import TEXT, as_painted
from studio.render.type.inter import lacking_letters
from studio.render.type.sprites import Box, Placed, Sprite, picture_sprite, runs_leftward
from studio.scene.film import Caption

_KEY = "caption"
_LOGO_PX, _UNDER_LOGO_PX = (620, 190), 60
_RULE_PX, _AROUND_RULE_PX = (96, 5), 30
_OF_A_CARD = 0.74
_TIGHT, _FOR_TALL_LETTERS = 0.92, 1.15
_FOR_DENSE_LETTERS = 1.15
_BESIDE_PX, _BESIDE_A_PLATE_PX, _PLATE_FROM_EDGE = 16, 60, 0.035


@dataclass(frozen=True)
class Ornaments:
    """What a card sets with its first caption."""

    logo_png_base64: str | None = None
    has_rule: bool = False


PLAIN = Ornaments()


def _colours(caption: Caption, page: Page) -> tuple[str, str]:
    """Those of the heading and the text. White stands for the house's own."""
    if caption.colour == TEXT:
        return page.inks.text, page.inks.soft
    colour = as_painted(legible(caption.colour, page.ground, LARGE_TYPE), page.theme) if page.ground else caption.colour
    return colour, colour


def _is_dense(text: str) -> bool:
    """Whether it has Chinese, Japanese or Korean letters, whose many strokes clog in small type."""
    return not text.isascii() and any(unicodedata.east_asian_width(letter) == "W" for letter in text)


def _width(caption: Caption, page: Page, unit: float, beside: tuple[Box, ...]) -> float:
    """The longest that a line may be. It stops short of any logo or card beside it."""
    (width, height), is_centred = page.size, caption.align == "centre"
    if page.ground or is_centred:
        longest = width * (0.76 if page.is_wide else 0.86)
    else:
        share = (0.39 if caption.style == "title" else 0.62) * caption.size * page.type_size
        longest = width * (min(share, 0.9) if page.is_wide else 0.9)
    for left, top, _, bottom in beside:
        room = (left - caption.x * width - (_BESIDE_A_PLATE_PX if page.has_plates else _BESIDE_PX) * unit) * (
            1 + is_centred
        )
        if top - 0.2 * height < caption.y * height < bottom and room > 0.25 * width:
            longest = min(longest, room)
    return longest


def _logo(png_base64: str, unit: float, width: float) -> Sprite:
    return picture_sprite(
        png_base64, (max(round(min(_LOGO_PX[0] * unit, width)), 1), max(round(_LOGO_PX[1] * unit), 1))
    )


def _rule(colour: str, unit: float) -> Sprite:
    width, height = (max(round(side * unit), 1) for side in _RULE_PX)
    return Sprite(np.full((height, width, 4), (*np.round(255 * rgb(colour)), 255), np.uint8), 0, width, height)


def _block(
    caption: Caption, head: str, text: str, page: Page, unit: float, width: float, ornaments: Ornaments
) -> list[Placed]:
    """The caption's pieces, with their corner at the frame's."""
    is_title, is_centred, colours = caption.style == "title", caption.align == "centre", _colours(caption, page)
    heading = page.style("InterDisplay-SemiBold", (84 if is_title else 46) * unit, colours[0])
    body_px = (32 if is_title or page.has_plates else 27) * (_FOR_DENSE_LETTERS if _is_dense(text) else 1)
    body = page.style("Inter-Regular", body_px * unit, colours[1])
    if page.is_enlarged or page.ground or page.has_plates or is_centred:
        heading, body = keeping_words_whole(heading, head, width), keeping_words_whole(body, text, width)
        heading = in_two_lines(heading, head, width)
        head, text = balanced(head, heading, width), balanced(text, body, width)
    logo = _logo(png, unit / page.type_size, width) if (png := ornaments.logo_png_base64) else None
    rule = _rule(page.inks.accent, unit) if ornaments.has_rule and head.strip() else None
    lengths = [widest_line(head, heading, width), widest_line(text, body, width)]
    across = max(*lengths, *(sprite.width for sprite in (logo, rule) if sprite))
    share = 0.5 if is_centred else runs_leftward(head or text)

    def ornament(sprite: Sprite, y: float) -> Placed:
        return Placed(sprite, round(share * (across - sprite.width)), round(y), 1.0, _KEY)

    pieces = [ornament(logo, 0)] if logo else []
    top = logo.height + _UNDER_LOGO_PX * unit / page.type_size if logo else 0
    leading = _FOR_TALL_LETTERS if lacking_letters(head, heading.face) else _TIGHT
    if lines := set_lines(head, heading, width, _KEY, top=top, leading=leading, across=across, centred=is_centred):
        pieces, top = pieces + lines, lines[-1].box[3] + (20 if is_title else 8) * unit
    if rule:
        pieces.append(ornament(rule, pieces[-1].box[3] + _AROUND_RULE_PX * unit))
        top = pieces[-1].box[3] + 1.2 * _AROUND_RULE_PX * unit
    return pieces + set_lines(text, body, width, _KEY, top=top, across=across, centred=is_centred)


@lru_cache(maxsize=32)
def caption_lines(
    caption: Caption,
    head: str,
    text: str,
    page: Page,
    floor: float,
    beside: tuple[Box, ...] = (),
    ornaments: Ornaments = PLAIN,
) -> list[Placed]:
    """A caption, shrunk if it is very long, and kept inside the frame and above the height `floor`."""
    (width, height), unit = page.size, page.unit * caption.size
    longest, edge = _width(caption, page, unit, beside), SIDE * width / 2 if page.is_for_phone else 0
    if page.has_plates:
        edge = _PLATE_FROM_EDGE * width + CAPTION_ROOM * page.unit
        longest = min(longest, width - 2 * edge)
    tallest = min(0.5 * height * max(caption.size, 1), 0.9 * (floor - page.top))
    if page.ground:  # there is no picture to leave room for, only a line at the foot
        tallest = _OF_A_CARD * (floor - page.top)
    for _ in range(22 if page.ground else 8):
        if not (pieces := _block(caption, head, text, page, unit, longest, ornaments)):
            return []
        _, _, right, bottom = box_of(pieces)
        if bottom < tallest:
            break
        unit *= 0.9 if page.ground else 0.75
    x, y = caption.x * width, caption.y * height
    if caption.align == "centre":
        x, y = x - right / 2, y - bottom / 2
    return moved(pieces, max(min(x, width - edge - right - 1), edge), max(min(y, floor - bottom - 1), page.top))
