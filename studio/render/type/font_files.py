"""Checking a user's font file, and making of it a copy of one weight that Pillow and matplotlib draw alike.

Import this only for a film that has a house font, because it loads matplotlib.
"""

import hashlib
import io
from functools import lru_cache
from pathlib import Path

from matplotlib.ft2font import FaceFlags, FT2Font, LoadFlags

from studio.cache import cache_folder
from studio.errors import InputError, OutputError
from studio.formats.whole_file import write_whole

_SUFFIXES = {b"\0\1\0\0": ".ttf", b"true": ".ttf", b"OTTO": ".otf", b"ttcf": ".ttc"}
_LARGEST_BYTES = 400_000_000
_TRIAL_PX, _LARGEST_GLYPH_EM, _UNITS_A_PIXEL = 40, 20, 64
_REMEDY = "Choose a TrueType or OpenType font (.ttf, .otf or .ttc) in the house style"


def checked_copy(path: Path, index: int, weight: int) -> tuple[str, int]:
    """The file and the face in it to draw with. `weight` matters only to a variable font.

    The copy is named for its contents. So a font is checked only once, and one that is replaced while it is in use
    neither stays in the libraries' caches nor changes under them.
    """
    data = _contents(path)
    stem = cache_folder() / "fonts" / f"{hashlib.sha256(data).hexdigest()[:32]}-{index}"
    whole, instance = Path(f"{stem}{_SUFFIXES[data[:4]]}"), Path(f"{stem}-{weight}{_SUFFIXES[data[:4]]}")
    if not (whole.exists() or instance.exists()):
        if fixed := _checked(data, path, index, weight):
            write_whole(instance, fixed)
        else:
            try:
                write_whole(whole, data)
            except OutputError:  # a cache that cannot be written only costs time
                return str(path), index
    return (str(whole), index) if whole.exists() else (str(instance), 0)


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if (start := file.read(4)) in _SUFFIXES and path.stat().st_size <= _LARGEST_BYTES:
                return start + file.read()
    except OSError as error:
        raise InputError(f"The font cannot be read ({error.strerror})", _REMEDY, file=path) from error
    raise InputError("This is not a font, or it is damaged", _REMEDY, file=path)


def _checked(data: bytes, path: Path, index: int, weight: int) -> bytes | None:
    """Read every table and every glyph, so that none can fail in mid-film. Give a variable font at one weight."""
    from fontTools.ttLib import TTFont

    try:
        tables, face = TTFont(io.BytesIO(data), fontNumber=index), FT2Font(io.BytesIO(data), face_index=index)
        for tag in tables.reader.tables:
            tables.getTableData(tag)
        if not (face.scalable and face.get_charmap()) or FaceFlags.COLOR in face.face_flags:
            raise InputError("This font has no plain letters", _REMEDY, file=path)
        _check_glyphs(face)
        return _at_weight(data, index, weight) if "fvar" in tables else None
    except InputError:
        raise
    except Exception as error:  # fontTools lets out whatever a damaged table happens to raise
        raise InputError("The font is damaged or cut off", _REMEDY, file=path) from error


def _check_glyphs(face: FT2Font) -> None:
    """Damage that FreeType lets by mostly shows as a glyph far too large to be drawn."""
    face.set_size(_TRIAL_PX, 72)
    for index in range(face.num_glyphs):
        glyph = face.load_glyph(index, LoadFlags.NO_AUTOHINT | LoadFlags.NO_BITMAP)  # type: ignore[arg-type]
        if max(map(abs, (*glyph.bbox, glyph.horiAdvance))) > _LARGEST_GLYPH_EM * _TRIAL_PX * _UNITS_A_PIXEL:
            raise ValueError(f"glyph {index} is out of all proportion")
        face.clear()


def _at_weight(data: bytes, index: int, weight: int) -> bytes:
    """matplotlib draws a variable font only at its default weight, which is often its thinnest."""
    from fontTools.ttLib import TTFont
    from fontTools.varLib.instancer import instantiateVariableFont

    font = TTFont(io.BytesIO(data), fontNumber=index, recalcTimestamp=False)
    place = {
        axis.axisTag: min(max(weight, axis.minValue), axis.maxValue) if axis.axisTag == "wght" else axis.defaultValue
        for axis in font["fvar"].axes
    }
    instantiateVariableFont(font, place, inplace=True, optimize=False).save(fixed := io.BytesIO())
    return fixed.getvalue()


@lru_cache(maxsize=8)
def letters_of(path: str, index: int) -> frozenset[str]:
    return frozenset(map(chr, (code for code in FT2Font(path, face_index=index).get_charmap() if code <= 0x10FFFF)))
