"""Opening footage of any kind. A file is recognised by its content, whatever its name."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import cv2
import numpy as np

from studio.errors import InputError
from studio.formats.footage import fits, pictures
from studio.formats.footage.clocks import set_start, time_in_name
from studio.formats.footage.pictures import UntimedError
from studio.formats.footage_suffixes import PICTURE_SUFFIXES, SUFFIXES
from studio.formats.text import read_bytes
from studio.reduction.footage.recording import Recording

if TYPE_CHECKING:
    from studio.reduction.sightings import FootageLink

__all__ = ["PICTURE_SUFFIXES", "SUFFIXES", "UntimedError", "open_footage", "open_linked", "read_mask", "time_in_name"]


def open_footage(path: Path, fps: float | None = None) -> Recording:
    """`fps` is for a folder of pictures, or replaces a video's own time stamps."""
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError("There is no such file or folder", "Check the name", file=path)
    if fps is not None and not 0.001 <= fps <= 100_000:
        raise InputError(f"Footage cannot have {fps:g} frames a second", "Give its real rate, such as 25")
    recording = _open(path, fps)
    recording.given_fps = fps
    if recording.start_utc is None:
        set_start(recording, None)
    return recording


def open_linked(link: "FootageLink") -> Recording:
    """The footage that a sighting was measured in, steadied as it was then."""
    recording = open_footage(Path(link.path), link.fps)
    size = link.motion.frame_size if link.motion else link.size
    if recording.size != size or link.frames not in (None, len(recording.time_s)):
        raise InputError("It is not the recording that was measured", "Put that one back", file=link.path)
    if link.motion is None:
        return recording
    from studio.reduction.footage.registration import with_motion  # every film loads this module, and few need that

    return with_motion(recording, link.motion)


def _open(path: Path, fps: float | None) -> Recording:
    if path.is_dir():
        return pictures.open_sequence(path, fps)
    head = read_bytes(path, 16) if path.is_file() else b""
    if not head:
        raise InputError("The file is empty", "Copy or export it again", file=path)
    if fits.recognises(head):
        return fits.open_packed(path, fps) or pictures.open_still(path)
    if pictures.reader_of(path):
        return pictures.open_still(path)
    from studio.formats.footage.video import open_video

    return open_video(path, fps)


def read_mask(path: Path, size: tuple[int, int]) -> np.ndarray:
    """True where the sky shows. Black or transparent hides."""
    picture = pictures.read_picture(path)
    height, width = picture.pixels.shape
    if abs(width * size[1] / (height * size[0]) - 1) > 0.02:
        cause = f"The mask is {width}×{height}, and the footage is {size[0]}×{size[1]}"
        raise InputError(cause, "Paint the mask over a frame of this footage", file=path)
    sky = (picture.pixels > 0.06 * picture.full_scale).astype(np.uint8)
    if not sky.any():
        raise InputError("The mask hides everything", "Paint the sky white, and what to hide black", file=path)
    return cv2.resize(sky, size, interpolation=cv2.INTER_NEAREST).astype(bool)
