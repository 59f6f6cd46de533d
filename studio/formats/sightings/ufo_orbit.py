"""UFOOrbit's R91 table: a row for each meteor, with only the two ends of its track.

Azimuth runs from the south, RA and Dec are of date, and the time is local, `Tz` hours ahead of UTC.
"""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from studio.astro.earth import from_azimuth_altitude, horizon_axes
from studio.astro.frames import j2000_from_date
from studio.astro.vectors import angle_deg, from_angles, to_angles
from studio.errors import InputError
from studio.formats import times
from studio.formats.sighting_rows import sighting_of, site_of
from studio.formats.sources import Source
from studio.formats.table import Column, Row, Table, named, tables
from studio.reduction.sightings import Sighting

_NEEDED = ("y", "d", "h", "s", "dur", "id", "long", "lat", "alt")
_UNUSED = 999
_AGREEING_DEG = 1.0


def is_header(columns: list[Column]) -> bool:
    return all(named(columns, names) for names in ("ver", "dur", "az1 ra1"))


def _ends(table: Table, row: Row, around: str, up: str) -> np.ndarray | None:
    """Two rows of two angles, unless they are marked as unused."""
    angles = np.array([[row.number(table.column(f"{name}{end}")) for name in (around, up)] for end in "12"], float)
    if np.isnan(angles).any() or (angles >= _UNUSED).any() or not angles.any():
        return None
    if (np.abs(angles) > (720, 90)).any():
        raise row.error(f"Its {around} or {up} is out of range")
    return angles


def _sighting(table: Table, row: Row, month: Column, minute: Column) -> Sighting:
    def value(column: Column | None) -> float:
        if (number := row.number(column)) is None:
            raise row.error(f"The row has no {column.title if column else 'value'}")
        return number

    year, day, hour, second, duration = (value(table.column(name)) for name in _NEEDED[:5])
    start = times.from_parts(
        (year, value(month), day, hour, value(minute), second), row.number(table.column("tz")) or 0
    )
    site = site_of(*(row.text(table.column(name)) for name in ("lat", "long", "alt")))
    if not 0 <= duration <= 600:
        raise row.error(f"A meteor cannot last {duration:g} s")
    horizon, sky, columns = _ends(table, row, "az", "alt"), _ends(table, row, "ra", "dec"), dict[str, list[float]]()
    if sky is not None:
        ra, dec = to_angles(from_angles(*sky.T) @ j2000_from_date(start).T)
        columns |= {"ra_j2000_deg": ra.tolist(), "dec_j2000_deg": dec.tolist()}
    if horizon is not None:
        columns |= {"azimuth_deg": ((horizon[:, 0] + 180) % 360).tolist(), "altitude_deg": horizon[:, 1].tolist()}
    if not columns:
        raise row.error("The row has neither azimuths and altitudes, nor RA and Dec")
    sighting = sighting_of(
        row.source,
        [row.line] * 2,
        [start, start + timedelta(seconds=duration)],
        dict(columns),
        id=row.text(table.column("id")) or row.source.path.stem,
        network="UFOOrbit",
        site=site,
        ends_only=True,
    )
    if sky is not None and horizon is not None:  # some who write this table count azimuth from the north
        from_north = from_azimuth_altitude(horizon[:, 0], horizon[:, 1], horizon_axes(site.lat_deg, site.lon_deg))
        if angle_deg(from_north, sighting.sky_directions_ecef()).max() < _AGREEING_DEG < 89 - horizon[:, 1].min():
            row.source.ledger.assume("Azimuths are from the north, since RA and Dec show it", is_notable=True)
            return sighting.but(azimuth_deg=tuple(horizon[:, 0]))
    return sighting


def read(source: Source) -> Iterator[Sighting | InputError]:
    source.ledger.assume("Times are Tz hours ahead of UTC, azimuths from the south and RA and Dec of date, as in R91")
    for table in tables(source, is_header):
        # The month is M and the minute m, but a column's place after the year is surer than its case.
        after = {column.index + 1: column.name for column in table.columns}
        month_and_minute = [column for column in table.columns if column.name == "m"]
        month_and_minute.sort(key=lambda c: (after.get(c.index) != "y", after.get(c.index) == "h", c.title))
        missing = [name for name in _NEEDED if not table.column(name)] + ["M and m"] * (len(month_and_minute) != 2)
        if missing:
            raise table.error(f"The header lacks {', '.join(missing)}", "Export the table again")
        for row in table.rows_or_errors():
            try:
                if isinstance(row, InputError):
                    raise row
                yield _sighting(table, row, *month_and_minute)
            except InputError as error:
                source.ledger.leave_out(1, "They cannot be read")
                yield source.error(error.cause, error.remedy, row.line)
