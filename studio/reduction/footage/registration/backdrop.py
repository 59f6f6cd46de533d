"""The still mosaic of a clip, which fills the part of the steady picture that a frame does not cover."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import cv2
import numpy as np

_LAYERS = 5
_CELL_PX = 8


def spread_out(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The values where `known` is 1, carried smoothly on to where it is 0. Both are float32."""
    if known.min() > 0.99:
        return values
    if max(known.shape) <= 2:
        return np.full_like(values, (values * known).sum() / max(known.sum(), 1e-9))
    weight = cv2.pyrDown(known)
    coarse = spread_out(cv2.pyrDown(values * known) / np.maximum(weight, 1e-9), np.minimum(2 * weight, 1))
    return known * values + (1 - known) * cv2.pyrUp(coarse, dstsize=known.shape[::-1])


def _coarse(picture: np.ndarray) -> np.ndarray:
    return picture[_CELL_PX // 2 :: _CELL_PX, _CELL_PX // 2 :: _CELL_PX].astype(np.float32)


def _excess(picture: np.ndarray, other: np.ndarray, shared: np.ndarray) -> np.ndarray:
    """How much brighter one picture is than another, broadly, carried on beyond the part that they share."""
    known = _coarse(shared)
    excess = cv2.medianBlur(spread_out(_coarse(picture) - _coarse(other), known), 5)
    return cv2.resize(spread_out(excess, known), picture.shape[::-1], interpolation=cv2.INTER_LINEAR)


@dataclass(frozen=True, eq=False)
class Backdrop:
    pixels: np.ndarray
    """Rows × columns × colours. What no frame saw is a smooth continuation of the rest."""
    seen: np.ndarray

    @classmethod
    def of(cls, frames: Iterable[tuple[np.ndarray, np.ndarray]]) -> "Backdrop | None":
        """Each pixel is the lower median of the first few of the frames to see it, which leaves out the meteor.

        A frame is its pixels and where it saw. Each is brought to the exposure of those before it, to leave no seam.
        """
        layers = counts = None
        for pixels, seen in frames:
            picture = np.atleast_3d(pixels).astype(np.float32)
            top = np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else np.finfo(np.float32).max
            if layers is None or counts is None:
                layers, counts = np.full((_LAYERS, *picture.shape), top, pixels.dtype), np.zeros(seen.shape, np.uint8)
            elif (shared := seen & (counts > 0)).any():
                for colour in range(picture.shape[2]):
                    picture[..., colour] -= _excess(picture[..., colour], layers[0, ..., colour], shared)
            if pixels.dtype.kind == "u":
                picture = np.clip(picture + 0.5, 0, top)
            for number, layer in enumerate(layers):
                np.copyto(layer, picture, "unsafe", (seen & (counts == number))[..., None])
            counts += seen & (counts < _LAYERS)
        if layers is None or counts is None:
            return None
        for one, other in combinations(layers, 2):  # this sorts them
            one[:], other[:] = np.minimum(one, other), np.maximum(one, other)
        known, lower_middle = (counts > 0).astype(np.float32), (np.maximum(counts, 1) - 1) // 2
        middle = np.take_along_axis(layers, lower_middle[None, ..., None], axis=0)[0] * known[..., None]
        planes = [spread_out(np.ascontiguousarray(plane), known) for plane in np.moveaxis(middle, 2, 0)]
        return cls(np.dstack(planes).astype(layers.dtype), counts > 0)

    def around(self, pixels: np.ndarray, seen: np.ndarray, full_scale: float) -> np.ndarray:
        """A grey frame, carried on by the mosaic at the frame's own exposure, so that it has no edge."""
        own = self.pixels[..., 0]
        filled = np.clip(_excess(pixels, own, seen) + own, 0, full_scale).astype(pixels.dtype)
        np.copyto(filled, pixels, where=seen)
        return filled
