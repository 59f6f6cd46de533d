"""The type at the foot of a frame: the credits, the notes, and the words that a map's licence asks for."""

from dataclasses import replace
from functools import lru_cache

from studio.render.layout.credit_tags import shot_credit
from studio.render.layout.lines import balanced, moved, narrowed, set_lines
from studio.render.layout.page import SIDE, Page
from studio.render.palette import layer_hex
from studio.render.type.sprites import Placed, text_sprite, wrap
from studio.scene.caveats import DOUBTFUL, caveat
from studio.scene.state import State

_CREDITS_PX, _CREDITS_HEIGHT = (18, 17, 16, 15, 14), 0.17
_CARD_CREDITS_PX, _CARD_CREDITS_HEIGHT = (23, 22, 21, 20, 19, *_CREDITS_PX), 0.22
_CARD_CREDITS_FOOT, _CARD_LEADING, _FINE_STEP = 0.915, 1.2, 0.99
_LESS_IF_ENLARGED = 0.8
"""Enlarged credits must leave room for the rest, which needs more too."""
_MAP_CREDIT_PX, _MAP_CREDIT_AT = 15, 0.977


def map_credit(state: State, page: Page) -> list[Placed]:
    """It goes in the margin under everything else, shrunk to one line."""
    if not state.map_credit:
        return []
    (width, height), style = page.size, page.style("Inter-Regular", _MAP_CREDIT_PX * page.unit, page.soft)
    sprite = text_sprite(state.map_credit, narrowed(style, state.map_credit, (1 - 2 * SIDE) * width))
    y = min(_MAP_CREDIT_AT * height - sprite.height / 2, page.bottom - sprite.height)
    return [Placed(sprite, round((1 - SIDE) * width - sprite.width), round(y), 1.0, "map_credit")]


def lowest_foot(state: State, page: Page) -> float:
    """The height on which the lowest row stands. It is clear of a picture's credit, and large type of a map's."""
    below = shot_credit(state, page) + (map_credit(state, page) if page.is_enlarged else [])
    return min([page.foot, *(piece.y - (20 if page.has_plates else 12) * page.unit for piece in below)])


@lru_cache(maxsize=8)
def _credit_block(text: str, colour: str, unit: float, page: Page, foot: float) -> tuple[Placed, ...]:
    """The credits, in the largest type that keeps them to their share of the frame's height."""
    (width, height), on_card = page.size, page.ground is not None
    sizes_px, share = (_CARD_CREDITS_PX, _CARD_CREDITS_HEIGHT) if on_card else (_CREDITS_PX, _CREDITS_HEIGHT)
    share *= _LESS_IF_ENLARGED if page.is_enlarged else 1
    unenlarged_px = [type_px / page.type_size for type_px in _CREDITS_PX if page.is_enlarged]
    longest = (0.76 if on_card and page.is_wide else 1 - 2 * SIDE) * width
    for type_px in (*sizes_px, *(px for px in unenlarged_px if px < sizes_px[-1])):
        style = page.style("Inter-Regular", type_px * unit, colour)
        broken = balanced(text, style, longest, _FINE_STEP) if on_card else text
        leading = _CARD_LEADING if on_card else 1.1
        pieces = set_lines(broken, style, longest, "credits", leading=leading, across=longest, centred=on_card)
        if not pieces:
            return ()
        if pieces[-1].box[3] <= share * height:
            break
    left = (width - longest) / 2 if on_card else SIDE * width
    return tuple(moved(pieces, left, foot + 10 * unit - pieces[-1].box[3]))


def _with_a_stop(credit: str) -> str:
    return f"{credit}." if credit[-1].isalnum() else credit


def credit_block(state: State, page: Page) -> tuple[Placed, ...]:
    colour = page.soft if page.ground else layer_hex(state.look, "credits")
    unit = page.unit * state.look.layer("credits").size
    foot = lowest_foot(state, page) - (10 * (unit - page.unit) if page.is_for_phone else 0)
    if not page.ground:
        return _credit_block("\n".join(state.credits), colour, unit, page, foot)
    # Centred lines of unlike lengths look ragged, so all but the user's own credits run on as one paragraph.
    own = int(bool(state.look.wording.own_credits.strip()))
    text = "\n".join([*state.credits[:own], " ".join(map(_with_a_stop, state.credits[own:]))])
    return _credit_block(text, colour, unit, page, min(foot, _CARD_CREDITS_FOOT * page.size[1] - 10 * unit))


def _notes(state: State, page: Page, foot: float) -> list[Placed]:
    unit, width = page.unit, page.size[0]
    notices = [*state.notices, *([state.say(DOUBTFUL)] if state.stage.is_doubtful else [])]
    if (words := caveat(state.stage.solution, state.say)) and (state.stage.always_has_a_caveat or "path" in state.cued):
        notices.append(words)
    lines = [(notice, page.style("Inter-SemiBold", 21 * unit, page.inks.notice)) for notice in notices]
    lines += [(note, page.style("Inter-Regular", 19 * unit, page.soft)) for note in reversed(state.notes)]
    pieces, longest = [], (0.42 if page.is_wide and not page.is_enlarged else 0.9) * width
    for text, style in lines:
        for line in reversed(wrap(balanced(text, style, longest) if page.is_enlarged else text, style, longest)):
            sprite = text_sprite(line, style)
            foot -= 1.2 * sprite.height
            x = (width - sprite.width) / 2 if page.ground else (1 - SIDE) * width - sprite.width
            pieces.append(Placed(sprite, round(x), round(foot + 4 * unit), 1.0, "notes"))
    return pieces


def note_lines(state: State, page: Page, foot: float) -> list[Placed]:
    """The notes, stacked upward. That an event is simulated, assumed or doubtful cannot be switched off.

    A camera shot's notes change as it dissolves. The others hold their room unseen, so that nothing jumps.
    """
    others = {sample.notes: sample for sample in state.samples if sample.showing}
    unseen = [replace(piece, opacity=0.0) for sample in others.values() for piece in _notes(sample, page, foot)]
    return _notes(state, page, foot) + unseen
