"""Cards down the right of the frame."""

from functools import lru_cache

import cv2
import numpy as np

from studio.render.footage.inset import SHAPE, Clip, clip_of, inset_station
from studio.render.ink import frame_unit, rgb
from studio.render.layout.page import Page
from studio.render.type.sprites import Placed, Sprite, text_sprite, wrap
from studio.scene.state import State

CAPTIONS = ("Footage from {place}", "Footage, built up, from {place}", "Photograph from {place}")
_RIGHT = 0.95


@lru_cache(maxsize=4)
def _framed(clip: Clip, index: int, size: tuple[int, int], edge: int, colour: str) -> Sprite:
    picture = cv2.resize(clip.pictures[index], size, interpolation=cv2.INTER_CUBIC)
    pixels = cv2.cvtColor(picture, cv2.COLOR_GRAY2RGBA)
    for side in (np.s_[:edge], np.s_[-edge:], np.s_[:, :edge], np.s_[:, -edge:]):
        pixels[side] = (*(255 * rgb(colour)), 255)
    return Sprite(pixels, 0, *size, is_picture=True)


def footage_card(state: State, page: Page, top: float) -> list[Placed]:
    size, stage, opacity = page.size, state.stage, state.opacity["footage"]
    if (fit := inset_station(stage, state.look)) is None:
        return []
    unit, clip = frame_unit(size) * page.type_size, clip_of(stage, fit)
    width = max(round(min(400 * unit * state.look.layer("footage").size, 0.9 * size[0], 0.45 * size[1] * SHAPE)), 8)
    mark = next(mark for mark in stage.stations if mark.id == fit.id)
    colour = state.look.station(fit.id).colour or mark.colour
    picture = _framed(
        clip, clip.index_at(state.event_time_s), (width, round(width / SHAPE)), max(round(2 * unit), 1), colour
    )
    x, y = round(_RIGHT * size[0] - width), round(top)
    kind = CAPTIONS[2 if len(clip.pictures) == 1 else clip.is_built_up]
    style = page.style("Inter-Regular", 19 * unit, page.soft)
    lines = wrap(state.say(kind, place=mark.name), style, width)[:2]
    below = y + picture.height + 6 * unit
    words = [
        Placed(text_sprite(t, style), x, round(below + n * style.height), opacity, "footage")
        for n, t in enumerate(lines)
    ]
    return [Placed(picture, x, y, opacity, "footage"), *words]
