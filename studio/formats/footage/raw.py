"""A camera's RAW file, through LibRaw, as linear light."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image
from PIL.ExifTags import Base

from studio.errors import InputError
from studio.formats.footage import exif
from studio.formats.footage.details import Details, Picture
from studio.formats.footage_suffixes import RAW_SUFFIXES
from studio.formats.text import read_bytes

FULL_SCALE = 65535
_MOST_PIXELS = 89e6
_MAGIC = re.compile(rb"II\*\0.{4}CR|.{4}ftypcrx |FUJIFILMCCD-RAW|IIR[OS]|MMOR|IIU\0|II.{4}HEAPCCDR|\0MRM", re.DOTALL)
"""Canon's CR2 and CR3, Fujifilm, Olympus, Panasonic, Canon's CRW and Minolta. The others begin as any TIFF does."""
_TIFF = {b"II": b"II*\0", b"MM": b"MM\0*"}
_SENSOR_DATA = (32803, 34892)
"""The photometric interpretations of a colour filter array, and of linear RAW."""
_TAGS_WITHIN_BYTES = 2**20
_PLATEAU_PIXELS = 16


@contextmanager
def _tiff_tags(path: Path) -> Iterator[Image.Exif]:
    """Olympus and Panasonic lay out their files as TIFF, under signatures of their own."""
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        head, tags = file.read(4), Image.Exif()
        with suppress(*exif.NONSENSE):
            if head in _TIFF.values():
                file.seek(0)
                tags.load_from_fp(file)
            elif head[:2] in _TIFF:
                tags.load(_TIFF[head[:2]] + file.read(_TAGS_WITHIN_BYTES))
        yield tags


def recognises(path: Path, head: bytes) -> bool:
    """Read as a TIFF, most RAW files would give their thumbnail, so any sign of one is enough."""
    if _MAGIC.match(head):
        return True
    if head[:4] not in _TIFF.values():
        return False
    if path.suffix.lower() in RAW_SUFFIXES:
        return True
    with suppress(*exif.NONSENSE), _tiff_tags(path) as tags:
        begins_with_preview = tags.get(Base.NewSubfileType) == 1 and Base.SubIFDs in tags
        return (
            begins_with_preview or Base.DNGVersion in tags or tags.get(Base.PhotometricInterpretation) in _SENSOR_DATA
        )
    return False


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rawpy

    try:
        # It is given the bytes, because LibRaw cannot open every name on every system.
        with path.open("rb") as file, rawpy.imread(file) as raw:
            yield raw
    except rawpy.LibRawFileUnsupportedError as error:
        cause = "The RAW file is damaged, or of a camera or a compression that LibRaw does not know"
        raise InputError(cause, "Copy it again, or export it as a TIFF", file=path) from error
    except (rawpy.LibRawError, OSError) as error:
        raise InputError("The RAW file is damaged or cut off", "Copy it from the camera again", file=path) from error


def _canon_box(head: bytes, name: bytes) -> exif.Tags:
    """A CR3 file keeps each group of tags as a small TIFF, in a box of its own."""
    with suppress(*exif.NONSENSE):
        at, tags = head.index(name + b"II*\0") + 4, Image.Exif()
        tags.load(head[at : at + int.from_bytes(head[at - 8 : at - 4])])
        return dict(tags)
    return {}


def _preview_tags(raw: Any) -> tuple[exif.Tags, exif.Tags]:
    """Fujifilm keeps its tags only in the JPEG that it embeds, and Panasonic keeps some there."""
    import rawpy

    with suppress(rawpy.LibRawError, Image.DecompressionBombError, *exif.NONSENSE):
        preview = raw.extract_thumb()
        if preview.format == rawpy.ThumbFormat.JPEG:
            with Image.open(io.BytesIO(preview.data), formats=["JPEG"]) as image:
                return exif.tags_of(image.getexif())
    return {}, {}


def read_details(path: Path) -> Details:
    head = read_bytes(path, _TAGS_WITHIN_BYTES)
    with _tiff_tags(path) as tags:
        shot, gps = exif.tags_of(tags)
        if head[4:8] == b"ftyp":
            shot, gps = _canon_box(head, b"CMT2"), _canon_box(head, b"CMT4")
        elif head.startswith((b"FUJIFILM", b"IIU")):
            with _opened(path) as raw:
                more_shot, more_gps = _preview_tags(raw)
            shot, gps = {**more_shot, **shot}, gps or more_gps
    return exif.details(shot, gps)


def _saturation(raw: Any) -> float:
    """The share of the stated range at which the sensor fills. Many fill early, and then show a plateau there."""
    black, counts = float(min(raw.black_level_per_channel)), raw.raw_image_visible
    levels, top = [raw.white_level, *(raw.camera_white_level_per_channel or ())], counts.max()
    if np.count_nonzero(counts == top) >= _PLATEAU_PIXELS:
        levels.append(top)
    shares = ((float(level) - black) / max(raw.white_level - black, 1) for level in levels)
    return min((share for share in shares if share > 0.7), default=1.0)


def _develop(raw: Any, **colour: Any) -> np.ndarray:
    """With no tone curve or brightening, and by the plain interpolation that neither moves a star nor rings it."""
    import rawpy

    return raw.postprocess(
        demosaic_algorithm=rawpy.DemosaicAlgorithm.LINEAR,
        gamma=(1, 1),
        no_auto_bright=True,
        adjust_maximum_thr=0,
        output_bps=16,
        **colour,
    )


def _grey(raw: Any) -> np.ndarray:
    """The mean of the sensor's own colours. Where any of them is full, the pixel is set to full scale."""
    import rawpy

    full = 0.99 * _saturation(raw) * FULL_SCALE
    colours = _develop(raw, user_wb=[1, 1, 1, 1], output_color=rawpy.ColorSpace.raw)
    count = colours.shape[2]
    grey = cv2.transform(colours, np.array([[0.25, 0.5, 0.25] if count == 3 else [1 / count] * count]))
    grey[np.logical_or.reduce([colours[..., index] >= full for index in range(count)])] = FULL_SCALE
    return grey


def read_picture(path: Path, in_colour: bool) -> Picture:
    """It is upright, and its black level is taken off."""
    with _opened(path) as raw:
        if raw.sizes.width * raw.sizes.height > _MOST_PIXELS:
            raise InputError("The picture has over 89 megapixels", "Export it smaller, as a TIFF", file=path)
        pixels = _develop(raw, use_camera_wb=True) if in_colour and raw.num_colors > 1 else _grey(raw)
    return Picture(pixels, FULL_SCALE, read_details(path))
