"""Stills in FITS, PNG, JPEG and TIFF, alone or as a folder of frames."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps

from studio.errors import InputError
from studio.formats.footage import fits
from studio.formats.text import read_bytes
from studio.reduction.footage.recording import Frame, Place, Recording

SMALLEST_SIDE = 32
MOST_FRAMES = 100_000
_MAGIC = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"BM")


@dataclass(frozen=True, eq=False)
class Picture:
    pixels: np.ndarray
    full_scale: float
    start_utc: datetime | None = None
    exposure_s: float | None = None
    place: Place | None = None
    time_doubt: str | None = None


def recognises(head: bytes) -> bool:
    return head.startswith(_MAGIC)


def _site(lat: float | None, lon: float | None, height_m: float | None) -> Place | None:
    if lat is None or lon is None:
        return None
    try:
        return Place(lat_deg=lat, lon_deg=(lon + 180) % 360 - 180, height_msl_m=height_m)
    except ValueError:
        return None


def _full_scale(pixels: np.ndarray) -> float:
    """A 12- or 14-bit sensor does not fill the 16 bits that hold it."""
    top = float(pixels.max())
    if pixels.dtype == np.uint8:
        return 255.0
    return 1.0 if top <= 1 else 2.0 ** max(np.ceil(np.log2(top + 1)), 8) - 1


def _read_fits(path: Path, in_colour: bool) -> Picture:
    cards, images = fits.read_images(path)
    pixels = np.squeeze(next(iter(images.values())))
    if pixels.ndim == 3 and len(pixels) == 3:
        pixels = np.moveaxis(pixels, 0, -1) if in_colour else pixels.mean(axis=0)
    elif pixels.ndim != 2:
        raise InputError(f"The FITS image has {pixels.ndim} axes", "Give one picture to a file", file=path)
    pixels = pixels if pixels.dtype == np.uint8 else np.nan_to_num(pixels.astype(np.float32), posinf=0, neginf=0)
    if "BAYERPAT" in cards:
        pixels = cv2.GaussianBlur(pixels, (3, 3), 0)  # these weights mix the four colours evenly
    place = (("OBSLAT", "SITELAT", "OBSGEO-B"), ("OBSLONG", "SITELONG", "OBSGEO-L"), ("OBSALT", "SITEELEV", "OBSGEO-H"))
    site, exposure_s = _site(*(fits.number(cards, *keys) for keys in place)), fits.number(cards, "EXPTIME", "EXPOSURE")
    return Picture(pixels, _full_scale(pixels), fits.start_utc(cards), exposure_s, site)


def _exif(exif: Any) -> dict[str, Any]:
    """What a camera recorded. A tag that makes no sense is passed over."""
    shot, gps, found = exif.get_ifd(ExifTags.IFD.Exif), exif.get_ifd(ExifTags.IFD.GPSInfo), dict[str, Any]()
    tag, odd = ExifTags.Base, (KeyError, ValueError, TypeError, ZeroDivisionError, IndexError)
    with suppress(*odd):
        stamp = shot[tag.DateTimeOriginal].strip().replace(":", "-", 2) + (shot.get(tag.OffsetTimeOriginal) or "Z")
        found |= {"start_utc": datetime.fromisoformat(stamp).astimezone(UTC), "time_doubt": "the camera’s own clock"}
    with suppress(*odd):
        found["exposure_s"] = float(np.nan_to_num(float(shot[tag.ExposureTime])))
    with suppress(*odd):
        lat, lon = (
            float(np.dot([float(part) for part in gps[key]], [1, 1 / 60, 1 / 3600]))
            * (-1 if gps[key - 1] in "SW" else 1)
            for key in (ExifTags.GPS.GPSLatitude, ExifTags.GPS.GPSLongitude)
        )
        found["place"] = _site(lat, lon, float(gps.get(ExifTags.GPS.GPSAltitude, 0)))
    return found


def read_picture(path: Path, *, in_colour: bool = False) -> Picture:
    """With `in_colour`, a picture that has colour keeps it, as a last axis of red, green and blue."""
    picture = (_read_fits if fits.recognises(read_bytes(path, 16)) else _read_raster)(path, in_colour)
    if min(picture.pixels.shape[:2]) < SMALLEST_SIDE:
        raise InputError(f"The picture is under {SMALLEST_SIDE} pixels across", "Give it at its full size", file=path)
    return picture


def _read_raster(path: Path, in_colour: bool) -> Picture:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(path, formats=["PNG", "JPEG", "TIFF", "BMP"]) as source:
                known, image = _exif(source.getexif()), ImageOps.exif_transpose(source)
                if image.mode.startswith(("I", "F")):
                    pixels = np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0)
                elif in_colour:
                    rgba = np.asarray(image.convert("RGBA"))
                    pixels = rgba[..., :3] * (rgba[..., 3:] > 127)
                else:
                    grey, alpha = np.moveaxis(np.asarray(image.convert("RGBA").convert("LA")), -1, 0)
                    pixels = grey * (alpha > 127)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise InputError("The picture has over 89 megapixels", "Crop or bin it", file=path) from error
    except (OSError, ValueError, SyntaxError, TypeError, KeyError) as error:
        raise InputError("The picture is damaged or cut off", "Copy or export it again", file=path) from error
    return Picture(pixels, _full_scale(pixels), **known)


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
    return Pictures(
        path=path,
        size=(first.pixels.shape[1], first.pixels.shape[0]),
        time_s=time_s,
        full_scale=first.full_scale,
        start_utc=first.start_utc,
        place=first.place,
        exposure_s=first.exposure_s if 0 < (first.exposure_s or 0) < 86_400 else None,
        time_doubt=first.time_doubt,
        files=files,
        first_pixels=first.pixels,
    )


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


def open_sequence(folder: Path, fps: float | None) -> Pictures:
    try:
        names = [file for file in folder.iterdir() if file.is_file() and not file.name.startswith(".")]
    except OSError as error:
        raise InputError(
            f"The folder cannot be read ({error.strerror})", "Check its permissions", file=folder
        ) from error
    if len(names) > MOST_FRAMES:
        raise InputError(f"The folder holds over {MOST_FRAMES} files", "Keep the frames around the meteor", file=folder)
    heads = ((file, read_bytes(file, 16)) for file in names)
    files = sorted((file for file, head in heads if recognises(head) or fits.recognises(head)), key=_counting_order)
    if not files:
        raise InputError("The folder holds no pictures", "Give a video, or a folder of its frames", file=folder)
    if any(file.name.startswith("FF_") for file in files):
        raise InputError("Each FF file is a recording of its own", "Give one of them, not their folder", file=folder)
    first = read_picture(files[0])
    if fps or len(files) == 1:
        return _recording(folder, files, first, _frame_numbers(files) / (fps or 1))
    if first.start_utc and not first.time_doubt:
        stamps = [read_picture(file).start_utc for file in files]
        time_s = np.array([(stamp - first.start_utc).total_seconds() if stamp else np.nan for stamp in stamps])
        if np.all(np.diff(time_s) > 0):
            return _recording(folder, files, first, time_s)
    raise InputError("The pictures do not say when each was taken", "Give their frames a second (--fps)", file=folder)
