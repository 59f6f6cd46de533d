"""Where a plain table's stations stand: by its columns, its title rows, or a table of sites."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from unicodedata import normalize

from studio.errors import InputError
from studio.formats import typed
from studio.formats.conventions import Conventions, Note
from studio.formats.reports import layout
from studio.formats.sightings.plain_columns import LENGTHS, matching, site_columns
from studio.formats.sightings.plain_titles import Stated, remarks_in
from studio.formats.sources import Source
from studio.formats.statements import conventions_in
from studio.formats.table import Column, Row, Table, tables
from studio.formats.table_blocks import blocks, notes_in
from studio.formats.time_columns import time_column
from studio.formats.word_lists import folded
from studio.reduction.sightings import Site
from studio.reduction.site_height import terrain_height

_GERMAN = re.compile(r"breite|lae?nge|hoe?he|zeit|datum|standort|helligkeit|kamera")
_ROMANCE = re.compile(r"\b(fecha|hora|heure|acimut|altura|hauteur|latitud|longitud|estacion?|alcada)\b|élévation")
_LONE_O = re.compile(r"(?<![^\W\d_])[oO](?![^\W\d_])")
_SIDES = {"latitude": "ns latdir", "longitude": "ew we eo oe ow londir"}
_MOST_SEARCHED = 200


def is_sites_header(columns: list[Column]) -> bool:
    has_places = all(matching(columns, what) for what in ("station", "latitude", "longitude"))
    if not has_places or layout.is_header(columns):  # a list of witnesses has names and places too
        return False
    return not (time_column(columns) or matching(columns, "azimuth") or matching(columns, "ra"))


def station_key(name: str) -> str:
    return normalize("NFKC", name).casefold().rstrip(". ")


def side_columns(table: Table) -> list[Column]:
    return [column for names in _SIDES.values() if (column := table.column(names))]


@dataclass(frozen=True)
class Places:
    """One table's means of placing a station."""

    table: Table
    columns: dict[str, Column | None]
    above: dict[str, Stated]
    conventions: Conventions
    rows: list[Row]

    def _cells(self, what: str, rows: list[Row]) -> list[tuple[Row, Column]]:
        """Each spelling once, as a row of its own. A column need be filled in only once."""
        column, stated, side = self.columns[what], self.above.get(what), self.table.column(_SIDES.get(what, ""))
        if column and (given := [row for row in rows if row.text(column)]):
            lines = dict[str, int]()
            for row in given:
                lines.setdefault(row.text(column) + row.text(side), row.line)
            return [(Row(self.table.source, line, [text]), replace(column, index=0)) for text, line in lines.items()]
        return [(Row(self.table.source, stated.line, [stated.text]), stated.key)] if stated else []

    def gives_a_site(self, rows: list[Row]) -> bool:
        return bool(self._cells("latitude", rows))

    def _meaning_of_o(self) -> str:
        """It is Ost in German, and oeste, oest or ouest in the other three."""
        table, ledger = self.table, self.table.source.ledger
        letters = {
            c
            for row, _ in self._cells("longitude", self.rows)
            for c in re.findall(r"(?<![a-zA-Z])[EW]\b", row.cells[0])
        }
        words = " ".join([*(c.title for c in table.columns), *(stated.key.title for stated in self.above.values())])
        is_east = letters == {"W"} or (not letters and bool(_GERMAN.search(folded(words))))
        if told := self.conventions.corrected("longitudes"):
            is_east = told == "east"
        elif not (letters or is_east or _ROMANCE.search(f"{folded(words)} {words.lower()}")):
            ledger.warnings.append(
                "O in a longitude is read as west. If it is Ost or oost, write E, or give --longitudes east"
            )
        ledger.assume(f"O in a longitude is {'east' if is_east else 'west'}", is_notable=True)
        return "E" if is_east else "W"

    def _longitudes(self, cells: list[tuple[Row, Column]]) -> list[float]:
        title = cells[0][1].title
        o = (
            self._meaning_of_o()
            if any(_LONE_O.search(text) for text in (title, *(row.cells[0] for row, _ in cells)))
            else ""
        )
        title = _LONE_O.sub(o, title).replace("_", " ")
        said = next((s for s in conventions_in(f"longitude {title}") if s.topic == "longitudes"), None)
        values = [row.read(c, lambda text: typed.longitude_deg(_LONE_O.sub(o, text))) or 0.0 for row, c in cells]
        if re.search(r"(?<![^\W\d])[ewo]", cells[0][0].cells[0].replace("e-", "").replace("e+", ""), re.IGNORECASE):
            return values
        is_unclear = said and not said.value
        way = self.conventions.settle("longitudes", said.value if said else None, None if is_unclear else "east")
        if way is None:
            remedy = "Make east positive and call the column longitude, or give --longitudes"
            raise self.table.error("The longitudes may count westward", remedy)
        return [-value for value in values] if way == "west" else values

    def _value(self, what: str, rows: list[Row]) -> float:
        if not (cells := self._cells(what, rows)):
            remedy = (
                "Add columns latitude, longitude and 'height (m)', or rows such as 'Latitude: 51.5' above the table"
            )
            raise rows[0].error(f"The table does not give this station’s {what}", remedy)
        if what == "height":
            unit = self.conventions.settle("height", next(iter(cells[0][1].units & LENGTHS), None), "m") or "m"
            values = [row.read(column, lambda text: typed.site_height_m(text, unit)) or 0.0 for row, column in cells]
        elif "rad" in cells[0][1].units:
            raise self.table.error(f"The {what}s are in radians", "Give them in degrees")
        elif what == "longitude":
            values = self._longitudes(cells)
        else:
            values = [row.read(column, typed.latitude_deg) or 0.0 for row, column in cells]
        for (row, _), other in zip(cells, values, strict=True):
            if not math.isclose(other, values[0], abs_tol=1e-4):
                remedy = "Give each station one position, and each site its own name in a column 'station'"
                raise row.error(f"The station’s {what} changes here", remedy)
        return values[0]

    def site(self, rows: list[Row]) -> Site:
        lat_deg, lon_deg = (self._value(what, rows) for what in ("latitude", "longitude"))
        if not self._cells("height", rows):
            terrain = terrain_height(lat_deg, lon_deg)
            remedy = f"Give it in a column 'height (m)', or in a row such as 'Height: {terrain.height_msl_m} m' above"
            raise rows[0].error("The table does not give this station’s height", f"{remedy} the table. {terrain.offer}")
        return Site(lat_deg=lat_deg, lon_deg=lon_deg, height_msl_m=self._value("height", rows))


