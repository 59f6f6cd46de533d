"""Type that keeps its place in the frame: captions, read-outs, the summary's figures, credits and notes.

The small type stands on the foot of the frame, and the rest hangs from the top. Where enlarged type would meet, what
hangs from the top is made smaller, by one factor for a whole shot.
"""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from studio.render.layout.captions import PLAIN, Ornaments, caption_lines
from studio.render.layout.charts import chart_cards, scale_and_north
from studio.render.layout.credit_tags import shot_credit
from studio.render.layout.insets import footage_card
from studio.render.layout.lines import NOTHING, box_of, moved, overlap
from studio.render.layout.numbers import figure_table, readout_row
from studio.render.layout.page import FOOT, SIDE, Page, page_of
from studio.render.layout.picture_plates import on_plates
from studio.render.layout.report_key import report_key
from studio.render.layout.small_type import credit_block, lowest_foot, map_credit, note_lines
from studio.render.type.sprites import Box, Placed, picture_sprite
from studio.scene.film import Caption
from studio.scene.state import ShownCaption, State
from studio.scene.story.house_style import Card

_SHRINK, _SMALLEST = 0.93, 0.7
_GAP_PX = 24
_NO_WORDS = ShownCaption(Caption(x=0.5, y=0.45, align="centre"), "", "", 1.0)


def _logo(state: State, page: Page) -> list[Placed]:
    """The logo in its corner. A card shows it with its first caption instead."""
    if (logo := state.look.logo) is None or not state.look.text or page.ground or not state.shot.has_corner_logo:
        return []
    size = page.size
    sprite = picture_sprite(logo.png_base64, (round(0.9 * size[0]), max(round(logo.height * min(size)), 1)))
    x, y = min(logo.x * size[0], 0.98 * size[0] - sprite.width), min(logo.y * size[1], page.bottom - sprite.height)
    if logo.keeps_margins:
        x = max(min(x, (1 - SIDE) * size[0] - sprite.width), SIDE * size[0])
        y = max(min(y, page.foot - sprite.height), (1 - FOOT) * size[1])
    return [Placed(sprite, round(x), round(max(y, page.top) if page.top else y), 1.0, "logo")]


def _foot(state: State, page: Page) -> list[Placed]:
    """The credits, and above them the notes, the read-outs, the key and the scale."""
    pieces, unit, foot = list[Placed](), page.unit, lowest_foot(state, page)
    on_card = page.ground and state.look.text and state.shot.card and state.shot.card.has_credits
    if (on_card or "credits" in state.cued) and (credit := credit_block(state, page)):
        pieces += moved(credit, 0, 0, 1.0 if on_card else state.opacity["credits"])
        foot = credit[0].y - 14 * unit
    pieces += (notes := note_lines(state, page, foot))
    if notes and (page.is_enlarged or not page.is_wide):
        foot = min(note.y for note in notes) - _GAP_PX * unit / page.type_size
    if "readouts" in state.cued:
        pieces += (running := list(readout_row(state, page, foot)))
        foot = running[0].y - 20 * unit
    if "key" in state.cued and (key := report_key(state, page, foot)):
        pieces += key
        foot = key[0].y - 14 * unit
    return pieces + (scale_and_north(state, page, foot) if "scale" in state.cued else [])


def _floor(page: Page, foot: list[Placed]) -> float:
    """The height that captions keep above. Those of usual size may be put anywhere in a scene."""
    gap = _GAP_PX * page.unit / page.type_size * (2 if page.ground else 1)
    if page.has_plates:
        return max(min([page.foot, *(piece.y - 2 * _GAP_PX * page.unit for piece in foot)]), 0.3 * page.size[1])
    tops = [piece.y - gap for piece in foot if page.is_enlarged or page.ground]
    return max(min([page.bottom, *tops]), 0.3 * page.size[1])


def _ornaments(state: State, page: Page) -> Ornaments:
    if page.ground is None or not state.look.text:
        return PLAIN
    card, logo = state.shot.card or Card(), state.look.logo
    return Ornaments(logo.png_base64 if logo and card.has_logo else None, card.has_rule)


def _at_once(one: Caption, other: Caption) -> bool:
    return one.timing.start < other.timing.end and other.timing.start < one.timing.end


def _captions(state: State, page: Page, floor: float, beside: list[Placed]) -> list[list[Placed]]:
    """The pieces of each caption. An enlarged one moves down from under another."""
    boxes, ornaments, blocks = tuple(piece.box for piece in beside), _ornaments(state, page), []
    for index, shown in enumerate(state.captions or [_NO_WORDS] * (ornaments != PLAIN)):
        lines = caption_lines(
            shown.caption, shown.heading, shown.text, page, floor, boxes, PLAIN if index else ornaments
        )
        key = f"caption:{index}" if state.captions else "card"
        blocks.append([Placed(line.sprite, line.x, line.y, shown.opacity, key) for line in lines])
    if page.is_enlarged:
        downward = sorted((i for i, block in enumerate(blocks) if block), key=lambda i: box_of(blocks[i])[1])
        for upper, lower in sorted(combinations(downward, 2), key=lambda pair: downward.index(pair[1])):
            above, below = box_of(blocks[upper]), box_of(blocks[lower])
            if overlap(above, below) and _at_once(state.captions[upper].caption, state.captions[lower].caption):
                drop = above[3] - below[1] + _GAP_PX * page.unit
                blocks[lower] = moved(blocks[lower], 0, drop, state.captions[lower].opacity)
    return blocks


