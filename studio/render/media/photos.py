"""A photograph over the whole frame, panning and zooming."""

from functools import lru_cache

import numpy as np

from studio.formats.media.photos import photo_facts, photo_pixels
from studio.formats.media.stamp import Stamp, stamp_of
from studio.render.media.placing import blurred_ground, lay_over, leaves_gaps, resized, through
from studio.scene.photo_framing import photo_fit, window_at
from studio.scene.story.media import Fit, Photo

_FINER, _STEP = 1.15, 2 ** (1 / 3)
"""A frame is sampled from a copy that is between `_FINER` and `_FINER * _STEP` times as fine as itself.

A coarser copy would blur and sharpen as it slid, and a finer one would shimmer."""
_DARK_GROUND, _PALE_GROUND = (10, 14, 22, 255), (238, 240, 244, 255)


@lru_cache(maxsize=4)
def photo_at(stamp: Stamp, width: int) -> np.ndarray:
    """The photograph at a width, or at its own if that is less."""
    height = max(round(width / photo_facts(stamp).aspect), 1)
    pixels = photo_pixels(stamp, max(width, height))
    return pixels if width >= pixels.shape[1] else resized(pixels, (width, height))


@lru_cache(maxsize=2)
def _ground(stamp: Stamp, size: tuple[int, int]) -> np.ndarray:
    """A cut-out, such as a diagram, gets a plain ground against which it shows."""
    if (facts := photo_facts(stamp)).is_cut_out:
        return np.full((size[1], size[0], 4), _PALE_GROUND if facts.is_dark else _DARK_GROUND, np.uint8)
    return blurred_ground(photo_pixels(stamp), size)


def fill_with_photo(frame: np.ndarray, photo: Photo, fit: Fit, progress: float) -> None:
    stamp, size = stamp_of(photo.path), (frame.shape[1], frame.shape[0])
    facts = photo_facts(stamp)
    fit = photo_fit(fit, is_cut_out=facts.is_cut_out)
    window, *ends = (window_at(photo, at, fit, facts.aspect, size[0] / size[1]) for at in (progress, 0, 1))
    closest = min(end.width for end in ends)
    steps_out = int(np.log(window.width / closest) / np.log(_STEP))
    pixels = photo_at(stamp, max(round(_FINER * size[0] / closest / _STEP**steps_out), 1))
    if facts.is_cut_out or leaves_gaps(window):
        frame[:] = _ground(stamp, size)
        lay_over(frame, pixels, window)
    else:
        frame[:] = through(pixels, window, size)
