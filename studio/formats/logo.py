"""A user's picture, as the small PNG that a project carries."""

import base64
import io
import warnings
from pathlib import Path

from PIL import Image, ImageOps

from studio.errors import InputError

SUFFIXES = (".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff", ".bmp", ".gif")
_LARGEST_SIDE = 1024


def read_logo(path: Path) -> str:
    """Base64, with its transparency and without its metadata."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(path, formats=["PNG", "JPEG", "WEBP", "TIFF", "BMP", "GIF"]) as source:
                image = ImageOps.exif_transpose(source).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise InputError(
            "It cannot be read as a picture", "Choose a PNG or JPEG of under 80 megapixels", file=path
        ) from error
    image.thumbnail((_LARGEST_SIDE, _LARGEST_SIDE), Image.Resampling.LANCZOS)
    image.info.clear()
    image.save(data := io.BytesIO(), "PNG")
    return base64.b64encode(data.getvalue()).decode()
