"""A station's footage over the whole frame."""

from functools import lru_cache

import cv2
import numpy as np

from studio.render.footage.station_pictures import Pictures, pictures_of
from studio.render.palette import BLACK
from studio.scene.easing import smoothstep
from studio.scene.state import State

_CELLS = 40
"""The map from the frame to the footage is worked out this many times along the longer side, and is linear between."""
_STRIP_PIXELS = 2**22
_BEYOND = (*(255 * BLACK).tolist(), 255)
_GLOW, _GLOW_CELLS, _GLOW_CELLS_ACROSS = 0.92, 7, 64
_TOP_SHADE, _FOOT_SHADE = (0.34, 0.0), (0.7, 1.0)
"""From clear to dark, in frame heights."""
_SHADE = 0.5


def _surrounded(picture: np.ndarray) -> tuple[np.ndarray, int]:
    """The picture in a dim glow of its own edges, which eases them into the dark, and the width of that margin."""
    height, width = picture.shape[:2]
    cell = max(width, height) // _GLOW_CELLS_ACROSS + 1
    coarse = cv2.resize(picture[::4, ::4], (-(-width // cell), -(-height // cell)), interpolation=cv2.INTER_AREA)
    rings = ((_GLOW_CELLS,) * 2,) * 2
    kept = np.pad(np.ones(coarse.shape[:2]), rings, "linear_ramp")[..., None] ** 2 * _GLOW
    glow = kept * cv2.blur(np.pad(coarse, (*rings, (0, 0)), "edge"), (3, 3)) + (1 - kept) * _BEYOND
    whole, margin = cv2.resize(glow.round().astype(np.uint8), None, fx=cell, fy=cell), _GLOW_CELLS * cell
    whole[margin : margin + height, margin : margin + width] = picture
    return whole, margin


@lru_cache(maxsize=2)
def _source(pictures: Pictures, index: int, shrink: int) -> tuple[np.ndarray, int]:
    """A picture that is much finer than the frame is averaged down first, or its stars would slip between samples."""
    picture = pictures.frame(index)
    if shrink > 1:
        picture = cv2.resize(picture, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    return _surrounded(cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA))


def _nodes_px(state: State, size: tuple[int, int], cell: int) -> np.ndarray:
    """The pixel of the footage at the middle of each cell, with a ring of cells beyond the frame."""
    assert state.showing is not None
    across, down = ((np.arange(-1, side // cell + 2) + 0.5) * cell / size[1] for side in size)
    places = np.stack(np.meshgrid(across, down), axis=-1)
    return state.showing.pixels(places.reshape(-1, 2), state.camera).reshape(places.shape)


def _shade(frame: np.ndarray) -> None:
    """Darkens the top and the foot, so that type reads over a bright sky."""
    at = (np.arange(len(frame)) + 0.5) / len(frame)
    kept = 1 - _SHADE * (smoothstep(*_TOP_SHADE, at) + smoothstep(*_FOOT_SHADE, at))
    for row in np.flatnonzero(kept < 1):
        cv2.convertScaleAbs(frame[row], frame[row], kept[row])
    frame[..., 3] = 255


def footage_frame(state: State, size: tuple[int, int]) -> np.ndarray:
    """The footage as it fills the frame, in rows of RGBA from the top."""
    assert state.showing is not None
    framing, cell = state.showing.framing, max(size) // _CELLS + 1
    pictures, shrink = pictures_of(framing.overlay), max(round(1 / (framing.scale * size[1])), 1)
    source, margin = _source(pictures, pictures.index_at(framing.overlay.first_light_s + state.event_time_s), shrink)
    nodes = np.clip((_nodes_px(state, size, cell) + 0.5) / shrink - 0.5 + margin, -3e4, 3e4).astype(np.float32)
    frame, rows = np.empty((size[1], size[0], 4), np.uint8), max(_STRIP_PIXELS // (size[0] * cell), 1)
    for first in range(0, size[1] // cell + 1, rows):
        if len(strip := frame[first * cell : (first + rows) * cell]):
            where = cv2.resize(nodes[first : first + rows + 2], None, fx=cell, fy=cell, interpolation=cv2.INTER_LINEAR)
            where = where[cell : cell + len(strip), cell : cell + size[0]]
            cv2.remap(source, where, None, cv2.INTER_CUBIC, strip, borderValue=_BEYOND)
    if state.look.text:
        _shade(frame)
    return frame
