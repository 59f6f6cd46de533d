"""Marks for a starless recording, from a starry photograph that the user took later from the same spot."""

from dataclasses import dataclass, replace
from pathlib import Path

from studio.astro.time import iso_utc
from studio.errors import InputError
from studio.formats import times
from studio.formats.footage import open_footage
from studio.measuring.footage import Warn
from studio.reduction.footage.job import Setting, require_one_spot
from studio.reduction.footage.later_photo import calibrate_photograph, match_scenery
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.stacking import Stack
from studio.reduction.references import MOST_REFERENCES


@dataclass(frozen=True)
class NightPhoto:
    path: Path
    time: str | None = None
    """The start of its exposure, as typed. None leaves it to the file."""


def with_night_photo(setting: Setting, photo: NightPhoto, recording: Recording, stack: Stack, warn: Warn) -> Setting:
    """The setting, with a mark wherever the photograph's scenery is found in the recording."""
    require_one_spot(recording)
    picture = open_footage(photo.path)
    if (start_utc := times.time_utc(photo.time) if photo.time else picture.start_utc) is None:
        raise InputError("It does not say when it was taken", "Give its UTC with --night-time", file=photo.path)
    if not photo.time and picture.time_doubt:
        warn(
            f"The night photograph’s time, {iso_utc(start_utc)}, is from {picture.time_doubt}. "
            "If that is not UTC, give --night-time, since each minute turns the plate by up to 0.25°."
        )
    found = match_scenery(stack.pixels, calibrate_photograph(picture, setting.site, start_utc), recording.motion)
    for text in found.warnings:
        warn(text)
    return replace(setting, references=(*setting.references, *found.references)[:MOST_REFERENCES])
