"""Tiny fonts whose every letter is a block, so that a test can tell which font drew and how heavily."""

import string

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection
from fontTools.ttLib.tables.TupleVariation import TupleVariation

LETTERS = string.ascii_letters + string.digits + " .,:"
ADVANCE_EM = 0.7


def _block(pen, stem, height):
    if stem:
        pen.moveTo((50, 0))
        for corner in ((50, height), (50 + stem, height), (50 + stem, 0)):
            pen.lineTo(corner)
        pen.closePath()
    return pen


def block_font(stem=200, family="Blocks", weight=400, *, height=700, letters=LETTERS, is_cff=False, is_variable=False):
    """A variable one is 1 unit wider for each 2 of weight, from its default at 100."""
    names = {ord(letter): f"uni{ord(letter):04X}" for letter in letters}
    stems = {".notdef": 0} | {name: stem * (code != 32) for code, name in names.items()}
    builder = FontBuilder(1000, isTTF=not is_cff)
    builder.setupGlyphOrder(list(stems))
    builder.setupCharacterMap(names)
    if is_cff:
        outlines = {name: _block(T2CharStringPen(700, None), s, height).getCharString() for name, s in stems.items()}
        builder.setupCFF(family, {"FamilyName": family}, outlines, {})
    else:
        builder.setupGlyf({name: _block(TTGlyphPen(None), s, height).glyph() for name, s in stems.items()})
    builder.setupHorizontalMetrics(dict.fromkeys(stems, (700, 50)))
    builder.setupHorizontalHeader(ascent=900, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": f"{family}-{weight}"})
    builder.setupOS2(usWeightClass=weight)
    builder.setupPost()
    if is_variable:
        builder.setupFvar([("wght", 100, 100, 900, "Weight")], [])
        wider = [(0, 0), (0, 0), (400, 0), (400, 0), *[(0, 0)] * 4]
        builder.setupGvar({name: [TupleVariation({"wght": (0, 1, 1)}, wider)] for name, s in stems.items() if s})
    return builder.font


def write_font(path, *fonts):
    """Several fonts make a collection."""
    whole = fonts[0] if fonts else block_font()
    if len(fonts) > 1:
        whole = TTCollection()
        whole.fonts = list(fonts)
    whole.save(path)
    return str(path)
