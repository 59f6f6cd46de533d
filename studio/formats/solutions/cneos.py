"""NASA's table of fireballs, as the site's CSV or the API's JSON.

The position is that of the peak, to 0.1°. The velocity is Earth-fixed, and points along the motion.
"""

import json
import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial

import numpy as np

from studio.astro.earth import horizon_axes, to_azimuth_altitude
from studio.astro.vectors import norm
from studio.formats import typed
from studio.formats.entry import Entry, published_entry
from studio.formats.solutions.rows import entries
from studio.formats.sources import Source
from studio.formats.table import Column, Row, Table, columns_of, named, tables

_TIME, _ENERGY = "peakbrightnessdatetime date", "calculatedtotalimpactenergy impacte"
_AGREEING_KM_S = 0.2
_ANOTHER = "Choose another event"
_FASTEST_KM_S = 1000


def is_header(columns: list[Column]) -> bool:
    return bool(named(columns, "peakbrightnessdatetime") or (named(columns, "date") and named(columns, "impacte")))


def is_api_json(source: Source) -> bool:
    head = source.head()
    return head.lstrip().startswith("{") and ("Fireball Data API" in head or '"impact-e"' in head)


def _entry(columns: dict[str, Column | None], row: Row, time_utc: datetime) -> Entry:
    lat_deg = row.read(columns["lat"], lambda text: typed.latitude_deg(text + row.text(columns["latdir"])))
    lon_deg = row.read(columns["lon"], lambda text: typed.longitude_deg(text + row.text(columns["londir"])))
    vector = np.array([row.number(columns[axis]) for axis in ("vx", "vy", "vz")], float)
    listed, lacking = row.number(columns["speed"]), None
    values: dict[str, object] = {"source": "NASA/JPL CNEOS", "time_utc": time_utc, "speed_km_s": listed}
    values |= {"peak_lat_deg": lat_deg, "peak_lon_deg": lon_deg, "peak_height_km": row.number(columns["height"])}
    if lat_deg is None or lon_deg is None:
        lacking = ("CNEOS gives no position for this fireball", _ANOTHER)
    elif not columns["vx"]:
        lacking = ("The table has no velocity vector, so there is no direction", "Ask the API for it: vel-comp=true")
    elif not (np.abs(vector) < _FASTEST_KM_S).all() or not vector.any():
        lacking = ("CNEOS gives no velocity vector for this fireball, so it has no path", _ANOTHER)
    else:
        azimuth, slope = to_azimuth_altitude(-vector, horizon_axes(lat_deg, lon_deg))
        values |= {"azimuth_deg": float(azimuth), "slope_deg": float(slope), "speed_km_s": float(norm(vector))}
        if listed and abs(listed - norm(vector)) > _AGREEING_KM_S:
            doubt = f"CNEOS lists {listed:g} km/s, but its vector, which is used here, has {norm(vector):.1f} km/s"
            values["doubts"] = (doubt,)
    energy_kt = row.number(columns["energy"]) or None
    return published_entry(values, row.source.path, row.line, energy_kt=energy_kt, lacking=lacking)


def _entries(table: Table) -> Iterator[Entry]:
    names = {"lat": "latitude lat", "lon": "longitude lon", "height": "altitude alt", "speed": "velocity vel"}
    names |= {"energy": _ENERGY, **{name: name for name in ("latdir", "londir", "vx", "vy", "vz")}}
    columns = {key: table.column(spellings) for key, spellings in names.items()}
    if not ((when := table.column(_TIME)) and columns["lat"] and columns["lon"]):
        raise table.error("The header lacks the time, the latitude or the longitude", "Download the table again")
    return entries(table, when, partial(_entry, columns))


def read(source: Source) -> Iterator[Entry]:
    for table in tables(source, is_header):
        yield from _entries(table)


def read_api_json(source: Source) -> Iterator[Entry]:
    """Its rows are counted from 1, in place of lines."""
    try:
        document = json.loads(source.text())
        if re.fullmatch("0+", str(document.get("count"))):
            raise source.error("The API found no fireballs", "Ask it for a wider range")
        titles = [str(title) for title in document["fields"]]
        cells = [["" if cell is None else str(cell).strip() for cell in row] or [""] for row in document["data"]]
    except (ValueError, RecursionError, KeyError, TypeError, AttributeError) as error:
        raise source.error("The JSON is damaged or cut off", line=getattr(error, "lineno", None)) from error
    return _entries(Table(source, columns_of(titles), 1, enumerate(cells, 1)))
