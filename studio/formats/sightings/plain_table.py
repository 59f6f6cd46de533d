"""A plain CSV or xlsx table of times, with azimuth and altitude or RA and Dec, for one station or several."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, tzinfo
from itertools import pairwise
from typing import Any

import numpy as np

from studio.astro.frames import j2000_from_date
from studio.astro.vectors import from_angles, to_angles
from studio.errors import InputError
from studio.formats import typed
from studio.formats.sightings.plain_columns import LENGTHS, Layout, Stated, is_header, layout_of, stated_above
from studio.formats.sightings.points import sighting_of
from studio.formats.sources import Source
from studio.formats.table import Column, Row, Table, column_of, tables
from studio.formats.time_columns import Clock, time_column, zone_mentioned, zone_of
from studio.reduction.reconcile import sky_gap_deg
from studio.reduction.sightings import Sighting, Site

_SHORTEST_PAUSE_S, _PAUSE_IN_STEPS = 3.0, 20
Timed = list[tuple[datetime, Row]]


def _site(table: Table, layout: Layout, above: dict[str, Stated], rows: list[Row]) -> Site:
    """From its columns, which need be filled in only once, or else from the title rows."""

    def value(what: str) -> float:
        column, stated = layout.site[what], above.get(what)
        given = [(row, column) for row in rows if column and row.text(column)]
        if not given and stated:
            given = [(Row(table.source, stated.line, [stated.text]), stated.key)]
        if not given:
            remedy = (
                "Add columns latitude, longitude and 'height (m)', or rows such as 'Latitude: 51.5' above the table"
            )
            raise rows[0].error(f"The table does not give this station’s {what}", remedy)
        in_feet = any(re.search(r"\bin (feet|ft)\b", " ".join(cells), re.IGNORECASE) for _, cells in table.titles)
        unit = next(iter(given[0][1].units & LENGTHS), "ft" if in_feet else "m")
        if side := table.column({"latitude": "ns latdir", "longitude": "ew we londir"}.get(what, "")):
            given = [
                (Row(row.source, row.line, [row.text(c) + row.text(side)]), replace(c, index=0)) for row, c in given
            ]
        parse = {"latitude": typed.latitude_deg, "longitude": typed.longitude_deg}.get(what)
        values = [
            row.read(place, parse or (lambda text: typed.site_height_m(text, unit))) or 0.0 for row, place in given
        ]
        for (row, _), other in zip(given, values, strict=True):
            if not math.isclose(other, values[0], abs_tol=1e-4):
                raise row.error(
                    f"The station’s {what} changes here",
                    "Give each station one position, and each site its own name in a column 'station'",
                )
        westward = what == "longitude" and re.search(r"\b(w|west)\b", given[0][1].title, re.IGNORECASE)
        if westward and not re.search(r"\b(e|east)\b", given[0][1].title, re.IGNORECASE):
            raise table.error("The longitudes may count westward", "Make east positive, and call the column longitude")
        return values[0]

    return Site(lat_deg=value("latitude"), lon_deg=value("longitude"), height_msl_m=value("height"))


def _angles(rows: list[Row], column: Column, name: str, limit: float) -> list[Any]:
    if "rad" not in column.units:
        return [row.read(column, lambda text: typed.angle_deg(text, name, limit)) for row in rows]
    return [
        row.read(column, lambda t: typed.angle_deg(repr(math.degrees(typed.number(t, name))), name, limit))
        for row in rows
    ]


def _right_ascensions(rows: list[Row], column: Column, everyone: list[Row]) -> list[list[Any]]:
    """One reading, or two if they are bare numbers that could be degrees or hours."""
    if "rad" in column.units:
        return [_angles(rows, column, "RA", 720)]
    units = (15, 15) if "h" in column.units else (1, 1) if "deg" in column.units else (1, 15)
    first = [row.read(column, lambda text: typed.right_ascension_deg(text, *units)) or 0.0 for row in rows]
    bare = (typed.plain_number(row.text(column) or "0") for row in everyone)
    if units == (1, 15) and all(value is not None and 0 <= value <= 24 for value in bare):
        return [first, [15 * value for value in first]]
    return [first]


def _in_j2000(ra: list[Any], dec: list[Any], column: Column, time_utc: datetime) -> dict[str, Any]:
    if re.search("date|now|apparent", column.title, re.IGNORECASE):
        ra, dec = (part.tolist() for part in to_angles(from_angles(ra, dec) @ j2000_from_date(time_utc).T))
    return {"ra_j2000_deg": ra, "dec_j2000_deg": dec}


def _sighting(table: Table, layout: Layout, track: Timed, everyone: list[Row], name: str, site: Site) -> Sighting:
    rows, times, columns = [row for _, row in track], [time for time, _ in track], dict[str, Any]()
    if layout.azimuth and layout.altitude and all(row.text(layout.azimuth) for row in rows):
        turn = 180 if re.search(r"from s\b|south|\bs ?= ?0", layout.azimuth.title, re.IGNORECASE) else 0
        columns["azimuth_deg"] = [value + turn for value in _angles(rows, layout.azimuth, "azimuth", 720)]
        columns["altitude_deg"] = _angles(rows, layout.altitude, "altitude", 90)
    skies: list[dict[str, Any]] = [{}]
    if layout.ra and layout.dec and all(row.text(layout.ra) and row.text(layout.dec) for row in rows):
        dec = _angles(rows, layout.dec, "declination", 90)
        skies = [_in_j2000(ra, dec, layout.ra, times[0]) for ra in _right_ascensions(rows, layout.ra, everyone)]
    if not (columns or skies[0]):
        raise rows[0].error(
            "Some of this track’s rows have only an azimuth, and some only an RA", "Give one pair in all"
        )
    light = layout.magnitude or layout.flux
    columns["brightness"] = values if any(values := [row.number(light) for row in rows]) else []
    kind = None if not columns["brightness"] else "magnitude" if layout.magnitude else "flux"
    fields = {"ends_only": len(rows) == 2, "id": name, "location": name, "site": site, "brightness_kind": kind}
    readings = [sighting_of(table.source, [row.line for row in rows], times, columns | sky, **fields) for sky in skies]
    if not readings[0].sky_only:
        return min(readings, key=lambda reading: sky_gap_deg(reading, site) or 0)
    in_view = [reading for reading in readings if min(reading.altitude_deg) > -1] or readings[:1]
    if len(in_view) > 1:
        cause = f"The RA {rows[0].text(layout.ra)} is ambiguous: it may be in degrees or in hours"
        raise rows[0].error(cause, "Call the column 'RA (deg)' or 'RA (h)'")
    return in_view[0]


def _tracks(points: Timed) -> list[Timed]:
    """A long pause parts one meteor from the next."""
    points = sorted(points, key=lambda point: point[0])
    steps = np.diff([(time - points[0][0]).total_seconds() for time, _ in points])
    longest = max(_SHORTEST_PAUSE_S, _PAUSE_IN_STEPS * float(np.median(steps)) if len(steps) else 0)
    cuts = [0, *(np.flatnonzero(steps > longest) + 1).tolist(), len(points)]
    tracks = [points[start:end] for start, end in pairwise(cuts)]
    if len(tracks) > 1 and (alone := next((track for track in tracks if len(track) == 1), None)):
        raise alone[0][1].error("This row’s time is far from all the others of its station")
    return tracks


def _has_direction(row: Row, layout: Layout) -> bool:
    pairs = [(row.text(layout.azimuth), row.text(layout.altitude)), (row.text(layout.ra), row.text(layout.dec))]
    if any(pairs[0]) != all(pairs[0]) or (any(pairs[1]) and not any(map(all, pairs))):
        raise row.error("The row has only one of its two angles")
    return any(map(all, pairs))


def _zone_above(table: Table, above: dict[str, Stated]) -> tzinfo | None:
    if stated := above.get("zone"):
        return Row(table.source, stated.line, [stated.text]).read(stated.key, zone_of)
    titles = (Row(table.source, line, [" ".join(cells)[:500]]) for line, cells in table.titles)
    return next(filter(None, (row.read(column_of(""), zone_mentioned) for row in titles)), None)


def _by_station(rows: list[Row], layout: Layout, clock: Clock) -> dict[str, list[Row]]:
    """Case does not matter. A blank is the station above, as long as time runs on."""
    keys = [layout.site["station"]] if layout.site["station"] else [layout.site["latitude"], layout.site["longitude"]]
    names = [" ".join(row.text(column) for column in keys).strip() for row in rows]
    spelled = {name.casefold(): name for name in sorted(names, reverse=True) if name}
    stations, key = defaultdict[str, list[Row]](list), next(iter(spelled.values()), "")
    for row, before, name in zip(rows, [None, *rows], names, strict=False):
        if not name and len(spelled) > 1 and (before is None or clock.of(row) < clock.of(before)):
            raise row.error("The row does not say which station it is from", "Fill that in on every row")
        key = spelled.get(name.casefold(), key)
        stations[key].append(row)
    return stations


def _read_table(table: Table, unnamed: str) -> Iterator[Sighting]:
    rows, above, when = table.rows(), stated_above(table), time_column(table.columns)
    layout = layout_of(table, rows)
    assert when is not None
    clock = Clock(table, when, rows, above["date"].text if "date" in above else "", _zone_above(table, above))
    stations, used = _by_station(rows, layout, clock), {*layout.used, *clock.columns, layout.meteor}
    if unused := [c.title[:40] for c in table.columns if c not in used and c.name not in ("", "ns", "ew", "we")]:
        table.source.remarks.append(f"These columns are not used: {', '.join(unused)}")
    for number, (key, own) in enumerate(sorted(stations.items()), 1):
        name = above["station"].text if "station" in above else unnamed
        name = key if layout.site["station"] and key else f"{name}-{number}" if len(stations) > 1 else name
        site, meteors = _site(table, layout, above, own), defaultdict[str, Timed](list)
        for row in (row for row in own if _has_direction(row, layout)):
            meteors[row.text(layout.meteor)].append((clock.of(row), row))
        if not meteors:
            raise own[0].error(f"No row of {name[:40]} has a direction")
        for track in (track for points in meteors.values() for track in _tracks(points)):
            yield _sighting(table, layout, track, rows, name, site)


def read(source: Source) -> list[Sighting]:
    """A station with no name takes that of its sheet, if there are several, or else of its file."""
    found = list(tables(source, is_header))
    if not found:
        raise InputError("It has no header", "Name its columns time, azimuth and altitude", file=source.path)
    return [
        s for table in found for s in _read_table(table, (table.sheet if len(found) > 1 else None) or source.path.stem)
    ]
