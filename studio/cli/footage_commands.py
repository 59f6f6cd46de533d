"""What `calibrate` and `measure` do."""

import json
import re
import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from studio.assets import EXPORTS
from studio.astro.time import iso_utc
from studio.cli.detect_command import describe, open_masked, require_safe, search, warn
from studio.errors import InputError
from studio.formats import gfe_writer, plate_file, times, typed
from studio.reduction.footage import measurement
from studio.reduction.footage.calibration import Calibration, NamedStar, star_number
from studio.reduction.footage.candidates import Candidate, Detection, Track
from studio.reduction.footage.detection import taken_anyway
from studio.reduction.footage.identification import Hints
from studio.reduction.footage.job import Setting, calibrate_recording, rough_warnings, track_warnings
from studio.reduction.footage.recording import Place, Recording
from studio.reduction.footage.skyline import reweigh
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.sightings import Site


def _site(options: Namespace, known: Place | Site | None) -> Site:
    given = {
        "lat_deg": None if options.lat is None else typed.latitude_deg(options.lat),
        "lon_deg": None if options.lon is None else typed.longitude_deg(options.lon),
        "height_msl_m": None if options.elevation is None else typed.site_height_m(options.elevation),
    }
    values = (known.model_dump(exclude_none=True) if known else {}) | {
        key: value for key, value in given.items() if value is not None
    }
    if values.keys() == {"lat_deg", "lon_deg"}:
        remedy = "Give --elevation, in metres above sea level"
        raise InputError("It does not say at what height it was taken", remedy, file=options.footage)
    if len(values) < 3:
        raise InputError(
            "It does not say where it was taken", "Give --lat, --lon and --elevation", file=options.footage
        )
    return Site(**values)


def _setting(options: Namespace, recording: Recording) -> Setting:
    saved = plate_file.read(options.plate) if options.plate else None
    start_utc = times.time_utc(options.time) if options.time else recording.start_utc
    if start_utc is None:
        remedy = "Give the UTC of its first frame with --time"
        raise InputError("It does not say when it was taken", remedy, file=options.footage)
    if not options.time and recording.time_doubt:
        warn(
            [
                f"The time, {iso_utc(start_utc)}, is from {recording.time_doubt}. "
                "If that is not UTC at the first frame, give --time."
            ]
        )
    if options.fov is not None and not 5 <= options.fov <= 400:
        raise InputError(f"A field cannot be {options.fov:g}° wide", "Give the degrees across the picture, 5 to 400")
    for name, x, y in options.star:
        if not (0 <= x < recording.size[0] and 0 <= y < recording.size[1]):
            raise InputError(f"{name} at {x:g},{y:g} is outside the picture", "Count pixels from its top left corner")
    if options.facing and abs(options.facing[1]) > 90:
        raise InputError(f"A camera cannot face an altitude of {options.facing[1]:g}°", "Give azimuth, then altitude")
    if options.exposure is not None:
        if not 0 < options.exposure < 86_400:
            raise InputError(f"An exposure cannot last {options.exposure:g} s", "Give it in seconds")
        recording.exposure_s = options.exposure
    if saved and not recording.place and None in (options.lat, options.lon):
        warn(
            [f"The place is the plate’s: {saved.site.lat_deg:g}, {saved.site.lon_deg:g}. If it is not, give your own."]
        )
    return Setting(
        site=_site(options, recording.place or (saved.site if saved else None)),
        start_utc=start_utc,
        hints=Hints(field_deg=options.fov, pointing_deg=options.facing),
        named=tuple(NamedStar(hip=star_number(name), x_px=x, y_px=y) for name, x, y in options.star),
        saved=saved,
        method="paper" if options.method == "paper" else "joint",
    )


def _calibrate(
    recording: Recording, sky: np.ndarray | None, tracks: tuple[Track, ...], setting: Setting
) -> tuple[Calibration, Stack]:
    stack = stack_frames(recording, tracks)
    sources = find_sources(stack, sky, "orb" if setting.method == "paper" else "peaks")
    calibration, warnings = calibrate_recording(recording, stack, sources, setting)
    warn([*recording.warnings, *warnings])
    return calibration, stack


def calibrate(options: Namespace) -> None:
    recording, sky = open_masked(options)
    setting = _setting(options, recording)
    if options.output:
        require_safe(options.output, options, "End the name in .json")
    calibration, _ = _calibrate(recording, sky, () if recording.is_still else search(recording, sky).tracks, setting)
    if not calibration.stars:
        raise InputError("Its stars do not confirm the saved plate", "Calibrate on a clear night", file=recording.path)
    if options.output:
        plate_file.save(calibration, options.output)
        print(f"Saved {options.output}", file=sys.stderr)
    rows = "\n".join(f"{name:11} {text}" for name, text in plate_file.summary_rows(calibration))
    print(json.dumps(plate_file.document(calibration), indent=2) if options.json else rows)


