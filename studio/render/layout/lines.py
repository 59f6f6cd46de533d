"""Setting a text as lines, and moving what has been set."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.render.type.sprites import (
    Box,
    Placed,
    Sprite,
    Style,
    enclosing,
    runs_leftward,
    text_sprite,
    text_width,
    wrap,
)

NOTHING = Sprite(np.zeros((1, 1, 4), np.uint8), 0, 0, 0)
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=[a-z]{1,6}\b)")
_SMALLEST_FOR_A_WORD, _TO_SAVE_A_LINE = 0.55, 0.86


def set_lines(
    text: str,
    style: Style,
    width: float,
    key: str,
    *,
    top: float = 0,
    leading: float = 1.12,
    across: float | None = None,
    centred: bool = False,
) -> list[Placed]:
    """Lines no wider than `width`, in a block that starts at the frame's left edge.

    The block is as wide as `across`, or else as its widest line. Lines that are read from the right end at its right.
    """
    lines = wrap(text, style, width)
    sprites = [text_sprite(line, style) for line in lines]
    across = max((sprite.width for sprite in sprites), default=0) if across is None else across
    pieces = []
    for index, (line, sprite) in enumerate(zip(lines, sprites, strict=True)):
        x = (across - sprite.width) * (0.5 if centred else runs_leftward(line))
        pieces.append(Placed(sprite, round(x), round(top + index * leading * style.height), 1.0, key))
    return pieces


def widest_line(text: str, style: Style, width: float) -> float:
    return max((text_width(line, style) for line in wrap(text, style, width)), default=0)


@lru_cache(maxsize=64)
def balanced(text: str, style: Style, width: float, step: float = 0.94) -> str:
    """The text in as few lines as fit, of like lengths, with no number parted from its unit.

    The width is narrowed by `step` at a time. A text of many lines needs a fine one.
    """
    lines = list[str]()
    for paragraph in _BEFORE_A_UNIT.sub("\u00a0", text).splitlines():
        narrow, word, count = width, _widest_word(paragraph, style), len(wrap(paragraph, style, width))
        while count > 1 and step * narrow > word and len(wrap(paragraph, style, step * narrow)) == count:
            narrow *= step
        lines += wrap(paragraph, style, narrow) or [""]
    return "\n".join(lines).replace("\u00a0", " ")


def _widest_word(text: str, style: Style) -> float:
    """Scripts with no capitals are left out, since many of them have no spaces and may break anywhere."""
    words = (
        word for word in re.split("[ \n]", text) if not any(unicodedata.category(letter) == "Lo" for letter in word)
    )
    return max((text_width(word, style) for word in words), default=style.size_px)


def keeping_words_whole(style: Style, text: str, width: float) -> Style:
    """The style, made smaller if a long word or a web address would otherwise be broken."""
    share = 0.98 * width / max(_widest_word(text, style), 1)
    return style if share >= 1 else replace(style, size_px=style.size_px * max(share, _SMALLEST_FOR_A_WORD))


def in_two_lines(style: Style, text: str, width: float) -> Style:
    """The style, made a little smaller if that saves a third line."""
    smaller = replace(style, size_px=_TO_SAVE_A_LINE * style.size_px)
    return smaller if len(wrap(text, smaller, width)) == 2 < len(wrap(text, style, width)) else style


def narrowed(style: Style, line: str, width: float) -> Style:
    """The style, made smaller if the line would be too wide."""
    return replace(style, size_px=min(width / max(text_width(line, style), 1), 1) * style.size_px)


def moved(pieces: Iterable[Placed], dx: float, dy: float, opacity: float = 1.0) -> list[Placed]:
    return [Placed(piece.sprite, piece.x + round(dx), piece.y + round(dy), opacity, piece.key) for piece in pieces]


def box_of(pieces: Iterable[Placed]) -> Box:
    return enclosing([piece.box for piece in pieces])


def overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
