"""What the editor shows in place of media that cannot be shown. It is never exported, so it is in English."""

from functools import lru_cache
from pathlib import PurePath

import cv2
import numpy as np

from studio.errors import StudioError
from studio.render.palette import NOTICE, SOFT_TEXT, TEXT
from studio.render.type.sprites import Placed, Style, paint, text_sprite, wrap

_GROUND, _LINE = (27, 31, 39, 255), (108, 118, 136, 255)
_FINE_BITS = 4
_BORDER = ((-1, -0.72), (1, -0.72), (1, 0.72), (-1, 0.72))
_HILLS = ((-0.72, 0.46), (-0.26, -0.14), (0.06, 0.24), (0.32, -0.02), (0.72, 0.46))
_PLAY = ((-0.24, -0.36), (0.38, 0), (-0.24, 0.36))


def _draw_sign(pixels: np.ndarray, centre: tuple[float, float], radius: float, *, moves: bool) -> None:
    border, inside = (
        np.round((np.array(points) * radius + centre) * 2**_FINE_BITS).astype(np.int32)
        for points in (_BORDER, _PLAY if moves else _HILLS)
    )
    cv2.polylines(pixels, [border], True, _LINE, max(round(radius / 12), 1), cv2.LINE_AA, _FINE_BITS)
    cv2.fillPoly(pixels, [inside], _LINE, cv2.LINE_AA, _FINE_BITS)


@lru_cache(maxsize=8)
def _placeholder(name: str, cause: str, remedy: str, size: tuple[int, int], *, moves: bool) -> np.ndarray:
    """A small picture gets larger type for its size, so that the file's name can be read in an inset or a thumbnail."""
    pixels = np.full((size[1], size[0], 4), _GROUND, np.uint8)
    unit = min(max(min(size) / 22, 13), min(size) / 9)
    parts = (
        (name, Style("Inter-SemiBold", 1.15 * unit, TEXT)),
        (cause, Style("Inter-Regular", 0.8 * unit, NOTICE)),
        (remedy * (min(size) > 14 * unit), Style("Inter-Regular", 0.7 * unit, SOFT_TEXT)),
    )
    lines = [text_sprite(line, style) for text, style in parts for line in wrap(text, style, 0.86 * size[0])[:2]]
    radius = 1.7 * unit if lines else min(size) / 5
    y = (size[1] - sum(1.2 * line.height for line in lines) - radius * (2 if lines else 1.44)) / 2
    _draw_sign(pixels, (size[0] / 2, y + 0.72 * radius), radius, moves=moves)
    y += 2 * radius
    for line in lines:
        paint(pixels, Placed(line, round((size[0] - line.width) / 2), round(y), 1.0, "placeholder"))
        y += 1.2 * line.height
    return pixels


def placeholder(error: StudioError | None, size: tuple[int, int], kind: str) -> np.ndarray:
    """Without an error, it is only the sign of its kind of shot."""
    name, cause, remedy = (error.file or "", f"{error.cause}.", f"{error.remedy}.") if error else ("", "", "")
    return _placeholder(PurePath(name).name, cause, remedy.replace(" in the editor", ""), size, moves=kind == "clip")
