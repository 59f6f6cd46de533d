"""Type that keeps its place in the frame: captions, read-outs, the summary's figures, credits and notes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.render.ink import type_unit
from studio.render.layout.charts import chart_cards, scale_and_north
from studio.render.layout.insets import footage_card
from studio.render.palette import NOTICE, SOFT_TEXT, layer_hex
from studio.render.type.sprites import (
    Box,
    Placed,
    Sprite,
    Style,
    enclosing,
    picture_sprite,
    text_sprite,
    text_width,
    wrap,
)
from studio.scene.film import Caption
from studio.scene.state import ShownCaption, State
from studio.scene.words import DOUBTFUL, Figure, caveat

_SIDE, _FOOT = 0.05, 0.945
WIDE = 1.4
_CREDITS_PX, _CREDITS_HEIGHT = (18, 17, 16, 15, 14), 0.17
_NOTHING = Sprite(np.zeros((1, 1, 4), np.uint8), 0, 0, 0)
_MAP_CREDIT_PX, _MAP_CREDIT_AT = 15, 0.977


def _lines(
    text: str, style: Style, x: float, y: float, width: float, opacity: float, key: str, leading: float = 1.12
) -> list[Placed]:
    return [
        Placed(text_sprite(line, style), round(x), round(y + index * leading * style.height), opacity, key)
        for index, line in enumerate(wrap(text, style, width))
    ]


def _moved(pieces: list[Placed], dx: float, dy: float) -> list[Placed]:
    return [replace(piece, x=piece.x + round(dx), y=piece.y + round(dy)) for piece in pieces]


def _caption(shown: ShownCaption, key: str, size: tuple[int, int], beside: list[Placed]) -> list[Placed]:
    lines = caption_lines(shown.caption, shown.heading, shown.text, size, tuple(piece.box for piece in beside))
    return [Placed(line.sprite, line.x, line.y, shown.opacity, key) for line in lines]


@lru_cache(maxsize=32)
def caption_lines(
    caption: Caption, head: str, text: str, size: tuple[int, int], beside: tuple[Box, ...] = ()
) -> list[Placed]:
    """A caption, wrapped short of any logo or card beside it, shrunk if it is very long, and kept inside the frame."""
    is_title = caption.style == "title"
    unit = type_unit(size) * caption.size
    width = size[0] * (0.9 if size[0] < WIDE * size[1] else min((0.39 if is_title else 0.62) * caption.size, 0.9))
    for left, top, _, bottom in beside:
        room = left - caption.x * size[0] - 16 * unit
        if top - 0.2 * size[1] < caption.y * size[1] < bottom and room > 0.25 * size[0]:
            width = min(width, room)
    body_colour = SOFT_TEXT if caption.colour == "#ffffff" else caption.colour
    for _ in range(8):
        heading = Style("InterDisplay-SemiBold", (84 if is_title else 46) * unit, caption.colour)
        body = Style("Inter-Regular", (32 if is_title else 27) * unit, body_colour)
        pieces = _lines(head, heading, 0, 0, width, 1.0, "caption", 0.92)
        top = pieces[-1].box[3] + (20 if is_title else 8) * unit if pieces else 0
        pieces += _lines(text, body, 0, top, width, 1.0, "caption")
        if not pieces:
            return []
        _, _, right, bottom = enclosing([piece.box for piece in pieces])
        if bottom < 0.5 * size[1] * max(caption.size, 1) and bottom < 0.9 * size[1]:
            break
        unit *= 0.75
    x, y = min(caption.x * size[0], size[0] - right - 1), min(caption.y * size[1], size[1] - bottom - 1)
    return _moved(pieces, max(x, 0), max(y, 0))


def _value(figure: Figure, style: Style, small: Style, x: float, y: float, opacity: float, key: str) -> list[Placed]:
    """A number with its unit on the same baseline."""
    pieces = [Placed(text_sprite(figure.value, style), round(x), round(y), opacity, key)]
    if figure.unit:
        drop = round(0.965 * style.size_px) - round(0.965 * small.size_px)
        after = x + text_width(figure.value, style) + 0.35 * small.size_px
        pieces.append(Placed(text_sprite(figure.unit, small), round(after), round(y) + drop, opacity, key))
    return pieces


def _readouts(state: State, size: tuple[int, int], foot: float, shrink: float = 1) -> Iterator[Placed]:
    """A row, shrunk until its widest values fit the frame."""
    unit = min(type_unit(size), size[0] / 1000) * state.look.layer("readouts").size * shrink
    opacity = state.opacity["readouts"]
    name = Style("Inter-SemiBold", 17 * unit, SOFT_TEXT, tracking=0.12)
    value = Style("InterDisplay-Light", 58 * unit, layer_hex(state.look, "readouts"), tabular=True)
    small = Style("Inter-Regular", 24 * unit, SOFT_TEXT)
    x, y = _SIDE * size[0], foot - value.height + 8 * unit
    widths = [
        max(
            max(text_width(sample.readouts[index].value, value) for sample in state.samples or [state])
            + text_width(figure.unit, small),
            text_width(figure.label.upper(), name),
        )
        + 64 * unit
        for index, figure in enumerate(state.readouts)
    ]
    if x + sum(widths) - 48 * unit > 0.98 * size[0] and shrink > 0.2:
        yield from _readouts(state, size, foot, 0.9 * shrink)
        return
    for figure, width in zip(state.readouts, widths, strict=True):
        yield Placed(text_sprite(figure.label.upper(), name), round(x), round(y - name.height), opacity, "readouts")
        yield from _value(figure, value, small, x, y, opacity, "readouts")
        x += width
    # The numbers' widths change as they run. This unseen piece holds the row's full room, to keep labels still.
    yield Placed(_NOTHING, round(x - 24 * unit), round(y), 0.0, "readouts")


def _figures(state: State, size: tuple[int, int], top: float, shrink: float = 1) -> Iterator[Placed]:
    """A table, shrunk until each value fits its column."""
    wide, opacity = size[0] >= WIDE * size[1], state.opacity["figures"]
    columns = 2 if wide or size[0] < 0.8 * size[1] else 3
    unit = type_unit(size) * state.look.layer("figures").size * (1 if columns == 2 else 0.78) * shrink
    step = size[0] * (0.225 if wide else 0.92 / columns)
    value = Style("InterDisplay-Light", 78 * unit, layer_hex(state.look, "figures"))
    small, label = Style("Inter-Regular", 30 * unit, NOTICE), Style("Inter-Regular", 24 * unit, SOFT_TEXT)
    widths = (text_width(figure.value, value) + text_width(figure.unit, small) for figure in state.figures)
    if max(widths, default=0) + 30 * unit > step and shrink > 0.2:
        yield from _figures(state, size, top, 0.9 * shrink)
        return
    y = top + (62 if wide else 40) * unit
    for start in range(0, len(state.figures), columns):
        row: list[Placed] = []
        for column, figure in enumerate(state.figures[start : start + columns]):
            x = _SIDE * size[0] + column * step
            row += _value(figure, value, small, x, y, opacity, "figures")
            row += _lines(figure.label, label, x, y + value.height, step - 44 * unit, opacity, "figures")
        yield from row
        y = max(y + (198 if wide else 168) * unit, max(piece.box[3] for piece in row) + 20 * unit)


@lru_cache(maxsize=8)
def _credit_block(text: str, colour: str, unit: float, size: tuple[int, int]) -> tuple[Placed, ...]:
    """The credits at the foot of the frame, in the largest type that keeps them to their share of its height."""
    for type_px in _CREDITS_PX:
        style = Style("Inter-Regular", type_px * unit, colour)
        pieces = _lines(text, style, _SIDE * size[0], 0, (1 - 2 * _SIDE) * size[0], 1.0, "credits", 1.1)
        if pieces[-1].box[3] <= _CREDITS_HEIGHT * size[1]:
            break
    return tuple(_moved(pieces, 0, _FOOT * size[1] + 10 * unit - pieces[-1].box[3]))


def credit_block(state: State, size: tuple[int, int]) -> tuple[Placed, ...]:
    unit = type_unit(size) * state.look.layer("credits").size
    return _credit_block("\n".join(state.credits), layer_hex(state.look, "credits"), unit, size)


def _map_credit(state: State, size: tuple[int, int]) -> list[Placed]:
    """The words that a map's licence asks for, in the margin under everything else, shrunk to one line."""
    if not state.map_credit:
        return []
    style = Style("Inter-Regular", _MAP_CREDIT_PX * type_unit(size), SOFT_TEXT)
    shrink = min((1 - 2 * _SIDE) * size[0] / text_width(state.map_credit, style), 1)
    sprite = text_sprite(state.map_credit, replace(style, size_px=shrink * style.size_px))
    x, y = (1 - _SIDE) * size[0] - sprite.width, (_MAP_CREDIT_AT * size[1] - sprite.height / 2)
    return [Placed(sprite, round(x), round(y), 1.0, "map_credit")]


