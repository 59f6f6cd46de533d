"""What the bytes of a tile hold."""

import io
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image

from studio.maps.choice import Kind
from studio.maps.patches.pixels import black_swaths
from studio.maps.tiles.grid import SIDE_PX

MOST_BYTES = 4 * 2**20
LOWEST_M, HIGHEST_M = -11_500, 9000
_LARGEST_PX = 1024
_UNREADABLE = (OSError, ValueError, SyntaxError, EOFError, IndexError, Warning, Image.DecompressionBombError)
_FLAT_BYTES = 8000
"""A tile of one colour takes fewer bytes than this."""


class TilePicture(NamedTuple):
    values: np.ndarray
    has_data: np.ndarray


def _rgba(data: bytes, formats: tuple[str, ...]) -> np.ndarray | None:
    try:
        with Image.open(io.BytesIO(data), formats=formats) as image:
            if image.width != image.height or image.width > _LARGEST_PX:
                return None
            if image.mode.startswith("I"):
                return cv2.cvtColor((np.asarray(image) >> 8).astype(np.uint8), cv2.COLOR_GRAY2RGBA)
            return np.asarray(image.convert("RGBA"))
    except _UNREADABLE:
        return None


def decoded(data: bytes, kind: Kind) -> TilePicture | None:
    """The tile at 256 pixels square, or None if it is damaged. Terrain is in Terrarium's code, which JPEG ruins."""
    rgba = _rgba(data, ("PNG", "WEBP") if kind == "terrain" else ("JPEG", "PNG", "WEBP"))
    if rgba is None:
        return None
    values, has_data = cv2.cvtColor(rgba, cv2.COLOR_RGBA2RGB), rgba[..., 3] > 127
    if kind == "terrain":
        values = values[..., 0] * np.float32(256) - 32768 + values[..., 1] + values[..., 2] / np.float32(256)
        has_data &= (values > LOWEST_M) & (values < HIGHEST_M)
        values[~has_data] = 0
    if len(values) != SIDE_PX:
        way = cv2.INTER_AREA if len(values) > SIDE_PX else cv2.INTER_LINEAR
        values = cv2.resize(values, (SIDE_PX, SIDE_PX), interpolation=way)
        has_data = cv2.resize(has_data.astype(np.float32), (SIDE_PX, SIDE_PX), interpolation=way) > 0.999
    return TilePicture(values, has_data & ~black_swaths(values) if kind == "imagery" else has_data)


def seems_whole(data: bytes, kind: Kind) -> bool:
    if kind != "terrain" and data.startswith(b"\xff\xd8"):
        return data.endswith(b"\xff\xd9")
    try:
        with Image.open(io.BytesIO(data), formats=("PNG",)) as image:
            image.verify()
            return image.width == image.height <= _LARGEST_PX
    except _UNREADABLE:
        return False


def fault_of(data: bytes, kind: Kind) -> str | None:
    """Whether a tile is damaged or blank. Only one that might be is decoded, since a film has hundreds."""
    if len(data) > _FLAT_BYTES and seems_whole(data, kind):
        return None
    if (picture := decoded(data, kind)) is None:
        return "damaged, or not Terrarium PNG" if kind == "terrain" else "damaged"
    return None if picture.has_data.any() else "blank"
