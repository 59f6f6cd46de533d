"""Shading behind type, so that it reads over any picture.

It runs right across the frame, like a graduated filter, since a patch would be a blot on a bright sky. Its strength
does not follow the picture, or it would flicker over a clip.
"""

from collections.abc import Sequence
from functools import lru_cache

import cv2
import numpy as np

from studio.render.ink import rgb
from studio.render.type.sprites import Placed
from studio.scene.easing import smoothstep
from studio.scene.state import State

_OPACITY = 0.58
"""Over pure white, this leaves white type a contrast of more than 4.5 to 1."""
_FEATHER, _SMALL_FEATHER = 0.34, 0.18
"""The shading fades out over this share of the frame's short side."""
_NEAR_AN_EDGE, _DARK_TYPE = 0.15, 0.35
_LUMA = (0.2126, 0.7152, 0.0722)
_Band = tuple[float, float, float, float]
"""Its top and foot in pixels, its feather and its strength."""


@lru_cache(maxsize=2)
def _factors(bands: tuple[_Band, ...], size: tuple[int, int]) -> tuple[slice, np.ndarray]:
    """The rows that bands cover, and what they leave of each pixel there, out of 255."""
    at, strength = np.arange(size[1]) + 0.5, np.zeros(size[1])
    for top, foot, feather, opacity in bands:
        rise = 1 if top < _NEAR_AN_EDGE * size[1] else smoothstep(top - feather * min(size), top, at)
        fall = 1 if foot > (1 - _NEAR_AN_EDGE) * size[1] else smoothstep(foot + feather * min(size), foot, at)
        strength = np.maximum(strength, opacity * rise * fall)
    rows = slice(int(np.argmax(strength > 0)), size[1] - int(np.argmax(strength[::-1] > 0)))
    left = np.round(255 * (1 - _OPACITY * strength[rows]))
    return rows, cv2.repeat(np.c_[left, left, left, np.full(len(left), 255)].astype(np.uint8)[:, None], 1, size[0])


def _band(pieces: list[Placed], feather: float) -> _Band:
    top, foot = min(piece.box[1] for piece in pieces), max(piece.box[3] for piece in pieces)
    return top, foot, feather, max(piece.opacity for piece in pieces)


def back_the_type(frame: np.ndarray, state: State, pieces: Sequence[Placed]) -> None:
    """Darken the picture behind the pieces, or lighten it behind a caption in a dark colour."""
    dark = {f"caption:{n}" for n, shown in enumerate(state.captions) if rgb(shown.caption.colour) @ _LUMA < _DARK_TYPE}
    bands = {
        key: _band([p for p in pieces if p.key == key], _FEATHER if key.startswith("caption:") else _SMALL_FEATHER)
        for key in dict.fromkeys(piece.key for piece in pieces)
    }
    for lightens in (False, True):
        if own := tuple(band for key, band in bands.items() if (key in dark) == lightens):
            rows, factors = _factors(own, (frame.shape[1], frame.shape[0]))
            cv2.multiply(frame[rows], factors, frame[rows], 1 / 255)
            if lightens:
                cv2.add(frame[rows], cv2.bitwise_not(factors), frame[rows])