def _offered(
    options: Namespace, recording: Recording, found: Detection, sky: np.ndarray | None
) -> dict[str, Candidate]:
    """The candidate that the user chose, or else every meteor, under the names that `detect` gives them."""
    letters = ", ".join(found.set_aside)
    if options.take is not None:
        if (candidate := found.set_aside.get(options.take)) is None:
            remedy = f"Choose from {letters}" if letters else "Leave out --take"
            raise InputError(f"Nothing was set aside as {options.take!r}", remedy, file=recording.path)
        return {options.take: candidate.but(track=taken_anyway(recording, candidate.track, sky))}
    if not found.tracks:
        warn(recording.warnings)
        take = "look at `detect --picture` and give its letter with --take, or " if letters else ""
        raise InputError(found.why_none, f"If you can see one, {take}mark it in the editor", file=recording.path)
    if options.track is None:
        return {str(number): meteor for number, meteor in enumerate(found.meteors, 1)}
    if not 1 <= options.track <= len(found.tracks):
        remedy = (
            f"Choose 1 to {len(found.tracks)}" if len(found.tracks) > 1 else "Only one was found, so leave out --track"
        )
        raise InputError(f"There is no track {options.track}", remedy, file=recording.path)
    return {str(options.track): found.meteors[options.track - 1]}


def _chosen(
    options: Namespace, offered: dict[str, Candidate], calibration: Calibration, stack: Stack
) -> tuple[str, Candidate]:
    """The first that the plate does not rule out. The user's own choice stands, with its doubts."""
    weighed = reweigh(Detection(candidates=tuple(offered.values())), calibration, stack).candidates
    by_track = {candidate.track: candidate for candidate in weighed}
    for name, candidate in ((name, by_track[it.track]) for name, it in offered.items()):
        if candidate.weight > 0 or options.take or options.track:
            return name, candidate
        warn([f"Track {name} is set aside now that the stars are matched: {candidate.reason}."])
    remedy = "If a track is one after all, give its number with --track"
    raise InputError("No meteor was found that fits the sky", remedy, file=options.footage)


def measure(options: Namespace) -> None:
    recording, sky = open_masked(options)
    setting, station = (
        _setting(options, recording),
        options.id or recording.camera_id or recording.path.stem or "camera",
    )
    if options.duration is not None and not (recording.is_still and 0 < options.duration < 600):
        raise InputError("--duration is the seconds that a photograph’s meteor lasted", "Leave it out, or correct it")
    safe_name = re.sub(r"[^\w-]+", "_", station)[:60]
    path: Path = options.output or EXPORTS / f"{setting.start_utc:%Y-%m-%dT%H_%M_%S}_FireballStudio_{safe_name}.ecsv"
    require_safe(path, options, "End the name in .ecsv")
    if options.duration and not recording.exposure_s:
        raise InputError("Magnitudes need the photograph’s exposure too", "Give --exposure", file=recording.path)
    if options.duration and recording.exposure_s and options.duration > recording.exposure_s:
        warn(["The meteor cannot have shone for longer than the exposure, so its magnitudes are too faint."])
    found = search(recording, sky)
    offered = _offered(options, recording, found, sky)
    calibration, stack = _calibrate(recording, sky, (*(it.track for it in offered.values()), *found.tracks), setting)
    name, candidate = _chosen(options, offered, calibration, stack)
    track = candidate.track
    sighting = measurement.measure(
        recording, track, calibration, setting.site, setting.start_utc, station, trail_s=options.duration
    )
    others = [f"There are {len(found.tracks)} tracks; choose another with --track."] if len(found.tracks) > 1 else []
    doubts = [f"Track {name} may not be a meteor: {candidate.reason}."] if candidate.doubts or options.take else []
    warn([*doubts, *rough_warnings(track), *track_warnings(track, calibration), *others])
    gfe_writer.write(sighting, path, calibration, (setting.start_utc, recording.duration_s))
    stars = f"{len(calibration.stars)} stars, {calibration.holdout_rms_arcmin:.1f}′ left out"
    stars += "; facing azimuth {:.0f}°, altitude {:.0f}°".format(*calibration.centre_azimuth_altitude_deg)
    print(f"{describe(name, track)}; {stars}", file=sys.stderr)
    print(path)
