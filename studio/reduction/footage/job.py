"""One recording's way to a sighting, as the commands and the editor both take it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from studio.astro.time import iso_utc
from studio.astro.vectors import angle_deg, norm
from studio.errors import InputError
from studio.reduction.footage.calibration import Calibration, NamedStar, NoMatchError, calibrate
from studio.reduction.footage.candidates import Track
from studio.reduction.footage.identification import Hints
from studio.reduction.footage.plate_sizes import saved_at_size
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.rough_points import finest
from studio.reduction.footage.stacking import STILL_PX, Stack
from studio.reduction.footage.star_finding import Sources
from studio.reduction.footage.starless.bodies import body_direction
from studio.reduction.footage.starless.marks import Viewpoint
from studio.reduction.footage.starless.plating import TooFewMarksError, calibrate_from_marks, check_marks
from studio.reduction.footage.starless.reach import beyond_marks
from studio.reduction.plate import Plate
from studio.reduction.references import Reference, is_photographed
from studio.reduction.sightings import Method, Site

_SAME_SITE_KM = 1.0
_FAR_FROM_STARS = 3.0
_ROUGH_ARCMIN = 15.0
_FEW_STREAKS, _LONG_STREAK_PX = 12, 30
_WORST_SHAKE_PX = 5.0
_MOVED_DEG, _LATE = 1.0, timedelta(minutes=1)
_UNSTEADIED_HELP = "Steady it with --steady or the editor’s “Steady the picture”, or use a part in which it is still"
_MOVING_HELP = (
    "The camera moves, so no saved plate can say where it faced. "
    "Mark the Sun, the Moon, landmarks, the horizon or vertical edges in its own frames"
)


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


def viewpoint(recording: Recording, setting: Setting) -> Viewpoint:
    time_s = recording.time_s + (recording.exposure_s or 0) / 2
    return Viewpoint(setting.site, setting.start_utc, time_s, recording.size, recording.motion, setting.place_error_m)


def require_one_spot(recording: Recording) -> None:
    """A later photograph serves only a camera that stayed where the photograph was taken."""
    if recording.motion and recording.motion.is_travelling:
        cause = "It was filmed from a moving vehicle, so no photograph from one spot can calibrate it"
        raise InputError(cause, "Mark the Sun, the Moon or far landmarks in its own frames", file=recording.path)


def _is_in_place(saved: Calibration, view: Viewpoint) -> bool:
    """Whether a saved plate's pointing could still hold."""
    return not view.motion and float(norm(saved.site.position_ecef_km - view.site.position_ecef_km)) < _SAME_SITE_KM


@lru_cache(maxsize=1)
def _from_stars(
    sources: Sources, size: tuple[int, int], setting: Setting, time_utc: datetime, exposure_s: float
) -> Calibration | tuple[str, str]:
    """The calibration, or why nothing matched. It is kept, so that a change of marks does not repeat the search."""
    try:
        return calibrate(
            sources,
            size,
            setting.site,
            time_utc,
            exposure_s=exposure_s,
            hints=setting.hints,
            named=setting.named,
            saved=setting.saved.plate if setting.saved else None,
            method=setting.method,
        )
    except NoMatchError as error:
        return error.cause, error.remedy


def _steady_hints(hints: Hints | None, view: Viewpoint) -> Hints | None:
    """The user's field is a frame's, and the steady picture is wider."""
    if not (hints and hints.field_deg):
        return hints
    half_width = np.tan(np.radians(min(hints.field_deg, 170)) / 2) * view.size[0] / view.frame_size[0]
    return hints.but(field_deg=2 * np.degrees(np.arctan(half_width)))


def _star_warnings(found: Calibration) -> list[str]:
    warnings = [] if found.photometry else ["Too few stars are well measured to give magnitudes."]
    if found.holdout_rms_arcmin > max(_ROUGH_ARCMIN, 2 * found.plate.arcmin_per_px):
        warnings.append(f"The plate is rough: it misses a star that is left out by {found.holdout_rms_arcmin:.0f}′.")
    return warnings


def _borrowed(saved: Calibration, time_utc: datetime, cause: str) -> tuple[Calibration, list[str]]:
    warning = (
        f"{cause}, so the plate of {iso_utc(saved.time_utc)[:10]} is used unchecked. "
        "It holds only if the camera has not moved, and its magnitudes only under a like sky."
    )
    return saved.but(time_utc=time_utc, stars=(), marks=(), is_borrowed=True), [warning]


def _best_calibration(
    sources: Sources, setting: Setting, view: Viewpoint, time_utc: datetime, exposure_s: float
) -> tuple[Calibration, list[str]]:
    saved, references = setting.saved, setting.references
    is_day = bool(references) and body_direction("Sun", setting.site, time_utc)[2] > 0
    unmarked = replace(setting, references=(), place_error_m=None)
    if view.motion:
        unmarked = replace(unmarked, saved=None, hints=_steady_hints(setting.hints, view))
    found = None if is_day else _from_stars(sources, view.size, unmarked, time_utc, exposure_s)
    if isinstance(found, Calibration) and not (references and all(star.by_hand for star in found.stars)):
        return found, _star_warnings(found)
    borrowable = saved if saved and _is_in_place(saved, view) and not setting.named else None
    if isinstance(found, tuple) and not references:
        if borrowable:
            return _borrowed(borrowable, time_utc, found[0])
        raise NoMatchError(found[0], _MOVING_HELP if view.motion else found[1])
    field_deg = setting.hints.field_deg if setting.hints else None
    try:
        return calibrate_from_marks(references, view, time_utc, named=setting.named, field_deg=field_deg, saved=saved)
    except TooFewMarksError as error:
        if borrowable:
            return _borrowed(borrowable, time_utc, error.cause)
        raise


