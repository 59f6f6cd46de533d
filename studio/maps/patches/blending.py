"""Samples a map from its patches, each of which lies over the coarser ones and fades into them."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Lock

import cv2
import numpy as np

from studio.maps.choice import Kind
from studio.maps.patches.discs import WHOLE, arc_rad, disc_weight, radius_rad, sharpest_first
from studio.maps.patches.patch import Patch
from studio.maps.patches.pixels import read_at, read_spline
from studio.maps.source import Need, Sample

_BLOCK = 256
"""A grid is sampled in blocks of this side, most of which lie wholly within one patch."""
_MOST_THREADS = 4
PatchFor = Callable[[Need], Patch | None]


def empty_values(kind: Kind, shape: tuple[int, ...]) -> np.ndarray:
    return np.zeros(shape, np.float32) if kind == "terrain" else np.zeros((*shape, 3), np.uint8)


def over(upper: Sample, lower: Sample) -> Sample:
    """One sample laid over another, which shows through as far as the upper one lacks weight."""
    through = lower.weight * (1 - upper.weight)
    weight = upper.weight + through
    share = np.divide(upper.weight, weight, out=np.zeros_like(weight), where=weight > 0)
    if upper.values.ndim == 3:
        values = cv2.blendLinear(upper.values, lower.values, share, 1 - share)
    else:
        values = lower.values + share * (upper.values - lower.values)
    return Sample(values, weight, lower.resolution_m + share * (upper.resolution_m - lower.resolution_m))


def _from_patch(patch: Patch, lon_deg: np.ndarray, lat_deg: np.ndarray, smooth: bool) -> Sample:
    x, y = patch.placing.pixels(lon_deg, lat_deg)
    weight = np.ones(x.shape, np.float32) if patch.weight is None else read_at(patch.weight, x, y)
    resolution_m = np.full(x.shape, patch.placing.pixel_m(lat_deg), np.float32)
    if patch.coarseness is not None:
        resolution_m *= read_at(patch.coarseness, x, y)
    if smooth and patch.values.ndim == 2:
        return Sample(read_spline(patch.spline, x, y), weight, resolution_m)
    return Sample(read_at(patch.values, x, y, smooth=smooth), weight, resolution_m)


def _bounds(lon_deg: np.ndarray, lat_deg: np.ndarray) -> tuple[float, float, float]:
    """The longitude, latitude and radius in radians of a disc that holds all the points."""
    west, east, south, north = (float(end) for each in (lon_deg, lat_deg) for end in (each.min(), each.max()))
    widest = math.cos(math.radians(min(max(0, south), north)))
    return (west + east) / 2, (south + north) / 2, math.radians(north - south + (east - west) * widest) / 2


def _block(
    patch_for: PatchFor, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], smooth: bool
) -> Sample | None:
    lon, lat, reach = _bounds(lon_deg, lat_deg)
    found = None
    for need in needs:
        apart, radius = float(arc_rad(need, lon, lat)), radius_rad(need)
        if apart - reach > radius:
            continue
        within = None if apart + reach < WHOLE * radius else disc_weight(need, lon_deg, lat_deg)
        if (within is not None and not within.any()) or (patch := patch_for(need)) is None:
            continue
        sample = _from_patch(patch, lon_deg, lat_deg, smooth)
        if within is not None:
            np.multiply(sample.weight, within, out=sample.weight)
        found = sample if found is None else over(found, sample)
        if found.weight.min() >= 1:
            break
    return found


def blended(
    kind: Kind, patch_for: PatchFor, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], *, smooth: bool
) -> Sample:
    """Where the weight is 0, the values mean nothing, and the resolution is only some positive number."""
    shape, needs, read_once, reading = lon_deg.shape, sharpest_first(needs), cache(patch_for), Lock()
    whole = Sample(empty_values(kind, shape), np.zeros(shape, np.float32), np.full(shape, 1e5, np.float32))

    def patch_of(need: Need) -> Patch | None:
        with reading:
            return read_once(need)

    def fill_band(top: int) -> None:
        for left in range(0, shape[1], _BLOCK):
            at = np.s_[top : top + _BLOCK, left : left + _BLOCK]
            if part := _block(patch_of, lon_deg[at].astype(float), lat_deg[at].astype(float), needs, smooth):
                whole.values[at], whole.resolution_m[at] = part.values, part.resolution_m
                np.minimum(part.weight, 1, out=whole.weight[at])

    tops = range(0, shape[0], _BLOCK)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
        list(threads.map(fill_band, tops) if len(tops) > 1 else map(fill_band, tops))
    return whole
