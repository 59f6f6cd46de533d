"""Choosing installed fonts for the letters that Inter lacks, and warning of those that no font has.

Import this only once such a letter is met, because it loads matplotlib's list of fonts.
"""

import logging
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FaceFlags, FT2Font, StyleFlags

_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH")
_NORMAL_WIDTH, _MOST_NAMED = 5, 12
_warned: set[str] = set()


@dataclass(frozen=True)
class SystemFont:
    path: str
    index: int
    """The face's place in a file that holds several."""
    family: str
    weight: int
    is_plain: bool
    """Whether the font is upright, and of normal width."""


@dataclass(frozen=True)
class Fallback:
    fonts: tuple[SystemFont, ...]
    """The fonts to be tried, in this order, after Inter."""
    undrawable: str
    """The letters that none of them has."""


_fonts_with: dict[str, set[SystemFont]] = {}


@lru_cache(maxsize=1024)
def fallback_for(letters: str, weight: int) -> Fallback:
    """Each script gets as few fonts as will hold its letters, since letters join only within one font."""
    _look_up(letters)
    fonts = list[SystemFont]()
    for script in dict.fromkeys(map(_script, letters)):
        wanted = [letter for letter in letters if _script(letter) == script and _fonts_with[letter]]
        while wanted:
            fonts.append(_best_font(wanted, script, weight))
            wanted = [letter for letter in wanted if fonts[-1] not in _fonts_with[letter]]
    # A font of many scripts goes last, or it would take letters from the fonts that were made for them.
    fonts.sort(key=lambda font: not any(_is_named_for(font, _script(letter)) for letter in letters))
    return Fallback(tuple(dict.fromkeys(fonts)), "".join(letter for letter in letters if not _fonts_with[letter]))


def warn_of_undrawable(letters: str) -> None:
    """Each letter is named once in a run, however many frames and figures hold it."""
    if new := "".join(letter for letter in dict.fromkeys(letters) if letter not in _warned):
        _warned.update(new)
        logging.getLogger("studio").warning("%s", undrawable_warning(new))


def undrawable_warning(letters: str) -> str:
    named = [f"{letter if letter.isprintable() else ''} U+{ord(letter):04X}".lstrip() for letter in letters]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"and {len(named) - _MOST_NAMED} more"]
    packages = " ".join(sorted({_debian_package(letter) for letter in letters} - {""}))
    hint = f" (on Debian or Ubuntu, try: sudo apt-get install {packages})" if packages else ""
    return (
        f"No installed font has {', '.join(named)}, so a box is drawn instead. "
        f"Install a font that does{hint}, and start again."
    )


def _debian_package(letter: str) -> str:
    if unicodedata.category(letter) in ("Co", "Cs"):  # private or broken: no public font has these
        return ""
    if _script(letter) == "CJK":
        return "fonts-noto-cjk"
    return "fonts-symbola" if unicodedata.category(letter) == "So" else "fonts-noto-core"


def _script(letter: str) -> str:
    """The first word of the letter's Unicode name, which is what fonts are named for: ARABIC, THAI, CJK."""
    word = unicodedata.name(letter, "UNNAMED").replace("-", " ").split()[0]
    is_wide_punctuation = "\u3000" <= letter <= "\u303f"
    return "CJK" if word in _EAST_ASIAN or is_wide_punctuation else word


def _is_named_for(font: SystemFont, script: str) -> bool:
    return script in font.family.upper().split()


def _best_font(letters: list[str], script: str, weight: int) -> SystemFont:
    """The font that has most of the letters and looks most like Inter. The choice is the same in every process."""

    def rank(font: SystemFont) -> tuple[object, ...]:
        words = font.family.split()
        return (
            -sum(font in _fonts_with[letter] for letter in letters),
            not font.is_plain,
            "Mono" in words or "Math" in words,
            not _is_named_for(font, script),
            "Sans" not in words,
            abs(font.weight - weight),
            len(words),
            font.path,
            font.index,
        )

    return min(_fonts_with[letters[0]], key=rank)


def _look_up(letters: str) -> None:
    """Fonts are opened one at a time, as a machine may have more of them than a process may have open files."""
    found = {letter: set[SystemFont]() for letter in letters if letter not in _fonts_with}
    for path in installed_files() if found else ():
        for font, face in faces_in(path):
            for letter, fonts in found.items():
                if face.get_char_index(ord(letter)):
                    fonts.add(font)
    _fonts_with.update(found)


@cache
def installed_files() -> list[str]:
    """The font files are listed afresh: matplotlib's saved list would never show a font that was installed after our
    warning.
    """
    return [*findSystemFonts(), str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))]


def faces_in(path: str) -> Iterator[tuple[SystemFont, FT2Font]]:
    """A file's outline faces. Colour emoji are not outlines, and a last-resort font has only boxes."""
    try:
        first = FT2Font(path)
        faces = [first, *(FT2Font(path, face_index=index) for index in range(1, first.num_faces))]
    except (OSError, RuntimeError):  # one damaged font must not stop a film
        return
    for index, face in enumerate(faces):
        is_boxes = "lastresort" in face.family_name.lower().replace(" ", "")
        if face.scalable and FaceFlags.COLOR not in face.face_flags and not is_boxes:
            table = face.get_sfnt_table("OS/2")
            weight, width = (table["usWeightClass"], table["usWidthClass"]) if table else (400, _NORMAL_WIDTH)
            is_plain = StyleFlags.ITALIC not in face.style_flags and width == _NORMAL_WIDTH
            yield SystemFont(path, index, face.family_name, weight, is_plain), face
