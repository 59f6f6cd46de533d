"""The part of a map that serves one need, held in the map's own projection."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Protocol

import numpy as np

from studio.maps.patches.pixels import spline_of

_KEPT_BYTES, _KEPT_PATCHES = 96 * 2**20, 256


class Placing(Protocol):
    def pixels(self, lon_deg: np.ndarray, lat_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The column and row of points in single precision, where whole numbers are the centres of pixels."""

    def pixel_m(self, lat_deg: np.ndarray) -> np.ndarray | float:
        """The size of a pixel on the ground."""


@dataclass(frozen=True, eq=False)
class Patch:
    values: np.ndarray
    placing: Placing
    weight: np.ndarray | None = None
    """None means that there is data everywhere. Otherwise points beyond the patch take the weight of its edge."""
    coarseness: np.ndarray | None = None
    """Where a coarser zoom stands in, how many times as large its pixels are."""

    @cached_property
    def spline(self) -> np.ndarray:
        return spline_of(self.values)

    @property
    def size_bytes(self) -> int:
        parts = (self.values, self.weight, self.coarseness, vars(self).get("spline"))
        return sum(part.nbytes for part in parts if part is not None)


_kept: OrderedDict[Hashable, Patch | None] = OrderedDict()
_lock = Lock()


def kept_patch(key: Hashable, read: Callable[[], Patch | None]) -> Patch | None:
    """A patch that is read once while it is in use. The key must change whenever the patch would."""
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    patch = read()
    with _lock:
        _kept[key] = patch
        while len(_kept) > _KEPT_PATCHES or sum(each.size_bytes for each in _kept.values() if each) > _KEPT_BYTES:
            _kept.popitem(last=False)
    return patch
