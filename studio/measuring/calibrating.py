"""From what the user says of a camera, and the stars or marks in its recording, to its plate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from studio.astro.time import iso_utc
from studio.errors import InputError
from studio.formats import plate_file, times, typed
from studio.measuring.footage import Footage, Search, Warn, open_masked, require_safe
from studio.measuring.night_photo import NightPhoto, with_night_photo
from studio.reduction.footage.calibration import Calibration, NamedStar, NoMatchError, star_number
from studio.reduction.footage.candidates import Track
from studio.reduction.footage.identification import Hints
from studio.reduction.footage.job import Setting, calibrate_recording
from studio.reduction.footage.recording import Place, Recording
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.references import MOST_REFERENCES, Reference
from studio.reduction.sightings import MOST_PLACE_ERROR_M, Site
from studio.reduction.site_height import terrain_height

_MARK_OPTIONS = "See --sun, --landmark and the other options under “footage without stars” in --help"


@dataclass(frozen=True, kw_only=True)
class CameraOptions:
    """What the user says of a recording. The place and the time are as typed, and None leaves them to the file."""

    footage: Footage
    lat: str | None = None
    lon: str | None = None
    elevation: str | None = None
    time: str | None = None
    exposure_s: float | None = None
    method: str | None = None
    plate: Path | None = None
    fov_deg: float | None = None
    facing_deg: tuple[float, float] | None = None
    """The azimuth and the altitude of the picture's middle."""
    stars: Sequence[tuple[str, float, float]] = ()
    """Each is a star's name, and its x and y in pixels."""
    marks: Sequence[Reference] = ()
    place_error_m: float | None = None
    night_photo: Path | None = None
    night_time: str | None = None


def _site(options: CameraOptions, known: Place | Site | None) -> Site:
    given = {
        "lat_deg": None if options.lat is None else typed.latitude_deg(options.lat),
        "lon_deg": None if options.lon is None else typed.longitude_deg(options.lon),
        "height_msl_m": None if options.elevation is None else typed.site_height_m(options.elevation),
    }
    values = (known.model_dump(exclude_none=True) if known else {}) | {
        key: value for key, value in given.items() if value is not None
    }
    if values.keys() == {"lat_deg", "lon_deg"}:
        terrain = terrain_height(values["lat_deg"], values["lon_deg"])
        remedy = (
            f"Give --elevation, in metres above sea level. {terrain.offer}. "
            f"To take that, give --elevation {terrain.height_msl_m}"
        )
        raise InputError("It does not say at what height it was taken", remedy, file=options.footage.path)
    if len(values) < 3:
        raise InputError(
            "It does not say where it was taken", "Give --lat, --lon and --elevation", file=options.footage.path
        )
    return Site(**values)


def _named_star(name: str, x: float, y: float, recording: Recording) -> NamedStar:
    """The user's pixel is the file's own, in its first frame."""
    motion = recording.motion
    width, height = motion.frame_size if motion else recording.size
    if not (0 <= x < width and 0 <= y < height):
        raise InputError(f"{name} at {x:g},{y:g} is outside the picture", "Count pixels from its top left corner")
    x_px, y_px = motion.steady_px(np.array([x, y]), 0)[0] if motion else (x, y)
    return NamedStar(hip=star_number(name), x_px=x_px, y_px=y_px)


