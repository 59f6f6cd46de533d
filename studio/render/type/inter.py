"""The bundled typeface, and which letters it lacks."""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

from PIL import ImageFont

from studio.assets import asset_path

Face = Literal["Inter-Regular", "Inter-Medium", "Inter-SemiBold", "InterDisplay-Light", "InterDisplay-SemiBold"]
_IN_NO_FONT = "\U0010ffff"
_INKLESS = ("Cc", "Cf", "Zs", "Zl", "Zp")


def face_path(face: Face) -> Path:
    return asset_path(f"fonts/{face}.otf")


def face_weight(face: Face) -> int:
    """The face's weight on OpenType's scale."""
    return {"Light": 300, "Regular": 400, "Medium": 500, "SemiBold": 600}[face.partition("-")[2]]


def lacking_letters(text: str, face: Face) -> str:
    """The letters of a text that the face cannot draw, each once, in the order that they come."""
    return "" if text.isascii() else "".join(letter for letter in dict.fromkeys(text) if _lacks(letter, face))


@lru_cache(maxsize=8192)
def _lacks(letter: str, face: Face) -> bool:
    """Pillow does not give a font's table of letters, and loading a library that does would slow every start."""
    if letter.isascii() or unicodedata.category(letter) in _INKLESS or "VARIATION SEL" in unicodedata.name(letter, ""):
        return False
    if _ink(letter, face) != _ink(_IN_NO_FONT, face):
        return False
    parts = unicodedata.normalize("NFD", letter)  # shaping builds an accented letter from its parts
    return parts == letter or any(_lacks(part, face) for part in parts)


@lru_cache(maxsize=16)
def _ink(letter: str, face: Face) -> bytes:
    return bytes(_unshaped(face).getmask(letter))


@cache
def _unshaped(face: Face) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(face_path(face), 16, layout_engine=ImageFont.Layout.BASIC)
