"""A line that needs more fonts than one, or a script that Inter lacks, shaped and ordered as a whole.

Pillow shapes a line in one font only. matplotlib's Raqm does it across a list of fonts, as it does in the figures.
"""

import unicodedata
from dataclasses import dataclass

import numpy as np
from matplotlib.font_manager import FontPath, get_font
from matplotlib.ft2font import FT2Font, LoadFlags

from studio.render.type.house_font import FontFile
from studio.render.type.inter import Face, face_path, face_weight, lacking_letters
from studio.render.type.system_fonts import Fallback, fallback_for, warn_of_undrawable

_BOX = "□"
_UNITS_A_PIXEL = 64
_HINTING = LoadFlags.TARGET_LIGHT
"""Heights only, so that joined letters still meet."""


@dataclass(frozen=True, eq=False)
class ShapedLine:
    cover: np.ndarray
    """How much of each pixel is inked, cropped to the ink."""
    left: int
    """The distance from the start of the line to the first column."""
    top: int
    """The distance from the baseline down to the first row, which is usually negative."""


def shaped_width(text: str, face: Face, size_px: float, own: FontFile | None) -> float:
    return _set(text, face, size_px, own).get_width_height()[0] / _UNITS_A_PIXEL


def shaped_line(text: str, face: Face, size_px: float, own: FontFile | None) -> ShapedLine:
    warn_of_undrawable(fallback_of(text, face, own).undrawable)
    space = shaped_width(" ", face, size_px, own)
    # Spaces put the bitmap's edge on a whole pixel. Otherwise the first letter is rounded apart from the rest.
    font = _set(f" {text} ", face, size_px, own)
    font.draw_glyphs_to_bitmap()
    cover = font.get_image()
    rows, columns = np.flatnonzero(cover.any(axis=1)), np.flatnonzero(cover.any(axis=0))
    if not rows.size:
        return ShapedLine(cover[:0, :0], 0, 0)
    baseline = (font.get_width_height()[1] - font.get_descent()) // _UNITS_A_PIXEL + 1
    start = round(space - font.get_bitmap_offset()[0] / _UNITS_A_PIXEL)
    cropped = cover[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy()
    return ShapedLine(cropped, int(columns[0]) - start, int(rows[0]) - baseline)


def fallback_of(text: str, face: Face, own: FontFile | None) -> Fallback:
    """The installed fonts for the letters that are in neither the house font nor Inter."""
    return fallback_for(lacking_letters(own.lacking(text) if own else text, face), face_weight(face))


def _set(text: str, face: Face, size_px: float, own: FontFile | None) -> FT2Font:
    fallback = fallback_of(text, face, own)
    first = [FontPath(own.path, own.index)] if own else []
    font = get_font([*first, face_path(face), *(FontPath(other.path, other.index) for other in fallback.fonts)])
    font.set_size(max(size_px, 1), 72)
    drawable = (
        _BOX if letter in fallback.undrawable else " " if unicodedata.category(letter) == "Cc" else letter
        for letter in text
    )
    font.set_text("".join(drawable), flags=_HINTING)
    return font
