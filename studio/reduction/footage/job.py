"""One recording's way to a sighting, as the commands and the editor both take it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from studio.astro.time import iso_utc
from studio.astro.vectors import angle_deg, norm
from studio.errors import InputError
from studio.reduction.footage.calibration import Calibration, NamedStar, NoMatchError, calibrate
from studio.reduction.footage.candidates import Track
from studio.reduction.footage.identification import Hints
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.rough_points import finest
from studio.reduction.footage.stacking import STILL_PX, Stack
from studio.reduction.footage.star_finding import Sources
from studio.reduction.plate import Plate
from studio.reduction.references import Reference
from studio.reduction.sightings import Method, Site

_SAME_SITE_KM = 1.0
_FAR_FROM_STARS = 3.0
_ROUGH_ARCMIN = 15.0
_FEW_STREAKS, _LONG_STREAK_PX = 12, 30
_WORST_SHAKE_PX = 5.0
_MOVED_DEG, _LATE = 1.0, timedelta(minutes=1)


@dataclass(frozen=True)
class Setting:
    """What the user knows about a recording."""

    site: Site
    start_utc: datetime
    hints: Hints | None = None
    named: tuple[NamedStar, ...] = ()
    saved: Calibration | None = None
    method: Method = "joint"
    references: tuple[Reference, ...] = ()
    place_error_m: float | None = None
    """How far the camera may have been from its site."""


def calibrate_recording(
    recording: Recording, stack: Stack, sources: Sources, setting: Setting
) -> tuple[Calibration, list[str]]:
    """With warnings. Where the stars fail, a plate saved at this site is taken as it is."""
    saved, time_utc = setting.saved, setting.start_utc + timedelta(seconds=stack.time_s)
    if saved and saved.plate.size != recording.size:
        sizes = (f"{width}×{height}" for width, height in (saved.plate.size, recording.size))
        raise InputError("The plate is for {}, and the footage is {}".format(*sizes), "Use this camera’s own plate")
    if stack.shake_px > _WORST_SHAKE_PX * max(max(recording.size) / 1500, 1):
        cause = f"The camera moves, by {stack.shake_px:.0f} pixels or more, so its stars cannot place the meteor"
        raise InputError(cause, "Only footage from a fixed camera can be measured", file=recording.path)
    same_site = saved is not None and norm(saved.site.position_ecef_km - setting.site.position_ecef_km) < _SAME_SITE_KM
    try:
        found = calibrate(
            sources,
            recording.size,
            setting.site,
            time_utc,
            exposure_s=recording.exposure_s or 0.0,
            hints=setting.hints,
            named=setting.named,
            saved=saved.plate if saved else None,
            method=setting.method,
        )
    except InputError as error:
        error.file = recording.path
        if not (saved and same_site and isinstance(error, NoMatchError)) or setting.named:
            raise
        warning = (
            f"{error.cause}, so the plate of {iso_utc(saved.time_utc)[:10]} is used unchecked. "
            "It holds only if the camera has not moved, and its magnitudes only under a like sky."
        )
        return saved.but(time_utc=time_utc, stars=()), [warning]
    warnings = [] if found.photometry else ["Too few stars are well measured to give magnitudes."]
    if found.holdout_rms_arcmin > max(_ROUGH_ARCMIN, 2 * found.plate.arcmin_per_px):
        warnings.append(f"The plate is rough: it misses a star that is left out by {found.holdout_rms_arcmin:.0f}′.")
    if stack.shake_px > STILL_PX:
        shake_arcmin = stack.shake_px * found.plate.arcmin_per_px
        warnings.append(
            f"The camera shakes by {stack.shake_px:.1f} pixels, so {shake_arcmin:.0f}′ is added to the error."
        )
        found = found.but(plate=found.plate.but(error_arcmin=tuple(np.hypot(found.plate.error_arcmin, shake_arcmin))))
    if saved and same_site and (turn_deg := _turn_deg(saved.plate, found.plate)) > _MOVED_DEG:
        warnings.append(
            f"It faces {turn_deg:.1f}° from the saved plate. If the camera has not moved, the time is wrong."
        )
    if (
        recording.start_utc
        and not recording.time_doubt
        and abs(late := setting.start_utc - recording.start_utc) > _LATE
    ):
        warnings.append(f"The time given is {late.total_seconds() / 60:+.0f} minutes from the file’s own.")
    return found, warnings


def _turn_deg(a: Plate, b: Plate) -> float:
    return float(angle_deg(a.directions(a.middle), b.directions(b.middle))[0])


def track_warnings(track: Track, calibration: Calibration) -> list[str]:
    track = finest(track)
    errors = calibration.plate.errors_arcmin(np.array([(point.x_px, point.y_px) for point in track]))
    warnings = []
    if errors.max() > _FAR_FROM_STARS * max(
        calibration.holdout_rms_arcmin, min(calibration.plate.error_arcmin, default=0)
    ):
        warnings.append(f"The track runs beyond the stars, where the plate may be {errors.max():.0f}′ out.")
    if saturated := sum(point.saturated for point in track):
        warnings.append(f"{saturated} of {len(track)} points are saturated, so the meteor was brighter than they say.")
    return warnings


def rough_warnings(track: Track) -> list[str]:
    warnings = []
    if rough := sum(point.rough_px > 0 for point in track):
        fate = "are left out of the camera file" if len(finest(track)) < len(track) else "have larger errors"
        warnings.append(f"{rough} of {len(track)} points are only roughly placed, and {fate}.")
    steps_px = norm(np.diff([(point.x_px, point.y_px) for point in track], axis=0)) if len(track) > 1 else [0]
    if (
        track
        and track[0].frame != track[-1].frame
        and len(track) < _FEW_STREAKS
        and np.median(steps_px) > _LONG_STREAK_PX
    ):
        warnings.append("It is seen in only a few long streaks, each brighter at one end, so its speed may be too low.")
    return warnings
