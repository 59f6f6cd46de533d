"""A table of meteorite finds. Only their places, masses and names are kept, and never who found them."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from studio.errors import InputError
from studio.formats import typed
from studio.formats.account import FileAccount
from studio.formats.other_kinds import TABLES
from studio.formats.readers import REPORTS, SITES, reader_for
from studio.formats.sightings.plain_columns import is_named
from studio.formats.sources import Source
from studio.formats.table import Column, Row, Table, named, tables
from studio.formats.table_blocks import blocks, text_of
from studio.formats.word_lists import folded
from studio.scene.story.marks import HEAVIEST_FIND_KG, MOST_FINDS, Find

LAYOUT = "Name its columns Latitude and Longitude, and if you like Name and Mass (g)"
_KG = {
    "kg|kilos?|kilogram(?:me|o|m)?s?": 1.0,
    "mg|milligram(?:me|m)?s?": 1e-6,
    "gr?|gm|gram(?:me|o|m)?s?": 1e-3,
    "oz|ounces?": 0.028349523125,
    "lbs?|pounds?": 0.45359237,
}
_UNIT = "|".join(_KG)
_MASS = re.compile(rf"(?:total|approx|find|stone)?(?:mass[ae]?|masa|weight|wt|peso?|poids|gewicht)(?:[ie]n)?({_UNIT})?")
_OF_A_FIND = "find finds stone sample specimen fragment meteorite piece hallazgo troballa muestra pierre fund"
_NAMES = " ".join(
    [*(f"{word}{end}" for word in _OF_A_FIND.split() for end in ("name", "id", "no", "number", "")), "label"]
)
_ANYONES_NAMES = "name nombre nom id no number"
_POSITIONS = "coordinates coords position gps latlon latlong latlng coordenadas coordenades coordonnees koordinaten"
_SUM = re.compile(r"(?:grand |sub-?)?(?:totals?|sum|suma|summe|gesamt)(?: mass| weight)?:?")
_NORTH_SOUTH = ("n north norte nord", "s south sur sud")
_EAST_WEST = ("e east este ost", "w west oeste oest ouest")
_UNWEIGHED = ("?", "unknown", "tbd", "not weighed")
_NO_PLACE, _TOTAL = "They give no position", "They are totals"


def _angle(columns: list[Column], what: str) -> Column | None:
    plain = re.compile(
        rf"(?:find|gps|wgs84)?(?:{what[:3]}|{what}|{'lng|long' if what == 'longitude' else 'lat'})(?:dd|wgs84)?"
    )
    return next((column for column in columns if is_named(column, what) or plain.fullmatch(column.name)), None)


def _mass_column(columns: list[Column]) -> Column | None:
    return next((c for c in columns if _MASS.fullmatch(c.name) or re.fullmatch(_UNIT, c.name)), None)


def _is_header(columns: list[Column]) -> bool:
    return bool((_angle(columns, "latitude") and _angle(columns, "longitude")) or named(columns, _POSITIONS))


def _is_not_of_cameras(columns: list[Column]) -> bool:
    return _is_header(columns) and not any(re.search("cam[ae]ra|station|observ", column.name) for column in columns)


def holds_finds(path: Path) -> bool:
    """Whether a file is a table of places that is neither of cameras nor anything else that the program opens."""
    if not (path.suffix.lower() in (*TABLES, ".txt") and path.is_file()):
        return False
    try:
        source = Source.of(path)
        return any(tables(source, _is_not_of_cameras, peeking=True)) and reader_for(source) in (None, SITES)
    except InputError:
        return False


def _kg_of(unit: str) -> float | None:
    return next((kg for spellings, kg in _KG.items() if re.fullmatch(spellings, unit)), None)


def _column_kg(column: Column) -> float | None:
    in_name = match[1] if (match := _MASS.fullmatch(column.name)) else column.name
    return next(filter(None, map(_kg_of, [in_name or "", *sorted(column.qualifiers)])), None)


def _mass_kg(text: str, unit_kg: float | None, decimal_mark: str) -> float | None:
    """A cell's own unit holds over its column's. `decimal_mark` is the one that the table shows itself to use."""
    if folded(text) in _UNWEIGHED:
        return None
    match = re.fullmatch(rf"(?:~|≈|ca?\.? |about )? ?(.*?) ?({_UNIT})?\.?", " ".join(folded(text[:60]).split()))
    digits, unit_kg = (match[1], _kg_of(match[2]) if match[2] else unit_kg) if match else (text, unit_kg)
    digits = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)|(?<=\d),(?=\d{3}\.)|(?<=\d)\.(?=\d{3},)", "", digits)
    if (grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", digits)) and grouped[1] != decimal_mark:
        raise InputError(f"The mass {text[:40]!r} is ambiguous", "Write it with no thousands mark")
    value = typed.number(digits, "mass")
    if unit_kg is None:
        raise InputError(f"The mass {text[:40]!r} has no unit", "Head its column Mass (g) or Mass (kg)")
    if not 0 <= value * unit_kg <= HEAVIEST_FIND_KG:
        raise InputError(f"No meteorite has a mass of {text[:40]}", "Correct it, or leave it blank")
    return value * unit_kg or None


def _position(text: str) -> tuple[float, float]:
    if (parts := typed.parts_of(text.strip("()[] "), 2)) is None:
        raise InputError(f"The position {text[:40]!r} cannot be read", "Write it as 51.945, -1.976")
    return typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1])


def _counts_backward(column: Column, forward: str, backward: str) -> bool:
    """Whether a heading counts south or west as positive, as 'Long (W)' does, and 'Long (W negative)' does not."""
    title = re.sub(r"(?<=[a-z])-(?=[a-z])|\b(?:m|min)\W*s\b", " ", folded(column.title).replace("−", "-"))
    words = re.findall(r"[a-z]+|[+-]", title)
    sides = [word in backward.split() for word in words if word in f"{forward} {backward}".split()]
    signs = [word[0] in "+p" for word in words if re.fullmatch(r"[+-]|plus|minus|pos(itiv\w*)?|neg(ativ\w*)?", word)]
    if sides and signs:
        return sides[-1] == signs[-1]
    return all(sides) if sides else column.name.endswith(("w", "west", "oeste", "ouest"))


def _signed(row: Row, column: Column, degrees: float, sides: tuple[str, str]) -> float:
    """Under a heading such as 'Longitude (W)', a bare number counts that way. A minus may only repeat the heading."""
    is_bare = not re.search("[nsew]", row.text(column).lower().replace("deg", ""))
    if not (is_bare and _counts_backward(column, *sides)):
        return degrees
    if degrees < 0:
        raise row.error(
            f"{row.text(column)[:40]!r} is ambiguous under the heading {column.title[:40]!r}",
            "Head the columns Latitude and Longitude, and make south and west negative",
        )
    return -degrees


def _place(row: Row, columns: list[Column]) -> tuple[float, float] | None:
    lat, lon = _angle(columns, "latitude"), _angle(columns, "longitude")
    if not (lat and lon):
        return row.read(named(columns, _POSITIONS), _position)
    lat_deg, lon_deg = row.read(lat, typed.latitude_deg), row.read(lon, typed.longitude_deg)
    if lat_deg is None and lon_deg is None:
        return None
    if lat_deg is None or lon_deg is None:
        raise row.error("The find has only one of its latitude and longitude", "Give both, or neither")
    return _signed(row, lat, lat_deg, _NORTH_SOUTH), _signed(row, lon, lon_deg, _EAST_WEST)


def _name_column(columns: list[Column]) -> Column | None:
    """A heading such as 'Name (finder)' is not the stone's."""
    return named([column for column in columns if not column.qualifiers], f"{_NAMES} {_ANYONES_NAMES}")


