"""One frame as a picture."""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms

from studio.errors import InputError
from studio.formats.whole_file import whole_file
from studio.render.renderer import Renderer
from studio.scene.cut import still_time_s
from studio.scene.scene import Scene

_JPEG = {"format": "JPEG", "quality": 95, "subsampling": 0}
STILL_FORMATS: dict[str, dict[str, Any]] = {".png": {"format": "PNG"}, ".jpg": _JPEG, ".jpeg": _JPEG}


def write_still(scene: Scene, path: Path, size: tuple[int, int], at_s: float | None = None) -> None:
    _options(path)
    state = scene.state_at(still_time_s(scene, at_s))
    with Renderer() as renderer:
        save_frame(renderer.draw(state, size), path)


def save_frame(frame: np.ndarray, path: Path) -> None:
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    with whole_file(path) as draft:
        Image.fromarray(frame[..., :3]).save(draft, icc_profile=srgb, **_options(path))


def _options(path: Path) -> dict[str, Any]:
    if path.suffix.lower() not in STILL_FORMATS:
        raise InputError("Stills are written as PNG or JPEG", "End the name in .png or .jpg", file=path)
    return STILL_FORMATS[path.suffix.lower()]
