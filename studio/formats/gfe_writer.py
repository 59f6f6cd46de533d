"""A sighting as a Global Fireball Exchange file, version 1.2."""

import io
from datetime import datetime, timedelta
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from studio.formats.links import link_from
from studio.formats.plate_header import entries_of, shift_column
from studio.formats.whole_file import write_whole
from studio.reduction.footage import ORIGIN
from studio.reduction.footage.calibration import Calibration
from studio.reduction.sightings import Sighting

_Span = tuple[datetime, float]


def _stamp(time_utc: datetime) -> str:
    return f"{time_utc:%Y-%m-%dT%H:%M:%S.%f}"


def _meta(sighting: Sighting, calibration: Calibration | None, recorded: _Span | None) -> dict[str, Any]:
    site, link = sighting.site, sighting.footage
    start_utc, length_s = recorded or (sighting.start_utc, sighting.time_s[-1])
    meta: dict[str, Any] = {
        "obs_latitude": site.lat_deg,
        "obs_longitude": site.lon_deg,
        "obs_elevation": site.height_msl_m,
        "origin": sighting.network or ORIGIN,
        "location": sighting.location,
        "telescope": sighting.id,
        "camera_id": sighting.id,
        "comment": f"Measured by {ORIGIN}",
        "isodate_start_obs": _stamp(start_utc),
        "exposure_time": round(float(length_s), 6),
        "no_frags": 1,
        "mag_label": {"magnitude": "mag", "flux": "flux", None: "no_mag_data"}[sighting.brightness_kind],
    }
    if sighting.colour:
        meta["meteor_colour"] = sighting.colour
    if sighting.plate_basis:
        meta["plate_basis"] = sighting.plate_basis
    if sighting.place_error_m:
        meta["obs_place_error"] = sighting.place_error_m
    if link:
        meta |= {"image_file": PurePath(link.path).name, "cx": link.size[0], "cy": link.size[1]}
        meta |= {"footage_path": link.path, "footage_first_point_s": link.first_point_s}
        meta |= {"footage_fps": link.fps} if link.fps else {}
    if calibration:
        angles = (*calibration.centre_azimuth_altitude_deg, *calibration.plate.field_deg)
        meta |= dict(zip(("obs_az", "obs_ev", "fov_horiz", "fov_vert"), np.round(angles, 3).tolist(), strict=True))
        meta |= {"isodate_calib": _stamp(calibration.time_utc)}
        meta |= {"astrometry_number_stars": len(calibration.stars)} if calibration.stars else {}
        meta["comment"] += f" from {calibration.basis.replace(', ', ' and ')}"
    return meta | (entries_of(link, length_s) if link else {})


def write(
    sighting: Sighting, path: Path, calibration: Calibration | None = None, recorded: _Span | None = None
) -> None:
    """`recorded` is the recording's start and its length in seconds. Without it, the track's own are given."""
    from astropy.table import Column, Table

    sighting, rows = link_from(sighting, path), len(sighting.time_s)
    table = Table(meta=_meta(sighting, calibration, recorded))
    table["datetime"] = [_stamp(sighting.start_utc + timedelta(seconds=seconds)) for seconds in sighting.time_s]
    angles: dict[str, Any] = {"ra": sighting.ra_j2000_deg, "dec": sighting.dec_j2000_deg}
    angles |= {"azimuth": sighting.azimuth_deg, "altitude": sighting.altitude_deg}
    if sighting.error_arcmin:
        upward = np.array(sighting.error_arcmin) / 60
        around = np.minimum(upward / np.maximum(np.cos(np.radians(sighting.altitude_deg)), 1e-6), 180)
        for side in ("minus", "plus"):
            angles |= {f"err_{side}_azimuth": around.round(7), f"err_{side}_altitude": upward.round(7)}
    table.add_columns([Column(values, name, unit="deg") for name, values in angles.items() if len(values)])
    table[table.meta["mag_label"]] = np.array(sighting.brightness, float) if sighting.brightness else np.zeros(rows)
    if sighting.brightness_kind == "magnitude":
        table["mag_data"] = table["mag"]  # WMPL reads no other name, whatever mag_label says
    if sighting.footage:
        table["x_image"], table["y_image"] = sighting.footage.x_px, sighting.footage.y_px
    if sighting.saturated:
        table["saturated_pixels"] = sighting.saturated
    for index, shifts_arcmin in enumerate(np.transpose(sighting.plate_shifts_arcmin)):
        table[shift_column(index)] = Column((shifts_arcmin / 60).round(7), unit="deg")
    table.write(text := io.StringIO(), format="ascii.ecsv", delimiter=",")
    write_whole(path, text.getvalue().encode(errors="replace"))