def _finds_in(table: Table, left_out: Counter[str]) -> Iterator[Find]:
    mass, name, rows = _mass_column(table.columns), _name_column(table.columns), table.rows()
    angles = _angle(table.columns, "latitude") or named(table.columns, _POSITIONS)
    decimal_mark = "," if any(re.match(r"\W*\d+,\d", row.text(angles)) for row in rows) and not table.sheet else "."
    unit_kg = _column_kg(mass) if mass else None
    for row in rows:
        is_total = any(_SUM.fullmatch(folded(cell)) for cell in row.cells)
        if is_total or (place := _place(row, table.columns)) is None:
            left_out[_TOTAL if is_total else _NO_PLACE] += 1
            continue
        mass_kg = row.read(mass, lambda text: _mass_kg(text, unit_kg, decimal_mark))
        yield Find(lat_deg=place[0], lon_deg=place[1], mass_kg=mass_kg, name=" ".join(row.text(name).split())[:60])
    kept = (angles, _angle(table.columns, "longitude"), mass, name)
    if others := [column.title[:40] for column in table.columns if column not in kept and column.title]:
        table.source.ledger.assume(f"These columns are not kept: {', '.join(others)}")
    if name:
        table.source.ledger.assume(f"The column {name.title[:40]!r} names the stones, and may be shown")


def read_finds(path: Path) -> tuple[tuple[Find, ...], FileAccount]:
    """The finds in every sheet and block of a table, with an account of all its rows."""
    source, finds, left_out = Source.of(path), list[Find](), Counter[str]()
    if reader_for(source.aside()) in REPORTS:
        raise source.error(
            "These are eyewitness reports, whose names and homes are never shown", "Give a table of finds"
        )
    if not (found := list(tables(source, _is_header))):
        raise source.error("It has no columns of latitude and longitude", LAYOUT)
    for table in (block for whole in found for block in blocks(whole, _is_header, lambda _: False)):
        for line, cells in (*table.titles, *table.footers):
            source.ledger.note_line(table.sheet, line, text_of(cells))
        finds += _finds_in(table, left_out)
    if not finds:
        raise source.error("None of its rows gives a position", LAYOUT)
    if len(finds) > MOST_FINDS:
        raise source.error(f"It has {len(finds):,} finds", f"Split it into tables of {MOST_FINDS:,} at most")
    return tuple(finds), FileAccount(path, "table of finds", source.ledger, len(finds), left_out=left_out)