def setting_of(options: CameraOptions, recording: Recording, warn: Warn) -> Setting:
    """What the user says, completed from the file and the saved plate. The recording takes any exposure given."""
    saved = plate_file.read(options.plate) if options.plate else None
    start_utc = times.time_utc(options.time) if options.time else recording.start_utc
    if start_utc is None:
        remedy = "Give the UTC of its first frame with --time"
        raise InputError("It does not say when it was taken", remedy, file=options.footage.path)
    if not options.time and recording.time_doubt:
        warn(
            f"The time, {iso_utc(start_utc)}, is from {recording.time_doubt}. "
            "If that is not UTC at the first frame, give --time."
        )
    if options.fov_deg is not None and not 5 <= options.fov_deg <= 400:
        raise InputError(
            f"A field cannot be {options.fov_deg:g}° wide", "Give the degrees across the picture, 5 to 400"
        )
    if options.place_error_m is not None and not 0 <= options.place_error_m <= MOST_PLACE_ERROR_M:
        remedy = f"Give 0 to {MOST_PLACE_ERROR_M:g} metres"
        raise InputError(f"The place cannot be uncertain by {options.place_error_m:g} m", remedy)
    if options.night_time and not options.night_photo:
        raise InputError("The time of a night photograph is given, but no photograph", "Give --night-photo too")
    if len(options.marks) > MOST_REFERENCES:
        raise InputError(f"There are {len(options.marks)} marks", f"Give no more than {MOST_REFERENCES}")
    if options.facing_deg and abs(options.facing_deg[1]) > 90:
        raise InputError(
            f"A camera cannot face an altitude of {options.facing_deg[1]:g}°", "Give azimuth, then altitude"
        )
    if options.exposure_s is not None:
        if not 0 < options.exposure_s < 86_400:
            raise InputError(f"An exposure cannot last {options.exposure_s:g} s", "Give it in seconds")
        recording.exposure_s = options.exposure_s
    if saved and not recording.place and None in (options.lat, options.lon):
        warn(f"The place is the plate’s: {saved.site.lat_deg:g}, {saved.site.lon_deg:g}. If it is not, give your own.")
    return Setting(
        site=_site(options, recording.place or (saved.site if saved else None)),
        start_utc=start_utc,
        hints=Hints(field_deg=options.fov_deg, pointing_deg=options.facing_deg),
        named=tuple(_named_star(*star, recording) for star in options.stars),
        saved=saved,
        method="paper" if options.method == "paper" else "joint",
        references=tuple(options.marks),
        place_error_m=options.place_error_m,
    )


def night_photo_of(options: CameraOptions) -> NightPhoto | None:
    """It is read at once, so that a fault in it is found before the long search for the meteor."""
    return NightPhoto.read(options.night_photo, options.night_time) if options.night_photo else None


def fit_plate(
    recording: Recording,
    sky: np.ndarray | None,
    tracks: tuple[Track, ...],
    setting: Setting,
    warn: Warn,
    night_photo: NightPhoto | None = None,
) -> tuple[Calibration, Stack]:
    """The plate, and the stack of frames in which its stars were found. The stack leaves out `tracks`."""
    stack = stack_frames(recording, tracks)
    if night_photo:
        setting = with_night_photo(setting, night_photo, recording, stack, warn)
    sources = find_sources(stack, sky, "orb" if setting.method == "paper" else "peaks")
    try:
        calibration, warnings = calibrate_recording(recording, stack, sources, setting)
    except NoMatchError as error:
        raise NoMatchError(error.cause, f"{error.remedy}. {_MARK_OPTIONS}", file=error.file) from error
    for text in (*recording.warnings, *warnings):
        warn(text)
    return calibration, stack


def calibrate_footage(options: CameraOptions, output: Path | None, search: Search, warn: Warn) -> Calibration:
    """Fit the plate, and save it if `output` is given."""
    recording, sky = open_masked(options.footage)
    if not output and options.elevation is None and recording.place and recording.place.height_msl_m is None:
        options = replace(options, elevation="0")  # no file keeps that height
        site = _site(options, recording.place)
        warn(
            "It does not say at what height it was taken, so refraction is worked out as at sea level. "
            f"{terrain_height(site.lat_deg, site.lon_deg).offer}, which you can give with --elevation."
        )
    setting = setting_of(options, recording, warn)
    photo = night_photo_of(options)
    if output:
        require_safe(output, options.footage, "End the name in .json")
    tracks = () if recording.is_still else search(recording, sky).tracks
    calibration, _ = fit_plate(recording, sky, tracks, setting, warn, photo)
    if calibration.is_borrowed:
        remedy = "Calibrate on a clear night, or mark more landmarks"
        raise InputError("Its stars do not confirm the saved plate", remedy, file=recording.path)
    if output:
        if calibration.is_steadied:
            warn("The camera moves, so this plate is of the steady picture, and serves no other footage.")
        plate_file.save(calibration, output)
    return calibration
