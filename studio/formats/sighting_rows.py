"""From the rows that any reader found, to a sighting."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
from pydantic import ValidationError

from studio.astro.earth import horizon_axes, to_azimuth_altitude
from studio.errors import InputError
from studio.formats import typed
from studio.formats.sources import Source
from studio.reduction.sightings import Sighting, Site
from studio.reduction.site_height import terrain_height

_LONGEST_TRACK_S, _COARSE_S = 600.0, 0.25


def site_of(latitude: str, longitude: str, height: str, height_unit: str = "m") -> Site:
    try:
        lat_deg = typed.latitude_deg(latitude)
    except InputError as error:
        swapped = "; latitude and longitude may be swapped" if "beyond" in error.cause else ""
        raise InputError(error.cause + swapped, error.remedy) from error
    lon_deg = typed.longitude_deg(longitude)
    if not height.strip():
        remedy = f"Write it into the file, in metres above sea level. {terrain_height(lat_deg, lon_deg).offer}"
        raise InputError("It does not give the camera’s height", remedy)
    return Site(lat_deg=lat_deg, lon_deg=lon_deg, height_msl_m=typed.site_height_m(height, height_unit))


def _require_one_track(source: Source, lines: Sequence[int | None], time_s: np.ndarray) -> None:
    if time_s.max() > _LONGEST_TRACK_S:
        odd = int(np.argmax(np.abs(time_s - np.median(time_s))))
        cause = f"The rows span {time_s.max():.0f} s, far longer than a meteor lasts"
        raise source.error(cause, "Correct or delete that row", lines[odd])
    if 1 < len(distinct := np.unique(time_s)) <= len(time_s) / 2 and (step_s := np.diff(distinct).min()) > _COARSE_S:
        remedy = "Export them again with decimals; a spreadsheet drops what its cells do not show"
        raise source.error(f"The times are in steps of {step_s:.2g} s, which many rows share", remedy, lines[0])


def sighting_of(
    source: Source,
    lines: Sequence[int | None],
    times: list[datetime],
    columns: dict[str, Sequence[Any]],
    **fields: Any,
) -> Sighting:
    """`columns` are the sighting's fields that have a value for each row, or none. The rows may be in any order."""
    start_utc, sky_only = min(times), "azimuth_deg" not in columns
    time_s = np.array([(time - start_utc).total_seconds() for time in times])
    _require_one_track(source, lines, time_s)
    around = columns["ra_j2000_deg" if sky_only else "azimuth_deg"]
    order = np.lexsort((around, time_s)) if time_s.any() else np.arange(len(times))
    ordered = {name: tuple(values[row] for row in order) for name, values in columns.items() if len(values)}
    if footage := fields.get("footage"):
        fields["footage"] = footage.but(
            **{name: np.take(dict(footage)[name], order).tolist() for name in ("x_px", "y_px")}
        )
    unknown = dict.fromkeys(("azimuth_deg", "altitude_deg"), (0.0,) * len(times))
    try:
        sighting = Sighting(
            start_utc=start_utc, time_s=tuple(time_s[order]), sky_only=sky_only, **(unknown | ordered | fields)
        )
    except ValidationError as error:
        first = error.errors()[0]
        raise source.error(
            f"Its {first['loc'][0] if first['loc'] else 'rows'} cannot be used ({first['msg']})"
        ) from error
    if not sky_only:
        return sighting
    axes = horizon_axes(sighting.site.lat_deg, sighting.site.lon_deg)
    azimuth, altitude = to_azimuth_altitude(sighting.sky_directions_ecef(), axes)
    return sighting.but(azimuth_deg=tuple(azimuth), altitude_deg=tuple(altitude))
