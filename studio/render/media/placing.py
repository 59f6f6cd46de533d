"""Laying a picture into the frame, to a fraction of a pixel, over a ground where it leaves gaps."""

import cv2
import numpy as np

from studio.render.type.sprites import Placed, Sprite, paint
from studio.scene.photo_framing import Window, window_of
from studio.scene.story.media import Framing

_GROUND_CELLS, _GROUND_BLUR_CELLS, _GROUND_LIGHT = 96, 3.5, 0.45
_SLACK = 1e-6


def resized(pixels: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    if pixels.shape[1::-1] == size:
        return pixels
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA if size[0] < pixels.shape[1] else cv2.INTER_CUBIC)


def through(pixels: np.ndarray, window: Window, size: tuple[int, int]) -> np.ndarray:
    """What a window shows of a picture. Beyond the picture, its edge is repeated."""
    (left, top), (width, height) = np.reshape(window, (2, 2)) * pixels.shape[1::-1]
    across, down = width / size[0], height / size[1]
    to_picture = np.array([[across, 0, left + across / 2 - 0.5], [0, down, top + down / 2 - 0.5]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(pixels, to_picture, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)


def leaves_gaps(window: Window) -> bool:
    return min(window.left, window.top, 1 - window.left - window.width, 1 - window.top - window.height) < -_SLACK


def blurred_ground(pixels: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """The picture, enlarged to fill the frame, dimmed and out of focus."""
    cells = tuple(max(round(_GROUND_CELLS * side / max(size)), 1) for side in size)
    window = window_of(Framing(), "fill", pixels.shape[1] / pixels.shape[0], size[0] / size[1])
    coarse = resized(pixels, (max(round(cells[0] / window.width), 1), max(round(cells[1] / window.height), 1)))
    blurred = cv2.GaussianBlur(through(coarse, window, (cells[0], cells[1])), (0, 0), _GROUND_BLUR_CELLS)
    dimmed = cv2.convertScaleAbs(blurred, alpha=_GROUND_LIGHT)
    dimmed[..., 3] = 255
    return cv2.resize(dimmed, size, interpolation=cv2.INTER_LINEAR)


def lay_over(frame: np.ndarray, pixels: np.ndarray, window: Window) -> None:
    """Paint what a window shows of a picture. Its edges glide, since the pixels that they cross are partly covered."""
    size, extent = np.array(frame.shape[1::-1]), np.array(window[2:])
    near = np.clip(-np.array(window[:2]) / extent * size, 0, size)
    far = np.clip((1 - np.array(window[:2])) / extent * size, 0, size)
    first, stop = np.floor(near + _SLACK).astype(int), np.ceil(far - _SLACK).astype(int)
    if (stop <= first).any():
        return
    part = Window(*(window[:2] + extent * first / size), *(extent * (stop - first) / size))
    shown = through(pixels, part, tuple((stop - first).tolist()))
    edges = (shown[:, 0], shown[0], shown[:, -1], shown[-1])
    for edge, cover in zip(edges, (*(first + 1 - near), *(far + 1 - stop)), strict=True):
        edge[:] = np.round(edge * min(cover, 1))
    paint(frame, Placed(Sprite(shown, 0, shown.shape[1], len(shown)), first[0], first[1], 1.0, "media"))