def _tables_beside(source: Source) -> Iterator[Table]:
    near = [other for other in source.others if other is not source and other.path.parent == source.path.parent]
    for other in near[:_MOST_SEARCHED]:
        with suppress(InputError):
            if any(tables(other, is_sites_header, peeking=True)):
                yield from tables(other, is_sites_header)


def _with_rows(table: Table) -> tuple[Table, list[Row]]:
    """They are not measurements, so they are not counted."""
    ledger, (block, *others) = table.source.ledger, blocks(table, is_sites_header, lambda _: False)
    counted, rows = (
        ledger.rows,
        [row for each in (block, *others) if each.columns == block.columns for row in each.rows()],
    )
    ledger.rows = counted
    return block, rows


class SiteLists:
    """The tables of sites in a workbook's other sheets, or else in the files beside it."""

    def __init__(self, source: Source, own: Iterable[Table], *, look_beside: bool) -> None:
        self._source, self._lists = source, [*map(_with_rows, own)]
        if look_beside and not self._lists:
            self._lists = [*map(_with_rows, _tables_beside(source))]

    @property
    def notes(self) -> Iterator[Note]:
        """What they state holds for the sight-lines too, and the other way about."""
        for table, rows in self._lists:
            columns = site_columns(table.columns)
            spare = [column for column in table.columns if column not in (*columns.values(), *side_columns(table))]
            yield from notes_in(table.source, table.sheet, [*table.titles, *table.footers])
            yield from remarks_in(table, rows, spare, columns["station"])

    def site_of(self, name: str, conventions: Conventions) -> Site | None:
        for table, rows in self._lists:
            columns = site_columns(table.columns)
            if own := [row for row in rows if station_key(row.text(columns["station"])) == station_key(name)]:
                if table.source is not self._source:
                    table.source.ledger.serves = "It gives the stations’ sites"
                return Places(table, columns, {}, conventions, rows).site(own)
        return None