def _notes(state: State, size: tuple[int, int], foot: float) -> list[Placed]:
    """The notes, stacked upward in the corner.

    That an event is simulated, assumed or doubtful cannot be switched off.
    """
    unit = type_unit(size)
    lines = [(note, Style("Inter-Regular", 19 * unit, SOFT_TEXT)) for note in reversed(state.notes)]
    event = state.stage.solution.event
    if (words := caveat(event, state.say)) and (event.simulated or "path" in state.cued):
        lines.insert(0, (words, Style("Inter-SemiBold", 21 * unit, NOTICE)))
    if state.stage.is_doubtful:
        lines.insert(0, (state.say(DOUBTFUL), Style("Inter-SemiBold", 21 * unit, NOTICE)))
    lines = [(notice, Style("Inter-SemiBold", 21 * unit, NOTICE)) for notice in state.notices] + lines
    pieces = []
    for text, style in lines:
        for line in reversed(wrap(text, style, (0.42 if size[0] >= WIDE * size[1] else 0.9) * size[0])):
            sprite = text_sprite(line, style)
            foot -= 1.2 * sprite.height
            pieces.append(
                Placed(sprite, round((1 - _SIDE) * size[0] - sprite.width), round(foot + 4 * unit), 1.0, "notes")
            )
    return pieces


