"""Which part of a picture the frame shows, as a photograph's shot pans and zooms."""

from typing import NamedTuple

from studio.scene.easing import EASINGS
from studio.scene.story.media import Fit, Framing, Photo

_LEAST_KEPT = 0.7
"""Left to itself, a picture fills the frame if that keeps so much of it."""


class Window(NamedTuple):
    """The frame, in fractions of the picture. It reaches beyond a picture that does not fill it."""

    left: float
    top: float
    width: float
    height: float


def photo_fit(fit: Fit, *, is_cut_out: bool) -> Fit:
    """A picture with transparent parts, such as a diagram, is not cropped unless that is asked for."""
    return "whole" if fit == "auto" and is_cut_out else fit


def fills(fit: Fit, picture_aspect: float, frame_aspect: float) -> bool:
    kept = min(picture_aspect / frame_aspect, frame_aspect / picture_aspect)
    return fit == "fill" or (fit == "auto" and kept >= _LEAST_KEPT)


def _start(middle: float, extent: float) -> float:
    """A window stays inside the picture, or is centred on one that is smaller than it."""
    return min(max(middle - extent / 2, 0), 1 - extent) if extent < 1 else (1 - extent) / 2


def window_of(framing: Framing, fit: Fit, picture_aspect: float, frame_aspect: float) -> Window:
    wider = frame_aspect / picture_aspect
    width = (min if fills(fit, picture_aspect, frame_aspect) else max)(wider, 1) / framing.zoom
    return Window(_start(framing.x, width), _start(framing.y, width / wider), width, width / wider)


def window_at(photo: Photo, progress: float, fit: Fit, picture_aspect: float, frame_aspect: float) -> Window:
    """The zoom is even in its logarithm, and the pan keeps step with it, so that every point moves in a straight line.

    The move comes to rest, because a dissolve holds the shot's last frame.
    """
    first, last = (window_of(framing, fit, picture_aspect, frame_aspect) for framing in (photo.start, photo.end))
    weight, ratio = EASINGS["smooth"](progress), last.width / first.width
    if abs(ratio - 1) > 1e-6:
        weight = (ratio**weight - 1) / (ratio - 1)
    return Window(*(before + weight * (after - before) for before, after in zip(first, last, strict=True)))
