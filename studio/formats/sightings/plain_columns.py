"""Which column of a plain table is which, and what its title rows say."""

import re
from dataclasses import dataclass

from studio.formats.table import Column, Row, Table, column_of, named
from studio.formats.time_columns import time_column

_AZIMUTH = "azimuth az azim azi azimut acimut"
_RA, _DEC = "ra rightascension ar alpha", "dec declination decl de delta"
_EITHER = ("altitude", "alt", "elevation", "elev", "el", "ev", "altura", "height")
"""An angle to some, and a site's height to others."""
_SITE = "(?:obs|observer|site|station|camera)?"
_PATTERNS = {
    "latitude": f"{_SITE}lat(?:itude?)?(?:n|north)?",
    "longitude": f"{_SITE}(?:lon|long|lng|longitude?)(?:e|east|w|west)?",
    "height": f"{_SITE}(?:{'|'.join(_EITHER)})(?:abovesealevel)?",
    "station": "(?:station|camera|cam|site)(?:id|name|code)?|observer|location|name",
    "date": "date|start|starttime|datetime|time",
    "zone": "timezone|tz|zone|offset|utcoffset",
}
_UNDERSTOOD = re.compile(
    "0|90|360|2000|[newv]|north|east|west|south|from|of|through|positive|clockwise|cw|true|horizon|above|sea|level|"
    "date|j?now|apparent|app|mag|wgs84|dms|dd|hh|mm|ss|adu|counts"
)
LENGTHS = frozenset(("m", "km", "ft"))


def is_header(columns: list[Column]) -> bool:
    """A table that also has speeds is of radiants, not of sight-lines."""
    has_direction = named(columns, _AZIMUTH) or (named(columns, _RA) and named(columns, _DEC))
    return bool(has_direction and time_column(columns) and not any("km" in c.units and "s" in c.units for c in columns))


def _matching(columns: list[Column], what: str) -> list[Column]:
    return [column for column in columns if re.fullmatch(_PATTERNS[what], column.name)]


@dataclass(frozen=True)
class Stated:
    """A value in a title row."""

    line: int
    key: Column
    text: str


def stated_above(table: Table) -> dict[str, Stated]:
    """From rows such as 'Latitude: 51.5', 'Latitude = 51.5', or a name in one cell and its value in the next."""
    found = {}
    for line, cells in table.titles:
        first, *rest = [cell[:500] for cell in cells if cell]
        key, *inline = re.split(r"\s*[:=]\s*", first.lstrip("# "), maxsplit=1)
        values = [*filter(None, inline), *rest]
        # Splitting the row at its delimiter may have split one value, at a decimal comma or a space.
        text = (
            "," if len(values) == 2 and re.fullmatch(r"\d+\D*", values[1]) and values[0][-1].isdigit() else " "
        ).join(values)
        for what in _PATTERNS:
            if text and _matching([column_of(key)], what):
                found[what] = Stated(line, column_of(key), text)
    return found


@dataclass(frozen=True)
class Layout:
    azimuth: Column | None
    altitude: Column | None
    ra: Column | None
    dec: Column | None
    site: dict[str, Column | None]
    """Latitude, longitude, height and station."""
    meteor: Column | None
    magnitude: Column | None
    flux: Column | None

    @property
    def used(self) -> list[Column]:
        columns = (self.azimuth, self.altitude, self.ra, self.dec, *self.site.values(), self.magnitude, self.flux)
        return [column for column in columns if column]


def layout_of(table: Table, rows: list[Row]) -> Layout:
    site = {what: next(iter(_matching(table.columns, what)), None) for what in ("latitude", "longitude", "station")}
    site["station"] = site["station"] if any(row.text(site["station"]) for row in rows) else None
    heights, azimuth, altitude = _matching(table.columns, "height"), table.column(_AZIMUTH), None
    if azimuth and any(row.text(azimuth) for row in rows):
        angles = [c for c in heights if c.name in _EITHER and not c.units & {*LENGTHS, "msl"}]
        places = len({tuple(row.text(column) for column in site.values()) for row in rows})
        # A site's height changes only from one site to the next.
        varying = [c for c in angles if len({row.text(c) for row in rows}) > places]
        angles = varying if len(angles) > 1 or len({row.text(azimuth) for row in rows}) > 2 * places else angles
        if len(angles) != 1:
            cause = (
                "It is ambiguous which column is the altitude" if len(heights) > 1 else "There is no altitude column"
            )
            cause += f": {' and '.join(repr(c.title) for c in angles)} both change from row to row" if angles else ""
            raise table.error(cause, "Call it 'altitude (deg)', and the site’s 'height (m)'")
        altitude = angles[0]
    site["height"] = next((column for column in heights if column != altitude), None)
    for names in (_AZIMUTH, _RA, _DEC):
        if (column := table.column(names)) and sum(other.name == column.name for other in table.columns) > 1:
            raise table.error(f"Two columns are called {column.title[:40]!r}", "Rename or delete one")
    layout = Layout(
        azimuth,
        altitude,
        table.column(_RA),
        table.column(_DEC),
        site,
        table.column("meteor meteorid event eventid track"),
        table.column("mag magnitude appmag apparentmagnitude vmag"),
        table.column("flux intensity"),
    )
    for column in (column for column in layout.used if column != site["station"]):
        if unknown := sorted(word for word in column.qualifiers if not _UNDERSTOOD.fullmatch(word)):
            cause = f"It is not clear what {unknown[0]!r} means in the header {column.title[:40]!r}"
            raise table.error(cause, "Give J2000 or true directions, apparent magnitudes, and only units in brackets")
    return layout
