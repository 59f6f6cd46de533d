"""Sightings through plates that are turned, rolled and scaled by known errors, as one without stars is."""

import numpy as np
from scipy.spatial.transform import Rotation

from studio.astro.earth import from_azimuth_altitude, horizon_axes, to_azimuth_altitude, to_geodetic
from studio.astro.vectors import norm, unit
from studio.reduction.sightings import rightward_and_upward


def _moved(toward, axis, amounts_rad):
    stretched = unit(toward + amounts_rad[3] * (toward - (toward @ axis)[:, None] * axis))
    return Rotation.from_rotvec(amounts_rad[:3]).apply(stretched)


def roughened(sighting, random, error_deg=0.5, *, sigmas=None, place_error_m=0.0):
    """Three turns and the scale each have `error_deg`, at a radian from the axis. `sigmas` fixes their amounts."""
    true = from_azimuth_altitude(sighting.azimuth_deg, sighting.altitude_deg, np.eye(3))
    axis, error_rad = unit(true.mean(axis=0) + random.normal(0, 0.3, 3)), np.radians(error_deg)
    toward = _moved(true, axis, error_rad * (random.standard_normal(4) if sigmas is None else np.array(sigmas)))
    moves = np.stack([_moved(toward, axis, step) - toward for step in error_rad * np.eye(4)], axis=1)
    shifts = 60 * np.degrees(moves @ rightward_and_upward(toward, np.eye(3)[2]).mT).reshape(len(toward), -1)
    site, (azimuth, altitude) = sighting.site, to_azimuth_altitude(toward, np.eye(3))
    step_km = random.normal(0, place_error_m / 1000, 2) @ horizon_axes(site.lat_deg, site.lon_deg)[:2]
    lat, lon, _ = to_geodetic(site.position_ecef_km + step_km)
    return sighting.but(
        site=site.but(lat_deg=lat, lon_deg=lon),
        azimuth_deg=tuple(azimuth),
        altitude_deg=tuple(altitude),
        ra_j2000_deg=(),
        dec_j2000_deg=(),
        error_arcmin=tuple((norm(shifts) / np.sqrt(2)).round(3)),
        plate_shifts_arcmin=tuple(map(tuple, shifts.round(3))) if error_deg else (),
        place_error_m=place_error_m,
        plate_basis="marks",
    )
