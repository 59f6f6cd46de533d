"""One recording's way to a sighting, as the commands and the editor both take it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from studio.astro.time import iso_utc
from studio.astro.vectors import norm
from studio.errors import InputError
from studio.reduction.footage.calibration import Calibration, NamedStar, calibrate
from studio.reduction.footage.detection import Track
from studio.reduction.footage.identification import Hints
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.star_finding import Sources, Stack
from studio.reduction.sightings import Method, Site

_SAME_SITE_KM = 1.0
_FAR_FROM_STARS = 3.0
_ROUGH_ARCMIN = 15.0


@dataclass(frozen=True)
class Setting:
    """What the user knows about a recording."""

    site: Site
    start_utc: datetime
    hints: Hints | None = None
    named: tuple[NamedStar, ...] = ()
    saved: Calibration | None = None
    method: Method = "joint"


def calibrate_recording(
    recording: Recording, stack: Stack, sources: Sources, setting: Setting
) -> tuple[Calibration, list[str]]:
    """With warnings. Where the stars fail, a plate saved at this site is taken as it is."""
    saved, time_utc = setting.saved, setting.start_utc + timedelta(seconds=stack.time_s)
    if saved and saved.plate.size != recording.size:
        sizes = (f"{width}×{height}" for width, height in (saved.plate.size, recording.size))
        raise InputError("The plate is for {}, and the footage is {}".format(*sizes), "Use this camera’s own plate")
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
        if (
            not saved
            or setting.named
            or norm(saved.site.position_ecef_km - setting.site.position_ecef_km) > _SAME_SITE_KM
        ):
            raise
        warning = (
            f"{error.cause}, so the plate of {iso_utc(saved.time_utc)[:10]} is used unchecked. "
            "It holds only if the camera has not moved, and its magnitudes only under a like sky."
        )
        return saved.but(time_utc=time_utc, stars=()), [warning]
    warnings = [] if found.photometry else ["Too few stars are well measured to give magnitudes."]
    if found.holdout_rms_arcmin > max(_ROUGH_ARCMIN, 2 * found.plate.arcmin_per_px):
        warnings.append(f"The plate is rough: it misses a star that is left out by {found.holdout_rms_arcmin:.0f}′.")
    return found, warnings


def track_warnings(track: Track, calibration: Calibration) -> list[str]:
    errors = calibration.plate.errors_arcmin(np.array([(point.x_px, point.y_px) for point in track]))
    warnings = []
    if errors.max() > _FAR_FROM_STARS * calibration.holdout_rms_arcmin:
        warnings.append(f"The track runs beyond the stars, where the plate may be {errors.max():.0f}′ out.")
    if saturated := sum(point.saturated for point in track):
        warnings.append(f"{saturated} of {len(track)} points are saturated, so the meteor was brighter than they say.")
    return warnings
