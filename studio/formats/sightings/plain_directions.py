"""A plain table's angles, in whatever units and conventions, as one track's sighting."""

import math
import re
from datetime import datetime
from functools import cached_property
from typing import Any

from studio.astro.frames import j2000_from_date
from studio.astro.vectors import from_angles, to_angles
from studio.formats import typed
from studio.formats.conventions import Conventions
from studio.formats.sighting_rows import sighting_of
from studio.formats.sightings.plain_columns import Layout
from studio.formats.statements import conventions_in
from studio.formats.table import Column, Row, Table
from studio.reduction.reconcile import sky_gap_deg
from studio.reduction.sightings import Sighting, Site

Timed = list[tuple[datetime, Row]]


class Directions:
    def __init__(self, table: Table, layout: Layout, conventions: Conventions, rows: list[Row]) -> None:
        self._table, self._layout, self._conventions, self._everyone = table, layout, conventions, rows

    def are_in(self, row: Row) -> bool:
        layout = self._layout
        pairs = [(row.text(layout.azimuth), row.text(layout.altitude)), (row.text(layout.ra), row.text(layout.dec))]
        if any(pairs[0]) != all(pairs[0]) or (any(pairs[1]) and not any(map(all, pairs))):
            raise row.error("The row has only one of its two angles")
        return any(map(all, pairs))

    def _unit(self, column: Column, topic: str, usual: str | None = "deg") -> str | None:
        units = ("rad", "h", "deg") if topic == "ra" else ("rad", "deg")
        return self._conventions.settle(topic, next((unit for unit in units if unit in column.units), None), usual)

    @staticmethod
    def _angles(rows: list[Row], column: Column, name: str, limit: float, unit: str | None) -> list[Any]:
        def degrees(text: str) -> float:
            return typed.angle_deg(repr(math.degrees(typed.number(text, name))) if unit == "rad" else text, name, limit)

        return [row.read(column, degrees) for row in rows]

    def _horizon(self, rows: list[Row], azimuth: Column, altitude: Column) -> dict[str, Any]:
        said = [
            s.value for s in conventions_in(f"azimuth {azimuth.title.replace('_', ' ')}") if s.topic == "azimuth-from"
        ]
        if None in said and not self._conventions.corrected("azimuth-from"):
            cause = f"It is not clear how the azimuths in {azimuth.title[:40]!r} are counted"
            raise self._table.error(cause, "Count them clockwise from the north or the south, and give --azimuth-from")
        turn = 180 * (self._conventions.settle("azimuth-from", next(iter(said), None), "north") == "south")
        around = self._angles(rows, azimuth, "azimuth", 720, self._unit(azimuth, "azimuth"))
        up = self._angles(rows, altitude, "altitude", 90, self._unit(altitude, "altitude"))
        return {"azimuth_deg": [(value + turn) % 360 if turn else value for value in around], "altitude_deg": up}

    @cached_property
    def _could_be_hours(self) -> bool:
        bare = (typed.plain_number(row.text(self._layout.ra) or "0") for row in self._everyone)
        return all(value is not None and 0 <= value <= 24 for value in bare)

    def _skies(self, rows: list[Row], ra: Column, dec: Column, time_utc: datetime) -> list[dict[str, Any]]:
        """One reading, or two if the RAs are bare numbers that could be degrees or hours."""
        unit, up = self._unit(ra, "ra", None), self._angles(rows, dec, "declination", 90, self._unit(dec, "dec"))
        if unit == "rad":
            first = self._angles(rows, ra, "RA", 720, unit)
        else:
            units = {"h": (15, 15), "deg": (1, 1), None: (1, 15)}[unit]
            first = [row.read(ra, lambda text: typed.right_ascension_deg(text, *units)) or 0.0 for row in rows]
        readings = [(first, up), *[([15 * value for value in first], up)] * (not unit and self._could_be_hours)]
        of_date = re.search("date|now|app?arent|fecha|data|scheinbar", ra.title, re.IGNORECASE)
        if (
            self._conventions.settle("equinox", "date" if of_date else "J2000" * ("2000" in ra.title), "J2000")
            == "date"
        ):
            turned = (to_angles(from_angles(*pair) @ j2000_from_date(time_utc).T) for pair in readings)
            readings = [(around.tolist(), above.tolist()) for around, above in turned]
        return [{"ra_j2000_deg": around, "dec_j2000_deg": above} for around, above in readings]

    def sighting(self, track: Timed, name: str, site: Site) -> Sighting:
        rows, times, layout = [row for _, row in track], [time for time, _ in track], self._layout
        columns, skies = dict[str, Any](), [dict[str, Any]()]
        if layout.azimuth and layout.altitude and all(row.text(layout.azimuth) for row in rows):
            columns = self._horizon(rows, layout.azimuth, layout.altitude)
        if layout.ra and layout.dec and all(row.text(layout.ra) and row.text(layout.dec) for row in rows):
            skies = self._skies(rows, layout.ra, layout.dec, times[0])
        if not (columns or skies[0]):
            cause = "Some of this track’s rows have only an azimuth, and some only an RA"
            raise rows[0].error(cause, "Give one pair in all")
        light = layout.magnitude or layout.flux
        columns["brightness"] = values if any(values := [row.number(light) for row in rows]) else []
        kind = None if not columns["brightness"] else "magnitude" if layout.magnitude else "flux"
        fields = {"ends_only": len(rows) == 2, "id": name, "location": name, "site": site, "brightness_kind": kind}
        source, lines = self._table.source, [row.line for row in rows]
        readings = [sighting_of(source, lines, times, columns | sky, **fields) for sky in skies]
        if readings[0].sky_only:
            in_view = [reading for reading in readings if min(reading.altitude_deg) > -1] or readings[:1]
        else:
            in_view = [min(readings, key=lambda reading: sky_gap_deg(reading, site) or 0)]
        if len(in_view) > 1:
            cause = f"The RA {rows[0].text(layout.ra)} is ambiguous: it may be in degrees or in hours"
            raise rows[0].error(cause, "Call the column 'RA (deg)' or 'RA (h)', or give --unit")
        if len(readings) > 1:
            unit = "deg" if in_view[0] is readings[0] else "h"
            source.ledger.assume(f"RA is in {unit}, since only that fits the sky", is_notable=True)
        return in_view[0]