def _other_notes(state: State, size: tuple[int, int], foot: float) -> list[Placed]:
    """A camera shot's notes change as it dissolves. The others hold their room unseen, so that nothing jumps."""
    others = {sample.notes: sample for sample in state.samples if sample.showing}
    return [replace(piece, opacity=0.0) for sample in others.values() for piece in _notes(sample, size, foot)]


def _logo(state: State, size: tuple[int, int]) -> list[Placed]:
    if (logo := state.look.logo) is None or not state.look.text:
        return []
    sprite = picture_sprite(logo.png_base64, (round(0.9 * size[0]), max(round(logo.height * min(size)), 1)))
    x, y = min(logo.x * size[0], 0.98 * size[0] - sprite.width), min(logo.y * size[1], size[1] - sprite.height)
    return [Placed(sprite, round(x), round(y), 1.0, "logo")]


def _under(pieces: list[Placed], size: tuple[int, int]) -> float:
    """The first free height below whatever is at the top of the frame."""
    bottoms = [piece.box[3] + 24 * type_unit(size) for piece in pieces if piece.y < 0.3 * size[1]]
    return max(bottoms, default=0.07 * size[1])


def _cards(state: State, size: tuple[int, int], top: float) -> list[Placed]:
    """The cards, which go down the right of a wide frame, or under the caption of a narrow one."""
    cards = footage_card(state, size, top) if "footage" in state.cued else []
    if "charts" in state.cued:
        top = cards[-1].box[3] + 16 * type_unit(size) if cards else top
        cards += chart_cards(state, size, top, side_by_side=size[0] < WIDE * size[1])
    return cards


def lay_out_panels(state: State, size: tuple[int, int]) -> list[Placed]:
    """Whatever shows at any time in the shot is included, at its opacity now, so that labels keep clear of it."""
    logo, wide, unit = _logo(state, size), size[0] >= WIDE * size[1], type_unit(size)
    cards = _cards(state, size, _under(logo, size)) if wide else []
    pieces = [
        piece
        for index, shown in enumerate(state.captions)
        for piece in _caption(shown, f"caption:{index}", size, logo + cards)
    ]
    pieces += cards if wide else _cards(state, size, _under(logo + pieces, size))
    if "figures" in state.cued:
        upper = [piece.box[3] for piece in pieces if piece.key == "caption:0" and piece.y < 0.35 * size[1]]
        pieces += _figures(state, size, max(upper, default=0.12 * size[1]))
    foot = _FOOT * size[1]
    if "credits" in state.cued:
        pieces += (credit := [replace(line, opacity=state.opacity["credits"]) for line in credit_block(state, size)])
        foot = credit[0].y - 14 * unit
    pieces += (notes := _notes(state, size, foot) + _other_notes(state, size, foot))
    foot = foot if wide or not notes else min(note.y for note in notes) - 24 * unit
    if "readouts" in state.cued:
        pieces += (running := list(_readouts(state, size, foot)))
        foot = running[0].y - 20 * unit
    return (
        pieces + (scale_and_north(state, size, foot) if "scale" in state.cued else []) + logo + _map_credit(state, size)
    )
