"""Stills of every kind, alone or as a folder of frames."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np

from studio.errors import InputError
from studio.formats.footage import clocks, fits, raster, raw
from studio.formats.footage.details import SMALLEST_SIDE, Picture
from studio.formats.text import read_bytes
from studio.reduction.footage.recording import Frame, Recording

MOST_FRAMES = 100_000


class UntimedError(InputError):
    """A folder's pictures need their rate."""


def reader_of(path: Path) -> ModuleType | None:
    """The module whose `read_picture` and `read_details` take this file, if it is a picture."""
    head = read_bytes(path, 64)
    if fits.recognises(head):
        return fits
    return raw if raw.recognises(path, head) else raster if raster.recognises(head) else None


def read_picture(path: Path, *, in_colour: bool = False) -> Picture:
    """With `in_colour`, a picture that has colour keeps it, as a last axis of red, green and blue."""
    picture = (reader_of(path) or raster).read_picture(path, in_colour)
    if min(picture.pixels.shape[:2]) < SMALLEST_SIDE:
        raise InputError(f"The picture is under {SMALLEST_SIDE} pixels across", "Give it at its full size", file=path)
    return picture


@dataclass(eq=False, kw_only=True)
class Pictures(Recording):
    files: list[Path]
    first_pixels: np.ndarray

    def frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        for index in range(len(self.files))[first:stop]:
            pixels = read_picture(self.files[index]).pixels if index else self.first_pixels
            yield self._frame(index, pixels)

    def colour_frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        for index in range(len(self.files))[first:stop]:
            pixels = read_picture(self.files[index], in_colour=True).pixels
            yield self._frame(index, pixels if pixels.ndim == 3 else np.repeat(pixels[..., None], 3, axis=2))

    def _frame(self, index: int, pixels: np.ndarray) -> Frame:
        if pixels.shape[:2] != self.first_pixels.shape:
            cause = f"It is not the size of {self.files[0].name}"
            raise InputError(cause, "Keep only one camera’s frames in the folder", file=self.files[index])
        return Frame(index, float(self.time_s[index]), pixels)


def _recording(path: Path, files: list[Path], first: Picture, time_s: np.ndarray) -> Pictures:
    details = first.details
    recording = Pictures(
        path=path,
        size=(first.pixels.shape[1], first.pixels.shape[0]),
        time_s=time_s,
        full_scale=float(first.full_scale),
        place=details.place,
        exposure_s=details.exposure_s if 0 < (details.exposure_s or 0) < 86_400 else None,
        warnings=list(details.warnings),
        files=files,
        first_pixels=first.pixels,
    )
    clocks.set_start(recording, details.stamp)
    return recording


def open_still(path: Path) -> Pictures:
    return _recording(path, [path], read_picture(path), np.zeros(1))


def _counting_order(path: Path) -> list[tuple[str, int]]:
    """Frame 9 comes before frame 10."""
    return [(text, int(digits or 0)) for text, digits in re.findall(r"(\D*)(\d{0,18})", path.name.casefold())]


def _frame_numbers(files: list[Path]) -> np.ndarray:
    """Where the names count in ones, a missing number is a missing frame."""
    numbers = np.array([int((re.findall(r"\d{1,9}", file.stem) or [0])[-1]) for file in files])
    steps = np.diff(numbers)
    counts = len(steps) and steps.min() == 1 and np.median(steps) == 1
    return numbers - numbers[0] if counts else np.arange(len(files))


def _pictures_in(folder: Path) -> dict[Path, ModuleType]:
    """Each frame and its reader, in counting order. Where a camera saved a shot twice, the RAW file is taken."""
    try:
        names = [file for file in folder.iterdir() if file.is_file() and not file.name.startswith(".")]
    except OSError as error:
        raise InputError(
            f"The folder cannot be read ({error.strerror})", "Check its permissions", file=folder
        ) from error
    if len(names) > MOST_FRAMES:
        raise InputError(f"The folder holds over {MOST_FRAMES} files", "Keep the frames around the meteor", file=folder)
    readers = {file: reader for file in sorted(names, key=_counting_order) if (reader := reader_of(file))}
    raw_stems = {file.stem for file, reader in readers.items() if reader is raw}
    return {file: reader for file, reader in readers.items() if reader is raw or file.stem not in raw_stems}


def _own_times_s(readers: dict[Path, ModuleType]) -> np.ndarray | None:
    """None unless each picture is stamped later than the last. A camera's whole seconds are too coarse."""
    stamps = []
    for file, reader in readers.items():
        if (stamp := reader.read_details(file).stamp) is None:
            return None
        stamps.append(stamp)
    time_s = np.array([(stamp.utc - stamps[0].utc).total_seconds() for stamp in stamps])
    is_fine = stamps[0].doubt is None or any(stamp.utc.microsecond for stamp in stamps)
    return time_s if is_fine and np.all(np.diff(time_s) > 0) else None


def open_sequence(folder: Path, fps: float | None) -> Pictures:
    files = list(readers := _pictures_in(folder))
    if not files:
        raise InputError("The folder holds no pictures", "Give a video, or a folder of its frames", file=folder)
    if any(file.name.startswith("FF_") for file in files):
        raise InputError("Each FF file is a recording of its own", "Give one of them, not their folder", file=folder)
    first = read_picture(files[0])
    time_s = _frame_numbers(files) / (fps or 1) if fps or len(files) == 1 else _own_times_s(readers)
    if time_s is None:
        cause = "The pictures do not say when each was taken, to a fraction of a second"
        raise UntimedError(cause, "Give their frames a second (--fps)", file=folder)
    return _recording(folder, files, first, time_s)