def _bottoms(blocks: list[list[Placed]], page: Page, share: float) -> list[float]:
    """The lower edges of what starts in the top share of the frame."""
    limit = share * page.size[1]
    if page.is_enlarged:
        return [box_of(block)[3] for block in blocks if block and box_of(block)[1] < limit]
    return [piece.box[3] for block in blocks for piece in block if piece.y < limit]


def _cards(state: State, page: Page, above: list[list[Placed]]) -> list[Placed]:
    """The cards, which go down the right of a wide frame, or under the caption of a narrow one."""
    bottoms = [bottom + _GAP_PX * page.unit for bottom in _bottoms(above, page, 0.3)]
    top = max(bottoms, default=max(0.07 * page.size[1], page.top))
    cards = footage_card(state, page, top) if "footage" in state.cued else []
    if "charts" in state.cued:
        top = cards[-1].box[3] + 16 * page.unit if cards else top
        cards += chart_cards(state, page, top, side_by_side=not page.is_wide)
    return cards


def _head(
    state: State, page: Page, floor: float, logo: list[Placed], table_floor: float = math.inf
) -> tuple[list[list[Placed]], list[list[Placed]]]:
    """What hangs from the top: each caption, and then the cards and the key figures."""
    cards = _cards(state, page, [logo]) if page.is_wide else []
    captions = _captions(state, page, floor, logo + cards)
    cards = cards if page.is_wide else _cards(state, page, [logo, *captions])
    if "figures" not in state.cued:
        return captions, [cards]
    above = [*captions[:1], *([logo, cards] if page.is_enlarged and not page.is_wide else [])]
    top = max(_bottoms(above, page, 0.35), default=0.12 * page.size[1])
    return captions, [cards, figure_table(state, page, top, table_floor)]


def _is_crowded(state: State, page: Page, floor: float, logo: list[Placed]) -> bool:
    captions, others = ([box_of(block) for block in blocks if block] for blocks in _head(state, page, floor, logo))
    pairs = [*combinations(others, 2), *((one, other) for one in captions for other in others)]
    return any(box[3] > floor for box in captions + others) or any(overlap(*pair) for pair in pairs)


@lru_cache(maxsize=16)
def _fitted(samples: tuple[State, ...], page: Page) -> Page:
    """The page with the largest type, up to its own, at which all that hangs from the top has room."""
    state = replace(samples[len(samples) // 2], samples=samples)
    floor, logo = _floor(page, _foot(state, page)), _logo(state, page)
    while page.type_size > _SMALLEST and _is_crowded(state, page, floor, logo):
        page = replace(page, type_size=_SHRINK * page.type_size)
    return page


def _covered_by_apps(page: Page) -> list[Placed]:
    """Unseen pieces, which keep labels out of the parts of the frame that a phone's apps cover."""
    width, bands = page.size[0], {"phone:top": (0, page.top), "phone:bottom": (page.bottom, page.size[1])}
    return [
        Placed(replace(NOTHING, width=width, height=bottom - top), 0, top, 0.0, key)
        for key, (top, bottom) in bands.items()
        if page.is_for_phone
    ]


def lay_out_panels(state: State, size: tuple[int, int]) -> list[Placed]:
    """Whatever shows at any time in the shot is included, at its opacity now, so that labels keep clear of it."""
    page = page_of(state, size)
    logo, foot = _logo(state, page), _foot(state, page)
    fitted = _fitted(state.samples or (state,), page) if page.is_enlarged else page
    credits_top = min((piece.y for piece in foot if piece.key == "credits"), default=page.bottom)
    credit = shot_credit(state, page)
    captions, others = _head(state, fitted, _floor(page, foot + credit), logo, credits_top)
    head = [piece for block in captions + others for piece in block]
    return on_plates(head + foot + logo, state, page) + credit + map_credit(state, page) + _covered_by_apps(page)


def caption_boxes(state: State, size: tuple[int, int]) -> list[tuple[ShownCaption, Box]]:
    """The captions that show now, and near enough where they are for the ground behind them to be darkened."""
    page = page_of(state, size)
    if page.is_enlarged:
        pieces = lay_out_panels(state, size)
        blocks = [[piece for piece in pieces if piece.key == f"caption:{i}"] for i in range(len(state.captions))]
    else:
        blocks = [
            caption_lines(shown.caption, shown.heading, shown.text, page, page.bottom) for shown in state.captions
        ]
    return [
        (shown, box_of(block)) for shown, block in zip(state.captions, blocks, strict=True) if block and shown.opacity
    ]
