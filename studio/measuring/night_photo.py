"""Marks for a starless recording, from a starry photograph that the user took later from the same spot."""

from dataclasses import dataclass, replace
from datetime import datetime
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
    picture: Recording
    start_utc: datetime
    time_doubt: str | None

    @classmethod
    def read(cls, path: Path, time: str | None) -> "NightPhoto":
        """`time` is the start of its exposure, as typed, and None leaves that to the file."""
        picture = open_footage(path)
        if (start_utc := times.time_utc(time) if time else picture.start_utc) is None:
            raise InputError("It does not say when it was taken", "Give its UTC with --night-time", file=path)
        return cls(picture, start_utc, None if time else picture.time_doubt)


def with_night_photo(setting: Setting, photo: NightPhoto, recording: Recording, stack: Stack, warn: Warn) -> Setting:
    """The setting, with a mark wherever the photograph's scenery is found in the recording."""
    require_one_spot(recording)
    if photo.time_doubt:
        warn(
            f"The night photograph’s time, {iso_utc(photo.start_utc)}, is from {photo.time_doubt}. "
            "If that is not UTC, give --night-time, since each minute turns the plate by up to 0.25°."
        )
    starry = calibrate_photograph(photo.picture, setting.site, photo.start_utc)
    found = match_scenery(stack.pixels, starry, recording.motion)
    for text in found.warnings:
        warn(text)
    return replace(setting, references=(*setting.references, *found.references)[:MOST_REFERENCES])
