"""The sight-lines in a WMPL report, so that its meteor can be solved again."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from studio.errors import InputError
from studio.formats import typed
from studio.formats.sighting_rows import sighting_of, site_of
from studio.formats.table import Row, Table
from studio.reduction.sightings import Sighting, Site

_STATIONS = re.compile(r"\s*ID,.*Lon \+E")


def sites_in(lines: list[tuple[int, str]]) -> dict[str, Site]:
    """The last column of its table of stations may hold commas, so the rows are not held to the header's width."""
    start = next((index for index, (_, line) in enumerate(lines) if _STATIONS.match(line)), None)
    if start is None:
        return {}
    titles, sites = [title.strip() for title in lines[start][1].split(",")], {}
    for _, line in lines[start + 1 :]:
        cells = dict(zip(titles, (cell.strip() for cell in line.split(",")), strict=False))
        try:
            sites[cells["ID"]] = site_of(cells["Lat +N (deg)"], cells["Lon +E (deg)"], cells["Ht (m)"])
        except (KeyError, InputError):
            break
    return sites


def sightings_in(
    table: Table, rows: list[Row], lines: list[tuple[int, str]], start_utc: datetime
) -> tuple[Sighting, ...]:
    """None if the report does not give them whole. Its times already have WMPL's clock offsets in them."""
    names = ("stationid", "ignore", "time", "azimeofduen", "alt", "appmag")
    station, ignore, time, azimuth, altitude, light = map(table.column, names)
    sites, stations = sites_in(lines), defaultdict[str, list[Row]](list)
    for row in (row for row in rows if row.text(ignore) != "1"):
        stations[row.text(station)].append(row)
    if not (time and azimuth and altitude and stations.keys() <= sites.keys()):
        return ()

    def sighting(name: str, own: list[Row]) -> Sighting:
        magnitudes = [typed.plain_number(row.text(light)) for row in own]
        columns: dict[str, Sequence[Any]] = {
            "azimuth_deg": [row.number(azimuth) or 0 for row in own],
            "altitude_deg": [row.number(altitude) or 0 for row in own],
            "brightness": magnitudes if any(magnitudes) else [],
        }
        times = [start_utc + timedelta(seconds=min(max(row.number(time) or 0, -1e4), 1e4)) for row in own]
        fields = {"id": name, "site": sites[name], "brightness_kind": "magnitude" if any(magnitudes) else None}
        return sighting_of(table.source, [row.line for row in own], times, columns, **fields)

    found = tuple(sighting(name, own) for name, own in stations.items())
    table.source.ledger.leave_out(len(rows) - sum(map(len, stations.values())), "The report marks them as ignored")
    return found
