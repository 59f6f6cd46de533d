"""A photograph, upright and in sRGB, decoded no larger than it is needed."""

import io
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PIL import Image, ImageCms, ImageOps
from PIL.ExifTags import Base

from studio.formats.footage.raster import opened_picture
from studio.formats.media import colour
from studio.formats.media.stamp import Stamp

_USUAL_PX, _LARGEST_PX = 3000, 12_000
"""A photograph is halved for as long as its longer side stays above the first, which is enough for Full HD.

The second keeps the longest panorama within what OpenCV can resample."""
_DARK_LEVEL = 70


@dataclass(frozen=True)
class PhotoFacts:
    aspect: float
    is_cut_out: bool
    """Whether any of it is transparent."""
    is_dark: bool
    credit: str
    """The owner or the photographer, where the file names one."""


@dataclass(frozen=True, eq=False)
class _Decoded:
    pixels: np.ndarray
    is_halved: bool
    credit: str


def _in_eight_bits(image: Image.Image) -> Image.Image:
    """Pillow would clip deep greys at 255. They are scaled by the range that their values are likely to have."""
    if image.mode.startswith(("I", "F")):
        levels = np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0)
        full_scale = 65535 if image.mode.startswith("I;16") else max(float(levels.max()), 1)
        return Image.fromarray(np.clip(levels * (255 / full_scale) + 0.5, 0, 255).astype(np.uint8))
    plain = "CMYK" if image.mode == "CMYK" else "L" if image.mode in ("1", "L", "LA") else "RGB"
    mode = f"{plain}A" if image.has_transparency_data else plain
    return image if image.mode == mode else image.convert(mode)


def _in_srgb(image: Image.Image, info: dict) -> Image.Image:
    """A profile that is damaged, or is for another kind of picture, is passed over, as viewers do."""
    if profile := info.get("icc_profile"):
        with suppress(ImageCms.PyCMSError, OSError, TypeError):
            opaque, own = image.convert(image.mode.removesuffix("A")), ImageCms.ImageCmsProfile(io.BytesIO(profile))
            if converted := ImageCms.profileToProfile(opaque, own, ImageCms.createProfile("sRGB"), outputMode="RGB"):
                return converted
    tags = info.get("nclx_profile") or {}
    return colour.as_srgb(image.convert("RGB"), tags.get("color_primaries", 0), tags.get("transfer_characteristics", 0))


def _credit(source: Image.Image) -> str:
    """Pillow reads these tags as Latin-1, though cameras and editors mostly write UTF-8."""
    tags = source.getexif()
    texts = (tags.get(tag) for tag in (Base.Copyright, Base.Artist))
    text = next((text for text in texts if isinstance(text, str) and text.strip(" \0")), "")
    with suppress(UnicodeError):
        text = text.encode("latin-1").decode()
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


@lru_cache(maxsize=3)
def _decode(stamp: Stamp, least_px: int) -> _Decoded:
    with opened_picture(stamp.path) as source:
        longest, credit = max(source.size), _credit(source)
        shrink = 1 << max((longest // least_px).bit_length() - 1, 0)
        source.draft(None, (max(source.width // shrink, 1), max(source.height // shrink, 1)))
        ImageOps.exif_transpose(source, in_place=True)
        image = _in_eight_bits(source)
        image = image.reduce(max(round(max(image.size) * shrink / longest), 1))
        shown = _in_srgb(image, source.info)
        shown.putalpha(image.getchannel("A") if image.mode.endswith("A") else 255)
        return _Decoded(np.asarray(shown.convert("RGBa")), shrink > 1, credit)


def photo_pixels(stamp: Stamp, longest_px: float = 0) -> np.ndarray:
    """Rows of premultiplied RGBA. The longer side has at least so many pixels, if the file does."""
    decoded, least_px = _decode(stamp, _USUAL_PX), _USUAL_PX
    if max(decoded.pixels.shape[:2]) >= longest_px or not decoded.is_halved:
        return decoded.pixels
    while least_px < min(longest_px, _LARGEST_PX):
        least_px *= 2
    return _decode(stamp, least_px).pixels


@lru_cache(maxsize=256)
def photo_facts(stamp: Stamp) -> PhotoFacts:
    decoded = _decode(stamp, _USUAL_PX)
    (height, width), (*light, cover) = decoded.pixels.shape[:2], decoded.pixels[::8, ::8].mean(axis=(0, 1))
    is_cut_out = bool(decoded.pixels[..., 3].min() < 255)
    return PhotoFacts(width / height, is_cut_out, bool(255 * max(light) < _DARK_LEVEL * cover), decoded.credit)