def _saved_for(view: Viewpoint, sources: Sources, setting: Setting, time_utc: datetime) -> tuple[Setting, list[str]]:
    """The setting with its saved plate at the size of a frame, and what that assumes."""
    if not (saved := setting.saved):
        return setting, []
    if saved.is_steadied:
        cause = "The saved plate was fitted to a moving camera’s steadied frames, so it serves no other footage"
        raise InputError(cause, "Leave it out, or use a plate from when the camera stood still")
    if view.motion:  # its points of light are not in a frame's pixels
        sources = replace(sources, pixels=np.empty((0, 2)), flux=np.empty(0), saturated=np.empty(0), sigmas=np.empty(0))
    try:
        saved, notes = saved_at_size(saved, view.frame_size, sources, setting.site, time_utc)
    except InputError as error:
        if not (setting.named or setting.references):
            raise
        return replace(setting, saved=None), [f"{error.cause}. So the saved plate is not used."]
    return replace(setting, saved=saved), notes


def _with_shake(found: Calibration, shake_px: float) -> tuple[Calibration, list[str]]:
    if shake_px <= STILL_PX:
        return found, []
    shake_arcmin = shake_px * found.plate.arcmin_per_px
    plate = found.plate.but(error_arcmin=tuple(np.hypot(found.plate.error_arcmin, shake_arcmin)))
    warning = f"The camera shakes by {shake_px:.1f} pixels, so {shake_arcmin:.0f}′ is added to the error."
    return found.but(plate=plate), [warning]


def _setting_warnings(found: Calibration, recording: Recording, setting: Setting) -> Iterator[str]:
    saved, view = setting.saved, viewpoint(recording, setting)
    if view.is_travelling:
        yield f"On a moving vehicle, the camera’s place is taken to be uncertain by {found.place_error_m:.0f} m."
    if saved and _is_in_place(saved, view):
        errors_deg = np.hypot(found.error_arcmin, saved.error_arcmin) / 60
        if (turn_deg := _turn_deg(saved.plate, found.plate)) > max(_MOVED_DEG, 3 * errors_deg):
            fault = "the time is wrong" if found.rests_on == "stars" else "a mark or the time is wrong"
            yield f"It faces {turn_deg:.1f}° from the saved plate. If the camera has not moved, {fault}."
    own_utc = None if recording.time_doubt else recording.start_utc
    if own_utc and abs(late := setting.start_utc - own_utc) > _LATE:
        yield f"The time given is {late.total_seconds() / 60:+.0f} minutes from the file’s own."


def calibrate_recording(
    recording: Recording, stack: Stack, sources: Sources, setting: Setting
) -> tuple[Calibration, list[str]]:
    """The calibration and its warnings. It rests on stars if they match, else on marks, else on a saved plate."""
    view, time_utc = viewpoint(recording, setting), setting.start_utc + timedelta(seconds=stack.time_s)
    if stack.shake_px > _WORST_SHAKE_PX * max(max(recording.size) / 1500, 1):
        cause = f"The camera moves, by {stack.shake_px:.0f} pixels or more, and its frames have not been steadied"
        raise InputError(cause, _UNSTEADIED_HELP, file=recording.path)
    if any(map(is_photographed, setting.references)):
        require_one_spot(recording)
    try:
        setting, assumed = _saved_for(view, sources, setting, time_utc)
        found, warnings = _best_calibration(sources, setting, view, time_utc, recording.exposure_s or 0.0)
        if setting.references and (found.rests_on == "stars" or found.is_borrowed):
            found, strays = check_marks(found, setting.references, view)
            warnings += strays
    except InputError as error:
        error.file = recording.path
        raise
    is_by_marks = found.rests_on == "marks" and not found.is_borrowed
    if not is_by_marks and (view.is_travelling or setting.place_error_m is not None):
        found = found.but(place_error_m=view.place_error_m)
    if found.is_borrowed:
        return found, [*warnings, *assumed]
    if is_by_marks:
        warnings += assumed
    found, shakes = _with_shake(found.but(is_steadied=recording.motion is not None), stack.shake_px)
    return found, [*warnings, *shakes, *_setting_warnings(found, recording, setting)]


def _turn_deg(a: Plate, b: Plate) -> float:
    return float(angle_deg(a.directions(a.middle), b.directions(b.middle))[0])


def track_warnings(track: Track, calibration: Calibration) -> list[str]:
    track = finest(track)
    pixels = np.array([(point.x_px, point.y_px) for point in track])
    errors, warnings = calibration.plate.errors_arcmin(pixels), []
    if calibration.rests_on == "marks":
        warnings += beyond_marks(calibration, pixels)
    elif errors.max() > _FAR_FROM_STARS * max(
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
