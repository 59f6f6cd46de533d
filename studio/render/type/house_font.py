"""The house font that stands in for each of Inter's faces."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from studio.errors import InputError, StudioError
from studio.formats.media.stamp import stamp_if_there
from studio.render.type.inter import Face, face_weight
from studio.scene.story.house_style import Font, HouseStyle

REGULAR, BOLD = 400, 600


@dataclass(frozen=True)
class FontFile:
    """A face that is known to be sound, in a file whose contents never change."""

    path: str
    index: int

    def lacking(self, text: str) -> str:
        """The letters of a text that it does not have."""
        from studio.render.type.font_files import letters_of

        known = letters_of(self.path, self.index)
        return "".join(letter for letter in text if letter not in known)


def house_font(house: HouseStyle, face: Face) -> FontFile | None:
    """None leaves the type in Inter, as does a file that is missing or damaged."""
    if house.font is None and house.bold_font is None:
        return None
    is_bold = face_weight(face) >= BOLD
    wanted = (house.bold_font, house.font) if is_bold else (house.font,)
    opened = (_opened(font, BOLD if is_bold else REGULAR) for font in wanted if font)
    return next((file for file in opened if isinstance(file, FontFile)), None)


def check_fonts(house: HouseStyle) -> None:
    """Raise the error of a house font that cannot be drawn with, as an export must before it starts."""
    for font, weight in ((house.font, REGULAR), (house.bold_font or house.font, BOLD)):
        if font and isinstance(fault := _opened(font, weight), StudioError):
            raise type(fault)(fault.cause, fault.remedy, file=fault.file)


def _opened(font: Font, weight: int) -> FontFile | StudioError:
    if (stamp := stamp_if_there(font.path)) is None:
        return InputError("The house font is missing", "Locate it, or choose another font", file=font.path)
    file = _copy(font, weight, (stamp.modified_ns, stamp.size_bytes))
    if isinstance(file, FontFile) and not os.access(file.path, os.R_OK):  # the user has emptied the cache
        _copy.cache_clear()
        return _copy(font, weight, (stamp.modified_ns, stamp.size_bytes))
    return file


@lru_cache(maxsize=16)
def _copy(font: Font, weight: int, stamp: tuple[int, int]) -> FontFile | StudioError:
    """A fault is kept too, or a damaged file would be read again for every line of type."""
    from studio.render.type.font_files import checked_copy

    try:
        return FontFile(*checked_copy(Path(font.path), font.index, weight))
    except StudioError as error:
        return error
