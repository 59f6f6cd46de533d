"""From a recording to a camera file: the meteor is found, chosen, placed among the stars and written."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from studio.assets import EXPORTS
from studio.errors import InputError
from studio.formats import gfe_writer
from studio.measuring.calibrating import CameraOptions, fit_plate, night_photo_of, setting_of
from studio.measuring.footage import Search, Warn, open_masked, require_safe
from studio.reduction.footage import measurement
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Candidate, Detection, Track, in_file_pixels
from studio.reduction.footage.detection import taken_anyway
from studio.reduction.footage.job import Setting, rough_warnings, track_warnings
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.skyline import reweigh
from studio.reduction.footage.stacking import Stack

_LONGEST_METEOR_S = 600


@dataclass(frozen=True, kw_only=True)
class MeteorOptions:
    """Which meteor of a recording is measured, and under what name."""

    station: str | None = None
    track: int | None = None
    """A track's number, as `detect` gives it."""
    take: str | None = None
    """The letter of a candidate that `detect` set aside."""
    duration_s: float | None = None
    """How long the meteor in a photograph lasted."""


@dataclass(frozen=True)
class Measured:
    """The camera file that was written, and what it was made from."""

    path: Path
    track_name: str
    track: Track
    """It is in the file's own pixels."""
    calibration: Calibration
    error_arcmin: float
    """The plate's mean error along the track."""


def _offered(
    options: MeteorOptions, recording: Recording, found: Detection, sky: np.ndarray | None, warn: Warn
) -> dict[str, Candidate]:
    """The candidate that the user chose, or else every meteor, under the names that `detect` gives them."""
    letters = ", ".join(found.set_aside)
    if options.take is not None:
        if (candidate := found.set_aside.get(options.take)) is None:
            remedy = f"Choose from {letters}" if letters else "Leave out --take"
            raise InputError(f"Nothing was set aside as {options.take!r}", remedy, file=recording.path)
        return {options.take: candidate.but(track=taken_anyway(recording, candidate.track, sky))}
    if not found.tracks:
        for text in recording.warnings:
            warn(text)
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
    options: MeteorOptions, offered: dict[str, Candidate], calibration: Calibration, stack: Stack, warn: Warn
) -> tuple[str, Candidate] | None:
    """The first candidate that the plate does not rule out. The user's own choice stands, with its doubts."""
    weighed = reweigh(Detection(candidates=tuple(offered.values())), calibration, stack).candidates
    by_track = {candidate.track: candidate for candidate in weighed}
    known = "the stars are matched" if calibration.rests_on == "stars" else "the plate is fitted"
    for name, candidate in ((name, by_track[it.track]) for name, it in offered.items()):
        if candidate.weight > 0 or options.take or options.track:
            return name, candidate
        warn(f"Track {name} is set aside now that {known}: {candidate.reason}.")
    return None


def _usual_path(setting: Setting, station: str) -> Path:
    safe_name = re.sub(r"[^\w-]+", "_", station)[:60]
    return EXPORTS / f"{setting.start_utc:%Y-%m-%dT%H_%M_%S}_FireballStudio_{safe_name}.ecsv"


def _require_exposure(duration_s: float | None, recording: Recording, warn: Warn) -> None:
    """A meteor's duration gives magnitudes only beside the photograph's exposure."""
    if duration_s is None:
        return
    if not recording.exposure_s:
        raise InputError("Magnitudes need the photograph’s exposure too", "Give --exposure", file=recording.path)
    if duration_s > recording.exposure_s:
        warn("The meteor cannot have shone for longer than the exposure, so its magnitudes are too faint.")


def measure_footage(
    camera: CameraOptions, meteor: MeteorOptions, output: Path | None, search: Search, warn: Warn
) -> Measured:
    """Write the camera file. Without `output`, it is named after the time and the station."""
    recording, sky = open_masked(camera.footage)
    setting = setting_of(camera, recording, warn)
    station = meteor.station or recording.camera_id or recording.path.stem or "camera"
    if meteor.duration_s is not None and not (recording.is_still and 0 < meteor.duration_s < _LONGEST_METEOR_S):
        raise InputError("--duration is the seconds that a photograph’s meteor lasted", "Leave it out, or correct it")
    path = output or _usual_path(setting, station)
    require_safe(path, camera.footage, "End the name in .ecsv")
    _require_exposure(meteor.duration_s, recording, warn)
    photo = night_photo_of(camera)
    found = search(recording, sky)
    offered = _offered(meteor, recording, found, sky, warn)
    tracks = (*(candidate.track for candidate in offered.values()), *found.tracks)
    calibration, stack = fit_plate(recording, sky, tracks, setting, warn, photo)
    if (chosen := _chosen(meteor, offered, calibration, stack, warn)) is None:
        remedy = "If a track is one after all, give its number with --track"
        raise InputError("No meteor was found that fits the sky", remedy, file=camera.footage.path)
    name, candidate = chosen
    track = candidate.track
    sighting = measurement.measure(
        recording, track, calibration, setting.site, setting.start_utc, station, trail_s=meteor.duration_s
    )
    others = [f"There are {len(found.tracks)} tracks; choose another with --track."] if len(found.tracks) > 1 else []
    doubts = [f"Track {name} may not be a meteor: {candidate.reason}."] if candidate.doubts or meteor.take else []
    for text in (*doubts, *rough_warnings(track), *track_warnings(track, calibration), *others):
        warn(text)
    gfe_writer.write(sighting, path, calibration, (setting.start_utc, recording.duration_s))
    errors_arcmin = calibration.plate.errors_arcmin(np.array([(point.x_px, point.y_px) for point in track]))
    return Measured(path, name, in_file_pixels(track, recording.motion), calibration, float(errors_arcmin.mean()))
