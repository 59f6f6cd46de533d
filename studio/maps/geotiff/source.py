"""A map that is one GeoTIFF."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from studio.errors import InputError
from studio.maps.choice import Kind
from studio.maps.digests import digest, file_digest
from studio.maps.geotiff.file import REMEDY, opened, values_in, white_of
from studio.maps.geotiff.placing import Graticule, footprint, placing_of
from studio.maps.patches.blending import blended
from studio.maps.patches.discs import arc_rad, radius_rad, sharpest_first
from studio.maps.patches.patch import Patch, kept_patch
from studio.maps.patches.pixels import black_swaths, feathered, filled, wide_parts
from studio.maps.source import Need, Sample

_MOST_PX, _LONGEST_PX = 25e6, 30_000
_FEATHER_PX, _LEAST_FEATHER_PX = 24, 2
_MARGIN_PX = _FEATHER_PX + 4
_FILLED_VOID_PX = 41
"""A void in terrain that is narrower than this is filled from its rim, which is nearer the truth than a coarse map."""


def _mark(kind: Kind, content: str | None, needs: Iterable[Need]) -> str:
    return digest([kind, content, *(tuple(map(float, need)) for need in sharpest_first(needs))])


def _span(low: float, high: float, step: int, size: int) -> tuple[int, int]:
    start, stop = (math.floor(low / step) - _MARGIN_PX) * step, (math.ceil(high / step) + _MARGIN_PX) * step
    return max(start, 0), min(stop, size)


def _rimmed(image: np.ndarray, round_the_world: bool, **fill: Any) -> np.ndarray:
    """An image with two more pixels on each side. A map of the whole world joins up with itself."""
    colours = [(0, 0)] * (image.ndim - 2)
    image = np.pad(image, [(0, 0), (2, 2), *colours], **({"mode": "wrap"} if round_the_world else fill))
    return np.pad(image, [(2, 2), (0, 0), *colours], **fill)


@dataclass(frozen=True, eq=False)
class PackedGeoTiff:
    """The patches of a GeoTIFF, for a machine that has neither the file nor rasterio."""

    kind: Kind
    content: str | None
    patches: Mapping[Need, Patch | None]

    def mark(self, needs: Sequence[Need]) -> str:
        return _mark(self.kind, self.content, needs)

    def sample(self, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], *, smooth: bool) -> Sample:
        return blended(self.kind, self.patches.get, lon_deg, lat_deg, needs, smooth=smooth)


class GeoTiffSource:
    def __init__(self, path: Path, kind: Kind, content: str | None) -> None:
        self.path, self.kind, self._content = path, kind, content
        with opened(path) as dataset:
            if dataset.dtypes[0].startswith("complex"):
                raise InputError("It holds complex numbers", REMEDY, file=path)
            if kind == "terrain" and dataset.count >= 3 and dataset.dtypes[0] == "uint8":
                raise InputError("It holds a picture, and not heights", "Give an elevation model", file=path)
            whole = footprint(dataset)
            if whole is None:
                raise InputError("Its coordinates are not on the Earth", "Check its coordinate system", file=path)
            self._whole, self._white = whole, white_of(dataset, kind)

    def mark(self, needs: Sequence[Need]) -> str:
        return _mark(self.kind, self._content, needs)

    def sample(self, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], *, smooth: bool) -> Sample:
        return blended(self.kind, self._patch_if_sound, lon_deg, lat_deg, needs, smooth=smooth)

    def packed(self, needs: Iterable[Need]) -> PackedGeoTiff:
        return PackedGeoTiff(self.kind, self._content, {n: self._patch_if_sound(n) for n in sharpest_first(needs)})

    def patch(self, need: Need) -> Patch | None:
        """None where the file has nothing for the need. Damage to that part of the file is an InputError."""
        if arc_rad(self._whole, need.lon_deg, need.lat_deg) > radius_rad(self._whole) + radius_rad(need):
            return None
        return kept_patch(self.mark([need]), lambda: self._read(need))

    def _patch_if_sound(self, need: Need) -> Patch | None:
        try:
            return self.patch(need)
        except InputError:  # `shortfalls` reports it
            return None

    def _read(self, need: Need) -> Patch | None:
        with opened(self.path) as dataset:
            placing = placing_of(dataset, self._whole, need)
            if (box := placing.box(need)) is None:
                return None
            step = 2 ** max(0, math.floor(math.log2(max(need.resolution_m, 0.01) / self._whole.resolution_m)))
            while True:
                left, right = _span(box[0], box[2], step, dataset.width)
                top, bottom = _span(box[1], box[3], step, dataset.height)
                if left >= right or top >= bottom:
                    return None
                shape = (-((top - bottom) // step), -((left - right) // step))
                if shape[0] * shape[1] <= _MOST_PX and max(shape) <= _LONGEST_PX:
                    break
                step *= 2
            values, has_data = values_in(dataset, self.kind, self._white, ((top, bottom), (left, right)), shape)
            feather_px = np.clip(min(dataset.shape) / step / 10, _LEAST_FEATHER_PX, _FEATHER_PX)
        if self.kind == "imagery":
            has_data &= ~black_swaths(values)
        if not has_data.any():
            return None
        if self.kind == "terrain":
            values, has_data = filled(values, has_data), ~wide_parts(~has_data, _FILLED_VOID_PX)
        step_x, step_y = (right - left) / shape[1], (bottom - top) / shape[0]
        joins_up = isinstance(placing, Graticule) and abs((right - left) / placing.x_per_deg) > 359.99
        usable = _rimmed(has_data, joins_up, mode="constant")
        if joins_up and isinstance(placing, Graticule):
            for rim, edge, row in ((np.s_[:2], 2, top), (np.s_[-2:], -3, bottom)):
                if abs((row - placing.y) / placing.y_per_deg) > 89.99:  # a pole is no edge
                    usable[rim] = usable[edge]
        within = placing.within(left - 2 * step_x, top - 2 * step_y, step_x, step_y)
        return Patch(_rimmed(values, joins_up, mode="edge"), within, feathered(usable, float(feather_px)))


_kept = lru_cache(maxsize=8)(GeoTiffSource)


def open_geotiff(path: Path, kind: Kind) -> GeoTiffSource:
    return _kept(path, kind, file_digest(path))
