"""One frame as a picture, with its resolution, colour profile, caption and credit."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms, PngImagePlugin

from studio.errors import InputError
from studio.export.stills.avm import xmp_packet
from studio.formats.whole_file import require_writable, whole_file
from studio.render.dome import draw_dome
from studio.render.large_still import draw_large
from studio.render.renderer import Renderer
from studio.render.type.house_font import check_fonts
from studio.scene.linking import require_linked
from studio.scene.scene import Scene
from studio.scene.state import State

STILL_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}
PRINT_DPI = 300
_FILM_PIXELS, _LARGEST_DOME = 1920 * 1080, 8192
_XMP_TAG = 700


def require_still(path: Path, size: tuple[int, int], supersample: int | None, dpi: float, *, dome: bool) -> None:
    if path.suffix.lower() not in STILL_FORMATS:
        raise InputError("Stills are written as PNG, JPEG or TIFF", "End the name in .png, .jpg or .tif", file=path)
    if supersample not in (None, 1, 2, 3, 4):
        raise InputError(f"A still cannot be supersampled {supersample} times", "Give 1 to 4")
    if not 10 <= dpi <= 5000:
        raise InputError(f"A picture cannot have {dpi:g} dots an inch", "Give 10 to 5000")
    if dome and not size[0] == size[1] <= _LARGEST_DOME:
        raise InputError(
            f"A dome master is square, and at most {_LARGEST_DOME} across", "Give a size such as 4096x4096"
        )
    require_writable(path)


def write_still(
    renderer: Renderer,
    scene: Scene,
    state: State,
    path: Path,
    size: tuple[int, int],
    *,
    supersample: int | None = None,
    dpi: float = PRINT_DPI,
    dome: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    """Write a still. By default it has the film's own pixels up to Full HD, and is supersampled twice above that."""
    require_still(path, size, supersample, dpi, dome=dome)
    require_linked(state.shot, state.look)
    check_fonts(state.look.house)
    is_small = size[0] * size[1] <= _FILM_PIXELS
    supersample = supersample or (1 if is_small else 2)
    if dome:
        frame = draw_dome(renderer, state, size[0])
    elif is_small and supersample == 1:
        frame = renderer.draw(state, size)
    else:
        frame = draw_large(renderer, state, size, supersample, progress)
    if progress:
        progress(1, 1)
    _save(frame, path, dpi, xmp_packet(scene, state.shot))


def _save(frame: np.ndarray, path: Path, dpi: float, xmp: bytes) -> None:
    kind, notes = STILL_FORMATS[path.suffix.lower()], PngImagePlugin.PngInfo()
    notes.add_itxt("XML:com.adobe.xmp", xmp.decode())
    options: dict[str, dict[str, Any]] = {
        "PNG": {"pnginfo": notes, "compress_level": 3 if frame.size > 2e8 else 6},
        "JPEG": {"xmp": xmp, "quality": 95, "subsampling": 0},
        "TIFF": {"tiffinfo": {_XMP_TAG: xmp}, "compression": "tiff_adobe_deflate"},
    }
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    with whole_file(path) as draft:
        image = Image.frombytes("RGB", frame.shape[1::-1], frame.data, "raw", "RGBX")
        image.save(draft, kind, icc_profile=srgb, dpi=(dpi, dpi), **options[kind])
