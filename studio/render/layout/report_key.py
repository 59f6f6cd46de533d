"""The key to a map of eyewitnesses' reports."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from studio.astro.vectors import Array
from studio.render.event.ground_area import area_colour
from studio.render.event.reports import FAINT_LIGHT, bearing_colours
from studio.render.layout.lines import narrowed
from studio.render.layout.page import SIDE, Page
from studio.render.palette import layer_colour, layer_hex
from studio.render.type.plate import plate_pixels
from studio.render.type.sprites import Placed, Sprite, text_sprite
from studio.scene.easing import smoothstep
from studio.scene.state import State

_Shape = Literal["light", "ray", "band", "area"]
_SWATCH_PX, _GAP_PX, _TYPE_PX, _PAD_PX = (46, 31), 13, 19, (16, 11)
_PLATE, _PLATE_OPACITY, _CORNER_PX = "#03070e", 0.7, 9


class _Entry(NamedTuple):
    shape: _Shape
    colour: Array
    opacity: float
    words: str


def _entries(state: State) -> list[_Entry]:
    """Only what the shot draws is listed."""
    reports, say, cued, look = state.stage.reports, state.say, state.cued, state.look
    if reports is None:
        return []
    light, (first, last) = layer_colour(look, "reports"), bearing_colours(look)
    is_given = ["bearings" in cued and np.isfinite(reports.bearings[:, end]).any() for end in (0, 1)]
    listed = [
        (_Entry("light", light, 1, say("A report")), "reports" in cued),
        (_Entry("ray", first, 1, say("Where first seen")), is_given[0]),
        (_Entry("ray", last, 1, say("Where last seen")), is_given[1]),
        (
            _Entry("light", light, FAINT_LIGHT, say("Does not fit the path")),
            "reports" in cued and reports.disagrees.any(),
        ),
        (
            _Entry("band", layer_colour(look, "path"), 0.9, say("Where the path may lie")),
            "path" in cued and state.stage.is_rough,
        ),
        (
            _Entry("area", area_colour(look), 0.9, say("The ground under it")),
            {"path", "ground_track"} <= cued and state.stage.is_rough,
        ),
    ]
    return [entry for entry, is_drawn in listed if is_drawn]


@lru_cache(maxsize=16)
def _swatch(shape: _Shape, colour: tuple[float, ...], size: tuple[int, int]) -> Sprite:
    across, down = np.meshgrid(*(np.arange(side) + 0.5 - side / 2 for side in size))
    radius, scale = np.hypot(across, down), size[0] / _SWATCH_PX[0]
    from_axis = np.hypot(np.maximum(np.abs(across) - 11 * scale, 0), down)
    inside = np.clip(9 * scale + 0.5 - from_axis, 0, 1)
    cover = {
        "light": np.maximum(np.clip(4.5 * scale + 0.5 - radius, 0, 1), 0.45 * smoothstep(13 * scale, 0, radius) ** 2),
        "ray": np.clip(1.4 * scale + 0.5 - np.abs(down), 0, 1) * (0.5 - across / size[0]) ** 0.6,
        "band": smoothstep(12 * scale, 0, from_axis),
        "area": inside * (0.35 + 0.65 * np.clip(from_axis - 7 * scale + 0.5, 0, 1)),
    }[shape]
    return Sprite((255 * cover[..., None] * (*colour, 1)).astype(np.uint8), 0, *size)


def report_key(state: State, page: Page, foot: float) -> list[Placed]:
    """A plate that stands on the height `foot`. It has one column in a wide frame, and two in any other."""
    if not (entries := _entries(state)):
        return []
    columns, room = 1 if page.is_wide else min(len(entries), 2), (1 - 2 * SIDE) * page.size[0]
    scale, opacity = min(page.unit * state.look.layer("key").size, room / 560), state.opacity["key"]
    swatch = (max(round(_SWATCH_PX[0] * scale), 2), max(round(_SWATCH_PX[1] * scale), 2))
    (pad_x, pad_y), indent = (part * scale for part in _PAD_PX), swatch[0] + _GAP_PX * scale
    longest = max((entry.words for entry in entries), key=len)
    style = page.style("Inter-Regular", _TYPE_PX * scale, layer_hex(state.look, "key"))
    style = narrowed(style, longest, (room - pad_x) / columns - pad_x - indent)
    names = [text_sprite(entry.words, style) for entry in entries]
    rows = -(-len(entries) // columns)
    widths = [indent + max(name.width for name in names[at : at + rows]) + pad_x for at in range(0, len(names), rows)]
    size = (round(pad_x + sum(widths)), round(rows * swatch[1] + 2 * pad_y))
    left, top = round(SIDE * page.size[0]), round(foot - size[1])
    plate = Sprite(plate_pixels(size, _CORNER_PX * scale, _PLATE, _PLATE_OPACITY), 0, *size)
    pieces = [Placed(plate, left, top, opacity, "key")]
    for index, (entry, name) in enumerate(zip(entries, names, strict=True)):
        x, y = left + pad_x + sum(widths[: index // rows]), top + pad_y + index % rows * swatch[1]
        sample = _swatch(entry.shape, tuple(entry.colour.tolist()), swatch)
        pieces.append(Placed(sample, round(x), round(y), opacity * entry.opacity, "key"))
        pieces.append(Placed(name, round(x + indent), round(y + (swatch[1] - name.height) / 2), opacity, "key"))
    return pieces
