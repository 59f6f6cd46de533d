"""The picture of an inset, with rounded corners, a fine edge and a shadow."""

from functools import lru_cache

import cv2
import numpy as np

from studio.errors import InputError
from studio.formats.media.photos import photo_facts
from studio.formats.media.stamp import stamp_of
from studio.render.ink import frame_unit
from studio.render.media.clips import clip_at
from studio.render.media.full_frame import aspect_of
from studio.render.media.photos import photo_at
from studio.render.media.placeholder import placeholder
from studio.render.media.placing import resized
from studio.render.paper_theme import onto_paper
from studio.render.type.sprites import Sprite
from studio.scene.easing import smoothstep
from studio.scene.shown_media import clip_time_s, inset_size, shows_a_picture
from studio.scene.state import State

# In pixels of a 1080-line frame.
_CORNER, _EDGE, _SHADOW = 10, 1.5, 26
_EDGE_OPACITY, _SHADOW_OPACITY = 0.4, 0.3
_LETTERS_ACROSS_A_FIGURE = 38
_UNSEEN = np.zeros((1, 1, 4), np.uint8)


@lru_cache(maxsize=8)
def _mount(size: tuple[int, int], unit: float) -> tuple[np.ndarray, np.ndarray, int]:
    """How much of each of a picture's pixels is kept, the edge and shadow that are added, and the shadow's reach."""
    margin, corner = int(_SHADOW * unit) + 1, min(_CORNER * unit, min(size) / 2)
    x, y = ((abs(np.arange(-margin, side + margin) + 0.5 - side / 2) - side / 2 + corner).astype("f4") for side in size)
    x, y = x[None], y[:, None]
    outside = np.hypot(np.maximum(x, 0), np.maximum(y, 0)) + np.minimum(np.maximum(x, y), 0) - corner
    cover = np.clip(0.5 - outside, 0, 1)
    edge = _EDGE_OPACITY * (cover - np.clip(0.5 - outside - _EDGE * unit, 0, 1))
    shadow = _SHADOW_OPACITY * smoothstep(margin, -margin / 3, outside) * (1 - cover)
    kept, light, alpha = (cv2.convertScaleAbs(part, alpha=255) for part in (cover - edge, edge, edge + shadow))
    return cv2.merge([kept] * 4), cv2.merge([light, light, light, alpha]), margin


def _mounted(pixels: np.ndarray, unit: float) -> Sprite:
    size = (pixels.shape[1], pixels.shape[0])
    kept, added, margin = _mount(size, unit)
    padded = cv2.copyMakeBorder(pixels, *[margin] * 4, cv2.BORDER_CONSTANT, value=(0, 0, 0, 0))
    return Sprite(cv2.add(cv2.multiply(padded, kept, scale=1 / 255), added), margin, *size, is_picture=True)


def _figure(name: str, state: State, size: tuple[int, int]) -> np.ndarray:
    from studio.render.media.figures import figure_at  # matplotlib is slow to load

    room = round(0.025 * size[0])
    inner = (max(size[0] - 2 * room, 1), max(size[1] - 2 * room, 1))
    pixels = figure_at(name, state.stage, state.look, inner, size[0] / _LETTERS_ACROSS_A_FIGURE)
    return cv2.copyMakeBorder(pixels, *[room] * 4, cv2.BORDER_CONSTANT, value=pixels[0, 0].tolist())


def _sprite(state: State, place: int, frame: tuple[int, int], *, is_seen: bool) -> Sprite:
    inset = state.shot.insets[place]
    media, size = inset.media, inset_size(inset, aspect_of(inset.media), frame)
    if not is_seen:
        return Sprite(_UNSEEN, 0, *size, is_picture=True)
    if media.photo:
        pixels = resized(photo_at(stamp := stamp_of(media.photo.path), size[0]), size)
        if photo_facts(stamp).is_cut_out:
            return Sprite(pixels, 0, *size, is_picture=True)
    elif media.clip:
        pixels = clip_at(media.clip, clip_time_s(media.clip, state.shot, state.progress, inset), size, place)
    else:
        pixels = _figure(media.figure or "", state, size)
        if state.look.theme == "light" and not shows_a_picture(media):
            onto_paper(pixels)
    return _mounted(pixels, frame_unit(frame))


def inset_sprite(state: State, place: int, frame: tuple[int, int], *, is_seen: bool) -> Sprite:
    """An inset that is not seen yet has its size and no pixels."""
    try:
        return _sprite(state, place, frame, is_seen=is_seen)
    except InputError as error:
        if not state.is_draft:
            raise
        inset = state.shot.insets[place]
        return _mounted(placeholder(error, inset_size(inset, None, frame), inset.media.kind), frame_unit(frame))
