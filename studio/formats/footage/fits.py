"""FITS files, plain or compressed: single images, and the FF files of RMS."""

import bz2
import gzip
import io
import re
import warnings
import zlib
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from studio.errors import InputError
from studio.formats import typed
from studio.formats.footage.clocks import Stamp
from studio.formats.footage.details import Details, Picture, full_scale_of, place_at
from studio.reduction.footage.recording import Packed

LARGEST_BYTES = 2**29
_FF_NAME = re.compile(r"FF_?([A-Za-z0-9]+)_(\d{8}_\d{6})_(\d{6}|\d{3})_")
_AGAIN = "Copy or export it again"
_SITE: tuple[tuple[Callable[[str], float], tuple[str, ...]], ...] = (
    (typed.latitude_deg, ("OBSLAT", "SITELAT", "OBSGEO-B", "LAT-OBS")),
    (typed.longitude_deg, ("OBSLONG", "SITELONG", "OBSGEO-L", "LONG-OBS")),
    (typed.site_height_m, ("OBSALT", "SITEELEV", "OBSGEO-H", "ALT-OBS")),
)


def recognises(head: bytes) -> bool:
    return head.startswith((b"SIMPLE  =", b"\x1f\x8b", b"BZh"))


def _unpacked(path: Path) -> bytes:
    with path.open("rb") as file:
        opener: Any = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open}.get(file.read(2), open)
    with opener(path, "rb") as file:
        data = file.read(LARGEST_BYTES + 1)
    if len(data) > LARGEST_BYTES:
        raise InputError(f"It unpacks to over {LARGEST_BYTES >> 20} MB", "Crop or bin the picture", file=path)
    if not data.startswith(b"SIMPLE  ="):
        raise InputError("It is compressed, but it is not FITS", "Unpack it first", file=path)
    return data


def read_images(path: Path) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The cards of all headers, and each image by its extension's name. Row 0 of an array is taken as the top."""
    from astropy.io import fits

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # real headers bend the standard in many harmless ways
            with fits.open(io.BytesIO(_unpacked(path))) as units:
                units.verify("silentfix+ignore")
                cards = {key: value for unit in reversed(units) for key, value in unit.header.items()}
                images = {unit.name: np.array(unit.data) for unit in units if unit.is_image and unit.data is not None}
    except InputError:
        raise
    except (OSError, EOFError, ValueError, TypeError, KeyError, AttributeError, zlib.error, fits.VerifyError) as error:
        raise InputError("The FITS file is damaged or cut off", _AGAIN, file=path) from error
    if not images:
        raise InputError("The FITS file holds no image, or is cut off", _AGAIN, file=path)
    return cards, images


def number(cards: dict[str, Any], *keys: str) -> float | None:
    values = (cards.get(key) for key in keys)
    return next((float(v) for v in values if isinstance(v, int | float) and np.isfinite(v)), None)


def start_utc(cards: dict[str, Any]) -> datetime | None:
    text = str(cards.get("DATE-OBS", ""))
    try:
        time = datetime.fromisoformat(text if len(text) > 10 else f"{text}T{cards['TIME-OBS']}")
    except (ValueError, KeyError):
        return None
    return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


def _site_number(
    cards: dict[str, Any], parse: Callable[[str], float], keys: tuple[str, ...], unread: list[str]
) -> float | None:
    """From a number, or from text such as '+50 47 03.8'. A card that cannot be read is noted in `unread`."""
    if (value := number(cards, *keys)) is not None:
        return value
    for key in keys:
        if isinstance(text := cards.get(key), str) and text.strip():
            try:
                return parse(text)
            except InputError as error:
                unread.append(f"{error.cause}, so {key} is passed over.")
    return None


def _details(cards: dict[str, Any]) -> Details:
    unread: list[str] = []
    start, place = start_utc(cards), place_at(*(_site_number(cards, *part, unread) for part in _SITE))
    return Details(Stamp(start) if start else None, number(cards, "EXPTIME", "EXPOSURE"), place, tuple(unread))


def read_details(path: Path) -> Details:
    return _details(read_images(path)[0])


def read_picture(path: Path, in_colour: bool) -> Picture:
    cards, images = read_images(path)
    pixels = np.squeeze(next(iter(images.values())))
    if pixels.ndim == 3 and len(pixels) == 3:
        pixels = np.moveaxis(pixels, 0, -1) if in_colour else pixels.mean(axis=0)
    elif pixels.ndim != 2:
        raise InputError(f"The FITS image has {pixels.ndim} axes", "Give one picture to a file", file=path)
    pixels = pixels if pixels.dtype == np.uint8 else np.nan_to_num(pixels.astype(np.float32), posinf=0, neginf=0)
    if "BAYERPAT" in cards:
        pixels = cv2.GaussianBlur(pixels, (3, 3), 0)  # these weights mix the four colours evenly
    return Picture(pixels, full_scale_of(pixels), _details(cards))


def open_packed(path: Path, fps: float | None) -> Packed | None:
    """None if it is another kind of FITS file. RMS's cameras have rolling shutters that take a frame to read out."""
    cards, images = read_images(path)
    if "MAXPIXEL" not in images:
        return None
    maximum, frame, mean = (images.get(name, np.empty(0)) for name in ("MAXPIXEL", "MAXFRAME", "AVEPIXEL"))
    if maximum.ndim != 2 or not maximum.shape == frame.shape == mean.shape:
        raise InputError("The FF file is cut off: some of its images are missing", _AGAIN, file=path)
    fps, count = fps or number(cards, "FPS") or 25.0, int(number(cards, "NFRAMES") or 256)
    if not (0.1 <= fps <= 1000 and 2 <= count <= 65_536):
        raise InputError(f"The FF file claims {count} frames at {fps:g} a second", _AGAIN, file=path)
    start = start_utc(cards)
    if name := _FF_NAME.search(path.name):
        try:
            second = datetime.strptime(name[2], "%Y%m%d_%H%M%S").replace(tzinfo=UTC)
        except ValueError as error:
            raise InputError("The time in the file’s name does not exist", "Restore its name", file=path) from error
        start = second + timedelta(seconds=float(f"0.{name[3]}"))
    return Packed(
        path=path,
        size=(maximum.shape[1], maximum.shape[0]),
        time_s=np.arange(count) / fps,
        full_scale=255.0 if maximum.dtype == np.uint8 else 65535.0,
        start_utc=start,
        camera_id=name[1] if name else str(cards.get("CAMNO", "")).strip() or None,
        readout_s=1 / fps,
        maximum=maximum.astype(maximum.dtype.newbyteorder("=")),
        frame_of_maximum=frame.astype(frame.dtype.newbyteorder("=")),
        mean=mean.astype(maximum.dtype.newbyteorder("=")),
    )
