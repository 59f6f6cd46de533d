"""A track in pixels and a calibration, as a sighting."""

from datetime import datetime, timedelta

import numpy as np

from studio.astro.apparent import unrefracted
from studio.astro.earth import SPIN_RAD_S, horizon_axes, to_azimuth_altitude
from studio.astro.frames import ecef_from_j2000, turn_east
from studio.astro.vectors import Array, norm, to_angles
from studio.reduction.footage import ORIGIN
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Track
from studio.reduction.footage.colour import colour_of
from studio.reduction.footage.fingerprint import fingerprint
from studio.reduction.footage.recording import Packed, Recording
from studio.reduction.footage.rough_points import finest
from studio.reduction.sightings import (
    MOST_PLATE_ERRORS,
    MOST_SHIFT_ARCMIN,
    FootageLink,
    SeenStar,
    Sighting,
    Site,
    rightward_and_upward,
)

_WHITE_HEAD_SIGMA = 0.25
"""Of its radius. A saturated head hides where in it the body is, and errs the same way from frame to frame."""
_MOST_STARS = 200
_LEAST_SHIFT_SHARE = 0.005
"""A plate's independent errors that are under this share of its largest are left in each point's own error."""


def _seen_stars(calibration: Calibration) -> tuple[SeenStar, ...]:
    return tuple(
        SeenStar(
            hip=star.hip,
            x_px=round(star.x_px + star.miss_px[0], 1),
            y_px=round(star.y_px + star.miss_px[1], 1),
            magnitude=round(star.magnitude, 1),
        )
        for star in sorted(calibration.stars, key=lambda star: star.magnitude)[:_MOST_STARS]
    )


def _plate_shifts_arcmin(calibration: Calibration, pixels: Array) -> Array:
    """Points × (rightward, upward, for each error). Errors that move this track alike are merged."""
    if not calibration.clones:
        return np.zeros((len(pixels), 0))
    toward = calibration.plate.directions(pixels)
    moves = np.stack([clone.directions(pixels) - toward for clone in calibration.clones], axis=-1)
    shifts = 60 * np.degrees(rightward_and_upward(toward, np.eye(3)[2]) @ moves)
    shapes, sizes, _ = np.linalg.svd(shifts.reshape(2 * len(pixels), -1), full_matrices=False)
    merged = (shapes * sizes)[:, sizes > _LEAST_SHIFT_SHARE * sizes[0]][:, :MOST_PLATE_ERRORS]
    by_point = merged.reshape(len(pixels), 2, merged.shape[1]).mT.reshape(len(pixels), 2 * merged.shape[1])
    return np.clip(by_point, -MOST_SHIFT_ARCMIN, MOST_SHIFT_ARCMIN).round(3)


def _errors_arcmin(recording: Recording, track: Track, calibration: Calibration, shifts_arcmin: Array) -> Array:
    """The plate's error, with those of a saturated or rough head and of steadying its frame."""
    plate, pixels = calibration.plate, np.array([(point.x_px, point.y_px) for point in track])
    own_px = np.array([np.hypot(_WHITE_HEAD_SIGMA * p.radius_px * p.saturated, p.rough_px) for p in track])
    if recording.motion:
        own_px = np.hypot(own_px, [recording.motion.error_px[int(point.frame)] for point in track])
    plate_arcmin = np.maximum(plate.errors_arcmin(pixels), norm(shifts_arcmin) / np.sqrt(2))
    return np.hypot(plate_arcmin, own_px * plate.arcmin_per_px)


def measure(
    recording: Recording,
    track: Track,
    calibration: Calibration,
    site: Site,
    start_utc: datetime,
    station: str,
    *,
    trail_s: float | None = None,
) -> Sighting:
    """`start_utc` is of the first frame. A photograph's light gives magnitudes only with the meteor's `trail_s`."""
    track = finest(track)
    plate, height_m = calibration.plate, site.height_msl_m
    pixels, time_s = np.array([(p.x_px, p.y_px) for p in track]), np.array([point.time_s for point in track])
    first_s = (recording.exposure_s or 0) / 2 if recording.is_still else float(time_s[0])
    began_utc, time_s = start_utc + timedelta(seconds=first_s), time_s - time_s[0]
    toward = unrefracted(plate.directions(pixels), height_m)
    azimuth, altitude = to_azimuth_altitude(toward, np.eye(3))
    in_space = turn_east(toward @ horizon_axes(site.lat_deg, site.lon_deg), SPIN_RAD_S * time_s)
    ra, dec = to_angles(in_space @ ecef_from_j2000(began_utc))

    flux, photometry = np.array([point.flux for point in track], float), calibration.photometry
    if recording.is_still and trail_s and recording.exposure_s:
        flux *= norm(np.diff(pixels, axis=0)).sum() / trail_s * recording.exposure_s
    elif recording.is_still:
        photometry = None
    brightness = photometry.magnitudes(flux, pixels, plate, height_m) if photometry else flux
    shifts_arcmin = _plate_shifts_arcmin(calibration, pixels)
    return Sighting(
        id=station,
        network=ORIGIN,
        site=site,
        start_utc=began_utc,
        time_s=tuple(time_s.round(6)),
        azimuth_deg=tuple(azimuth.round(6)),
        altitude_deg=tuple(altitude.round(6)),
        ra_j2000_deg=tuple(ra.round(6)),
        dec_j2000_deg=tuple(dec.round(6)),
        brightness_kind="magnitude" if photometry else "flux",
        brightness=tuple(None if np.isnan(value) else round(value, 3) for value in brightness),
        error_arcmin=tuple(_errors_arcmin(recording, track, calibration, shifts_arcmin).round(3)),
        plate_shifts_arcmin=tuple(map(tuple, shifts_arcmin)) if shifts_arcmin.size else (),
        place_error_m=round(calibration.place_error_m, 1),
        plate_basis="saved plate" if calibration.is_borrowed else calibration.rests_on,
        saturated=tuple(point.saturated for point in track),
        colour=colour_of(recording, track),
        footage=FootageLink(
            path=str(recording.path.absolute()),
            size=recording.size,
            first_point_s=round(track[0].time_s, 6),
            fps=recording.given_fps,
            x_px=tuple(pixels[:, 0].round(3)),
            y_px=tuple(pixels[:, 1].round(3)),
            plate=plate.but(error_arcmin=()),  # each point already carries its own error
            stars=_seen_stars(calibration),
            frames=len(recording.time_s),
            fingerprint=fingerprint(recording.path),
            is_built_up=isinstance(recording, Packed),
            motion=recording.motion,
        ),
    )
