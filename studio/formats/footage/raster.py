"""Finished pictures: PNG, JPEG, TIFF, BMP, WebP, AVIF and HEIF."""

import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

from studio.errors import InputError
from studio.formats.footage import exif
from studio.formats.footage.details import Details, Picture, full_scale_of
from studio.formats.text import read_bytes

_MAGIC = re.compile(rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|BM|RIFF.{4}WEBP", re.DOTALL)
_STILL_BRANDS = {b"heic", b"heix", b"heim", b"heis", b"mif1", b"avif"}
_DAMAGE = (OSError, ValueError, SyntaxError, TypeError, KeyError, EOFError, RuntimeError, struct.error)


def _is_heif(head: bytes) -> bool:
    """HEIF and AVIF are in boxes, as MP4 is, and are told from it by the brands that the first box lists."""
    brands = [head[at : at + 4] for at in range(8, min(int.from_bytes(head[:4]), len(head)), 4)]
    is_still = bool(brands) and (brands[0] in _STILL_BRANDS or (b"mif1" in brands and b"msf1" not in brands))
    return head[4:8] == b"ftyp" and is_still


def recognises(head: bytes) -> bool:
    return bool(_MAGIC.match(head)) or _is_heif(head)


def _is_cut_off(path: Path) -> bool:
    """One of its boxes runs past the end of the file. libheif would leave the lost tiles blank, and say nothing."""
    at, size = 0, path.stat().st_size
    with path.open("rb") as file:
        while len(head := file.read(16)) >= 8 and head[4:8].isalnum():
            length = int.from_bytes(head[8:] if head[:4] == b"\0\0\0\1" else head[:4])
            if length < 8:  # 0 means the rest of the file
                break
            if at + length > size:
                return head[4:8] in (b"mdat", b"meta")
            file.seek(at := at + length)
    return False


def _formats(path: Path) -> list[str]:
    if not _is_heif(read_bytes(path, 64)):
        return ["PNG", "JPEG", "TIFF", "BMP", "WEBP"]
    if _is_cut_off(path):
        raise EOFError
    import pillow_heif

    pillow_heif.register_heif_opener()
    return ["AVIF", "HEIF"]


@contextmanager
def opened_picture(path: Path) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(path, formats=_formats(path)) as source:
                yield source
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise InputError("The picture has over 89 megapixels", "Crop or bin it", file=path) from error
    except _DAMAGE as error:
        raise InputError("The picture is damaged or cut off", "Copy or export it again", file=path) from error


def _details(source: Image.Image) -> Details:
    """A JPEG's or a TIFF's further pictures are previews and the like, so they are not spoken of."""
    found = exif.details(*exif.tags_of(source.getexif()))
    if source.format in ("HEIF", "AVIF", "WEBP", "PNG") and (count := getattr(source, "n_frames", 1)) > 1:
        return replace(found, warnings=(*found.warnings, f"The file holds {count} pictures, and only one is read."))
    return found


def read_details(path: Path) -> Details:
    with opened_picture(path) as source:
        return _details(source)


def _pixels(image: Image.Image, in_colour: bool) -> np.ndarray:
    """What is transparent is black."""
    if image.mode.startswith(("I", "F")):
        return np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0)
    if in_colour:
        rgba = np.asarray(image.convert("RGBA"))
        return rgba[..., :3] * (rgba[..., 3:] > 127)
    grey, alpha = np.moveaxis(np.asarray(image.convert("RGBA").convert("LA")), -1, 0)
    return grey * (alpha > 127)


def _has_blank_tile(source: Image.Image) -> bool:
    """libheif leaves a tile that it cannot decode with no luma or chroma, which shows as a block of pure green."""
    if not source.info.get("tiling") or source.mode not in ("RGB", "RGBA"):
        return False
    red, green, blue = np.moveaxis(np.asarray(source)[::8, ::8, :3], -1, 0)
    is_blank = (red == 0) & (blue == 0) & (green > 60) & (green < 160)
    return bool(cv2.erode(is_blank.astype(np.uint8), np.ones((8, 8), np.uint8)).any())


def read_picture(path: Path, in_colour: bool) -> Picture:
    with opened_picture(path) as source:
        details, pixels = _details(source), _pixels(ImageOps.exif_transpose(source), in_colour)
        if _has_blank_tile(source):
            details = replace(
                details, warnings=(*details.warnings, "Some tiles of the picture are damaged, and blank.")
            )
    return Picture(pixels, full_scale_of(pixels), details)
